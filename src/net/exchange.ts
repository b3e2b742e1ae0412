import { isIP, type LookupFunction } from "node:net";
import { Client, type Dispatcher, ProxyAgent } from "undici";
import { readBody, readOpening } from "./body.js";
import { ACCEPT_ENCODING } from "./codings.js";
import { explainFailure } from "./failures.js";
import { basicAuthorization, portOf, withoutCredentials } from "./guard/hosts.js";
import type { HttpRequest, HttpResponse, Message } from "./messages.js";
import { isRedirect } from "./redirects.js";
import type { Route } from "./route.js";

/** Real sites send more than undici's 16 KB of headers. */
const CLIENT_OPTIONS = { maxHeaderSize: 256 * 1024 };
/** Node gives each address but the last 250 ms, which a distant server can miss. */
const ADDRESS_ATTEMPT_MS = 1000;

/**
 * One request and its response, on a connection of their own. A pooled connection might lead to an address from
 * another look-up, and when it broke nobody could tell whether the request had arrived.
 */
export async function exchange(
  { url, method, headers, body }: Message,
  route: Route,
  options: HttpRequest,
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
      headersTimeout: options.silenceMs ?? 0,
      bodyTimeout: options.silenceMs ?? 0,
    });
    // A body that is left unread fails when its connection is closed.
    reply.body.on("error", () => {});
    const { statusCode: status, statusText } = reply;
    const head = { url, ok: status >= 200 && status < 300, status, statusText, headers: joined(reply.headers) };
    const brief = options.briefFailures && !head.ok;
    const unread = method === "HEAD" || status === 304 || isRedirect(head) || (brief && status >= 500);
    const read = brief ? readOpening : readBody;
    return { ...head, body: unread ? Buffer.alloc(0) : await read(reply.body, head, options) };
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
    // undici would drop a user name that comes without a password.
    const login = { uri: withoutCredentials(proxy), token: basicAuthorization(proxy) };
    // Most proxies tunnel only to port 443, so plain HTTP is handed to them as it is.
    return new ProxyAgent({ ...CLIENT_OPTIONS, ...legs, ...login, proxyTunnel: false });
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
