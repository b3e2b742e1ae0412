// The built command on a port of the loopback address, and clients for it.
import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { GENERATIONS } from "./scene.js";

/** Waits until a server has said where it is. `output` goes on collecting all that it prints. */
export async function started(child) {
  const server = { child, output: "", exited: once(child, "close").then(([status]) => status) };
  await new Promise((resolve, reject) => {
    child.stdout.on("data", (chunk) => (server.output += chunk));
    child.stderr.on("data", (chunk) => {
      server.output += chunk;
      if (/Console +http\S+\n/.test(server.output)) resolve(undefined);
    });
    server.exited.then(() => reject(new Error(`The server ended: ${server.output}`)));
  });
  const link = /Console +(\S+)/.exec(server.output)[1];
  const { origin } = new URL(link);
  const token = /"Bearer (.+)"/.exec(server.output)?.[1];
  return Object.assign(server, { link, origin, url: `${origin}/mcp`, token, operatorToken: link.split("#token=")[1] });
}

/** `pinfold serve --http` on the scene's root. */
export function serveHttp(t, { config = undefined, args = [], env = {}, address = "0" } = {}) {
  const flags = [...args, ...(config ? ["--config", t.config(config)] : [])];
  return started(t.spawn(["serve", t.root, "--http", address, ...flags], { env }));
}

/** The official client. */
export async function connect(t, { url, token }, { generation = 2025, conversation = undefined } = {}) {
  const headers = { Authorization: `Bearer ${token}`, ...(conversation && { "Pinfold-Conversation": conversation }) };
  const client = new Client({ name: "test", version: "1" }, GENERATIONS[generation]);
  await client.connect(new StreamableHTTPClientTransport(new URL(url), { requestInit: { headers } }));
  t.later(() => client.close());
  return client;
}

export const MCP_HEADERS = { "Content-Type": "application/json", Accept: "application/json, text/event-stream" };

/** One request with exactly these headers, which `fetch` would not allow. */
export async function send({ url, token }, body = { jsonrpc: "2.0", id: 1, method: "tools/list" }, headers = {}) {
  const all = { ...MCP_HEADERS, ...(token && { Authorization: `Bearer ${token}` }), ...headers };
  const outgoing = request(url, { method: "POST", headers: all, agent: false });
  const [response] = await once(outgoing.end(typeof body === "string" ? body : JSON.stringify(body)), "response");
  return { status: response.statusCode, headers: response.headers, text: await text(response) };
}
