import { isIP, type LookupFunction } from "node:net";
import { Client, type Dispatcher, ProxyAgent } from "undici";
import { ACCEPT_ENCODING, readBody } from "./body.js";
import { explainFailure } from "./failures.js";
import { portOf } from "./hosts.js";
import type { HttpRequest, HttpResponse, Message } from "./messages.js";
import { isRedirect } from "./redirects.js";
import type { Route } from "./route.js";

/** The request's one deadline stands in for undici's own. Real sites send more than its 16 KB of headers. */
const CLIENT_OPTIONS = { headersTimeout: 0, bodyTimeout: 0, maxHeaderSize: 256 * 1024 };
/** Node gives each address but the last 250 ms, which a distant server can miss. */
const ADDRESS_ATTEMPT_MS = 1000;

/**
 * One request and its response, on a connection of their own. A pooled connection might lead to an address from
 * another look-up, and when it broke nobody could tell whether the request had arrived.
 */
export async function exchange(
  { url, method, headers, body }: Message,
  route: Route,
  { maxBytes, skipFailureBody }: HttpRequest,
  signal: AbortSignal,
): Promise<HttpResponse> {
  signal.throwIfAborted();
  const dispatcher = connect(url, route, signal);
  try {
    const reply = await dispatcher.request({
      origin: url.origin,
      path: url.pathname + url.search,
      method,
      headers: { "user-agent": "Pinfold", accept: "*/*", "accept-encoding": ACCEPT_ENCODING, ...headers },
      body,
      signal,
    });
    // A body that is left unread fails when its connection is closed.
    reply.body.on("error", () => {});
    const { statusCode: status, statusText } = reply;
    const head = { url, ok: status >= 200 && status < 300, status, statusText, headers: joined(reply.headers) };
    const unread = method === "HEAD" || status === 304 || isRedirect(head) || (skipFailureBody && !head.ok);
    return { ...head, body: unread ? Buffer.alloc(0) : await readBody(reply.body, head, maxBytes) };
  } catch (error) {
    throw explainFailure(error, url, route.proxy);
  } finally {
    await dispatcher.destroy();
  }
}

function connect(url: URL, { addresses, proxy }: Route, signal: AbortSignal): Dispatcher {
  const socket = { signal, autoSelectFamily: true, autoSelectFamilyAttemptTimeout: ADDRESS_ATTEMPT_MS };
  if (proxy) {
    const legs = { proxyTls: { ...socket, port: portOf(proxy) }, requestTls: { signal, port: portOf(url) } };
    // Most proxies tunnel only to port 443, so plain HTTP is handed to them as it is.
    return new ProxyAgent({ ...CLIENT_OPTIONS, ...legs, uri: proxy.href, proxyTunnel: false });
  }
  const pinned = addresses.map((address) => ({ address, family: isIP(address) }));
  const lookup: LookupFunction = (_name, _options, done) => process.nextTick(done, null, pinned);
  return new Client(url.origin, { ...CLIENT_OPTIONS, connect: { ...socket, lookup } });
}

function joined(headers: Dispatcher.ResponseData["headers"]): Record<string, string> {
  return Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name, [...new Set([value].flat())].join(", ")]),
  );
}
