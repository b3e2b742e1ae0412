// Servers on loopback that stand in for the web. Each one ends with the test that opened it.
import { once } from "node:events";
import http, { type IncomingHttpHeaders, type ServerResponse } from "node:http";
import https from "node:https";
import { type AddressInfo, connect, type Server, type Socket } from "node:net";
import { onTestFinished } from "vitest";

interface Visit {
  method: string;
  url: string;
  path: string;
  query: Record<string, string>;
  headers: IncomingHttpHeaders;
  body: string;
  at: number;
}

/** `count` is 1 for the first request. */
export type Handler = (response: ServerResponse, visit: Visit, count: number) => unknown;

export interface Site {
  host: string;
  port: number;
  url: string;
  visits: Visit[];
}

export interface Certificate {
  key: string;
  cert: string;
}

export async function listen(server: Server): Promise<number> {
  const sockets = new Set<Socket>();
  server.on("connection", (socket) => sockets.add(socket.on("error", () => {})));
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return (server.address() as AddressInfo).port;
}

function recording(visits: Visit[], handler: Handler): http.RequestListener {
  return async (request, response) => {
    const { method = "", url = "", headers } = request;
    const { pathname: path, searchParams } = new URL(url, "http://site.test");
    const body = Buffer.concat(await request.toArray()).toString();
    const visit = { method, url, path, query: Object.fromEntries(searchParams), headers, body, at: performance.now() };
    handler(response, visit, visits.push(visit));
  };
}

export async function openSite(handler: Handler, certificate?: Certificate): Promise<Site> {
  const visits: Visit[] = [];
  const listener = recording(visits, handler);
  const port = await listen(certificate ? https.createServer(certificate, listener) : http.createServer(listener));
  const host = `127.0.0.1:${port}`;
  return { host, port, url: `${certificate ? "https" : "http"}://${host}`, visits };
}

/** A proxy that answers plain requests itself, whatever their host, and leads every tunnel to `tunnelTo`. */
export async function openProxy(handler: Handler, tunnelTo?: Site): Promise<Site & { tunnels: string[] }> {
  const visits: Visit[] = [];
  const tunnels: string[] = [];
  const server = http.createServer(recording(visits, handler)).on("connect", (request, client) => {
    tunnels.push(request.url ?? "");
    if (!tunnelTo) return void client.end("HTTP/1.1 403 Forbidden\r\n\r\n");
    client.write("HTTP/1.1 200 OK\r\n\r\n");
    client.pipe(connect(tunnelTo.port, "127.0.0.1").on("error", () => client.destroy())).pipe(client);
  });
  const port = await listen(server);
  return { host: `127.0.0.1:${port}`, port, url: `http://127.0.0.1:${port}`, visits, tunnels };
}

/** The address of a server that has just closed. */
export async function closedSite(): Promise<Pick<Site, "host" | "url">> {
  const server = http.createServer();
  const host = `127.0.0.1:${await listen(server)}`;
  await once(server.close(), "close");
  return { host, url: `http://${host}` };
}

export async function selfSigned(name: string): Promise<Certificate> {
  const { generate } = await import("selfsigned");
  const pair = await generate([{ name: "commonName", value: name }], {
    keyType: "ec",
    algorithm: "sha256",
    extensions: [{ name: "subjectAltName", altNames: [{ type: 2, value: name }] }],
  });
  return { key: pair.private, cert: pair.cert };
}

/** A resolver that knows only the given names, so that no test asks a real one. */
export function resolverOf(names: Record<string, string[]> = {}): (name: string) => Promise<string[]> {
  return async (name) => {
    const addresses = names[name];
    if (!addresses) throw Object.assign(new Error(name), { code: "ENOTFOUND", syscall: "getaddrinfo" });
    return addresses;
  };
}

export function send(response: ServerResponse, body: string | Uint8Array, type = "text/html", status = 200): void {
  response.writeHead(status, { "content-type": type }).end(body);
}

export function sendJson(response: ServerResponse, body: unknown, status = 200): void {
  send(response, JSON.stringify(body), "application/json", status);
}

export function redirect(response: ServerResponse, location: string, status = 302): void {
  response.writeHead(status, { location }).end();
}

/** A Chat Completions reply, as an `openai-compatible` model sends it. */
export function sendCompletion(response: ServerResponse, content: string, finishReason = "stop"): void {
  sendJson(response, { choices: [{ index: 0, finish_reason: finishReason, message: { role: "assistant", content } }] });
}

/** Enough of a page for the extractor to tell its article from its menu. */
export function article(body = "", head = "<title>Orchard diary</title>"): string {
  const prose = (tree: string): string =>
    `<p>The ${tree} trees were pruned in February, before the sap rose. Each cut was made just above an outward bud,
    so that the crown stays open to light and air. The prunings were chipped and spread between the rows.</p>`;
  return `<!doctype html><html><head>${head}</head><body><nav><a href="/">Start</a> <a href="/basket">Basket</a></nav>
    <article><h1>Orchard diary</h1>${prose("apple")}${body}${prose("pear")}</article></body></html>`;
}
