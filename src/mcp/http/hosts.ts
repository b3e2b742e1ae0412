// Keeps web pages out. A page of another site sends its Origin, and one that rebinds its name to this machine its Host.
import { isIP } from "node:net";
import { hostname } from "node:os";
import { refusal } from "./refusal.js";

export interface HostRules {
  /** `http.hosts`: names that count as the server's own, as a Host and as an Origin. */
  names: readonly string[];
  /** The address or name that the server listens on, if that is known. */
  bound?: string | undefined;
}

/** Gives the 403 for a request that is meant for another host, or comes from another site's page. */
export function hostGuard({ names, bound = "localhost" }: HostRules): (request: Request) => Response | undefined {
  const listed = new Set(names.map((name) => parse(name)?.hostname));
  const isOpen = !isLoopback(bound);
  const own = new Set(isOpen ? [bound, hostname()].map((name) => name.toLowerCase()) : []);
  // An address cannot be rebound, so a server that is open to the network answers to any, as behind NAT it must.
  const isOwn = (name: string): boolean =>
    isLoopback(name) || listed.has(name) || own.has(name) || (isOpen && isIP(withoutBrackets(name)) !== 0);

  function isOwnPage(origin: URL | undefined, host: URL): boolean {
    if (!origin) return false;
    const isAlias = isLoopback(origin.hostname) && isLoopback(host.hostname) && origin.port === host.port;
    return origin.host === host.host || isAlias || listed.has(origin.hostname);
  }

  return ({ headers, url }) => {
    const host = parse(headers.get("host") ?? url);
    if (!host || !isOwn(host.hostname)) {
      return refusal(403, "The Host is not this server's. If clients do reach it by that name, add it to http.hosts.");
    }
    const origin = headers.get("origin");
    if (origin === null || isOwnPage(parse(origin), host)) return undefined;
    return refusal(403, "The Origin is another site. If that page is yours, add its host name to http.hosts.");
  };
}

export function isLoopback(name: string): boolean {
  return name === "localhost" || withoutBrackets(name) === "::1" || (isIP(name) === 4 && name.startsWith("127."));
}

function withoutBrackets(name: string): string {
  return name.replace(/^\[(.*)\]$/, "$1");
}

function parse(hostOrUrl: string): URL | undefined {
  const url = hostOrUrl.includes("://") ? hostOrUrl : `http://${hostOrUrl}`;
  return URL.canParse(url) ? new URL(url) : undefined;
}
