import { formatDuration } from "../text/quantities.js";
import { Deadline } from "./deadline.js";
import { exchange } from "./exchange.js";
import { NetworkError, type Prospect } from "./failures.js";
import { basicAuthorization } from "./guard/hosts.js";
import { type HttpRequest, type HttpResponse, type Message, raising } from "./messages.js";
import { locationOf, redirected, resolveTarget } from "./redirects.js";
import type { Route } from "./route.js";

const MAX_REDIRECTS = 20;
/** The connection sets these. A `host` of the caller's own could reach a site that the policy refuses. */
const CONNECTION_HEADER = /^(host|connection|content-length|transfer-encoding|keep-alive|upgrade|expect|proxy-.*)$/;

/** Sends a request and follows its redirects, each by the route that `routeTo` gives. */
export async function request(
  url: URL,
  options: HttpRequest,
  routeTo: (url: URL) => Promise<Route>,
): Promise<HttpResponse> {
  const { timeout, follows = () => true } = options;
  let message = firstMessage(url, options);
  let prospect: Prospect = "unsent";
  const late = (): Error => {
    const problem = `The request to ${message.url.host} timed out after ${formatDuration(timeout.value)}.`;
    return new NetworkError(prospect, problem + raising(timeout), "timeout");
  };
  const deadline = new Deadline(timeout.value, late, options.signal);

  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const route = await deadline.run(() => routeTo(message.url));
    await options.approve?.(message.url);
    prospect = "unsure";
    const response = await deadline.run((signal) => exchange(message, route, options, signal));
    const location = locationOf(response) ?? (await options.redirectIn?.(response));
    if (location === undefined) return response;
    const target = resolveTarget(location, message.url);
    if (!follows(message.url, target)) return { ...response, redirect: target };
    message = redirected(message, response.status, target);
  }
  throw new NetworkError(
    "lasting",
    `Too many redirects: ${url.host} sent more than ${MAX_REDIRECTS}, probably in a loop. It may need cookies or a login.`,
  );
}

function firstMessage(url: URL, { method = "GET", headers = {}, body }: HttpRequest): Message {
  const named = Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value] as const);
  const own = named.filter(([name]) => !CONNECTION_HEADER.test(name));
  // Only the operator's endpoints come this far with credentials in the URL.
  const login = basicAuthorization(url);
  if (login) own.unshift(["authorization", login]);
  return { url, method: method.toUpperCase(), headers: Object.fromEntries(own), body };
}
