import { isUtf8 } from "node:buffer";
import { NetworkError } from "./failures.js";
import { isSameServer } from "./guard/hosts.js";
import type { HttpResponse, Message } from "./messages.js";

const REDIRECTS = new Set([301, 302, 303, 307, 308]);
/** A key can travel in a header of any name, so only these go on to another host. */
const HARMLESS_HEADER = /^(accept(-.+)?|content-type|range|user-agent)$/;

export function isRedirect({ status, headers }: Pick<HttpResponse, "status" | "headers">): boolean {
  return REDIRECTS.has(status) && Boolean(headers.location);
}

export function locationOf(response: HttpResponse): string | undefined {
  if (!isRedirect(response)) return undefined;
  // Headers are read as Latin-1, but servers that do not escape a path send it in UTF-8.
  const bytes = Buffer.from(response.headers.location ?? "", "latin1");
  return bytes.toString(isUtf8(bytes) ? "utf8" : "latin1");
}

export function resolveTarget(location: string, from: URL): URL {
  if (URL.canParse(location, from.href)) return new URL(location, from);
  throw new NetworkError("lasting", `${from.host} redirects to something that is not a URL.`);
}

/** The request that follows a redirect, by the Fetch standard's rules for the method. */
export function redirected(message: Message, status: number, url: URL): Message {
  const turnsToGet = status === 303 ? message.method !== "HEAD" : status < 303 && message.method === "POST";
  const trusted = isSameServer(message.url, url);
  const kept = Object.entries(message.headers).filter(
    ([name]) => (trusted || HARMLESS_HEADER.test(name)) && !(turnsToGet && name.startsWith("content-")),
  );
  return { ...message, url, headers: Object.fromEntries(kept), ...(turnsToGet && { method: "GET", body: undefined }) };
}
