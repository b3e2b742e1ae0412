import { isIPv6 } from "node:net";
import { unescape as percentDecode } from "node:querystring";

export interface HostRule {
  name: string;
  /** It stands for the names below `name`, and not for `name` itself. */
  wildcard: boolean;
  port: number | undefined;
}

/** A URL's host in one spelling: no final dot, and no brackets around an IPv6 address. */
export const hostOf = (url: URL): string => url.hostname.replace(/^\[|[\].]$/g, "");

export const portOf = (url: URL): number => Number(url.port || (url.protocol === "https:" ? 443 : 80));

export const isHttpUrl = (text: string): boolean => /^https?:\/\//i.test(text) && URL.canParse(text);

export function withoutCredentials(url: URL | string): string {
  return Object.assign(new URL(url), { username: "", password: "" }).href;
}

/** The header's value for the credentials in a URL, if it has any. */
export function basicAuthorization({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined;
  return `Basic ${Buffer.from(percentDecode(`${username}:${password}`)).toString("base64")}`;
}

/** Reads `host`, `host:port` or `*.suffix`. The URL parser folds case, numeric spellings and non-ASCII names. */
export function parseHostRule(text: string): HostRule | undefined {
  const rule = isIPv6(text) ? `[${text}]` : text.trim();
  const [, wildcard, name, port] = /^(\*\.)?(\[[^\]]+\]|[^\s*:/\\@?#]+)(?::(\d{1,5}))?$/.exec(rule) ?? [];
  if (!name || !URL.canParse(`http://${name}`)) return undefined;
  return {
    name: hostOf(new URL(`http://${name}`)),
    wildcard: Boolean(wildcard),
    port: port ? Number(port) : undefined,
  };
}

export function matchesRule(url: URL, { name, wildcard, port }: HostRule): boolean {
  if (port !== undefined && port !== portOf(url)) return false;
  return wildcard ? hostOf(url).endsWith(`.${name}`) : hostOf(url) === name;
}

/** Whether a redirect stays with the same host and port, or only steps up to HTTPS. */
export function isSameServer(from: URL, to: URL): boolean {
  return hostOf(from) === hostOf(to) && keepsPortAndSecurity(from, to);
}

/** As `isSameServer`, but `www.` may come or go, and the step up to HTTPS may lead to any port. */
export function isSameSite(from: URL, to: URL): boolean {
  const siteOf = (url: URL): string => hostOf(url).replace(/^www\./, "");
  const stepsUp = from.protocol === "http:" && to.protocol === "https:";
  return siteOf(from) === siteOf(to) && (stepsUp || keepsPortAndSecurity(from, to));
}

function keepsPortAndSecurity(from: URL, to: URL): boolean {
  return from.port === to.port && (to.protocol === from.protocol || to.protocol === "https:");
}
