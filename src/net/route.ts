import { isIP } from "node:net";
import { PinfoldError } from "../errors.js";
import { explainFailure } from "./failures.js";
import { isInBlock } from "./guard/addresses.js";
import { hostOf, isHttpUrl, matchesRule, parseHostRule } from "./guard/hosts.js";

/** What requests take from the machine. */
export interface Surroundings {
  /** Every address of a name. */
  resolve(name: string): Promise<string[]>;
  env: NodeJS.ProcessEnv;
}

/** The way to a host. It is found once, so that the addresses that the guard checks are those connected to. */
export interface Route {
  /** Empty only behind a proxy, which may know names that this machine does not. */
  addresses: readonly string[];
  proxy: URL | undefined;
}

const warned = new WeakSet<NodeJS.ProcessEnv>();

export async function findRoute(url: URL, { resolve, env }: Surroundings): Promise<Route> {
  const host = hostOf(url);
  const proxy = proxyFor(url, env);
  if (isIP(host)) return { addresses: [host], proxy };
  // RFC 6761 gives these names to loopback, but not every resolver knows.
  if (/(^|\.)localhost$/.test(host)) return { addresses: ["127.0.0.1", "::1"], proxy };
  try {
    return { addresses: await resolve(url.hostname), proxy };
  } catch (error) {
    if (proxy) return { addresses: [], proxy };
    throw explainFailure(error, url);
  }
}

/** Reads the proxy variables as curl does. */
export function proxyFor(url: URL, env: NodeJS.ProcessEnv): URL | undefined {
  const read = (name: string): string => (env[name.toLowerCase()] || env[name] || "").trim();
  const variable = [url.protocol === "https:" ? "HTTPS_PROXY" : "HTTP_PROXY", "ALL_PROXY"].find(read);
  const exemptions = read("NO_PROXY").split(/[\s,]+/);
  if (!variable || exemptions.some((entry) => exempts(entry, url))) return undefined;
  const value = read(variable);
  const address = value.includes("://") ? value : `http://${value}`;
  if (isHttpUrl(address)) return new URL(address);
  const kind = /^socks/i.test(value) ? "names a SOCKS proxy, which Pinfold cannot use" : "is not an http or https URL";
  const problem = `${variable} ${kind}. Set it like http://proxy.example:3128.`;
  if (variable !== "ALL_PROXY") throw new PinfoldError("invalid", problem);
  // It is often set for other programs, on a machine that can do without it.
  if (!warned.has(env)) console.warn(`Warning: ${problem} Until then, requests go direct.`);
  warned.add(env);
  return undefined;
}

function exempts(entry: string, url: URL): boolean {
  if (entry === "*" || isInBlock(hostOf(url), entry)) return true;
  const rule = parseHostRule(entry.replace(/^\*?\./, ""));
  return rule !== undefined && (matchesRule(url, rule) || matchesRule(url, { ...rule, wildcard: true }));
}
