import { PinfoldError } from "../../errors.js";
import { isHttpUrl } from "../../net/guard/hosts.js";

/** `path` below `base`. A base that already ends in the path's first part, such as `/v1`, does not get it twice. */
export function endpoint(base: string, path: string, query: Record<string, string | number> = {}): URL {
  const url = new URL(base);
  const prefix = url.pathname.replace(/\/+$/, "");
  const parts = path.split(/(?=\/)/);
  const shared = parts.findLastIndex((_, i) => prefix.endsWith(parts.slice(0, i + 1).join("")));
  url.pathname = prefix + parts.slice(shared + 1).join("");
  for (const [name, value] of Object.entries(query)) url.searchParams.set(name, String(value));
  return url;
}

/** A key pasted into a file or a form often brings a line end with it. */
export function variable(name: string): string {
  return process.env[name]?.trim() ?? "";
}

/** The error does not show the value, which may be a credential. */
export function urlVariable(name: string): string {
  const value = variable(name);
  if (isHttpUrl(value)) return value;
  throw new PinfoldError("invalid", `${name} is not an http or https URL. Set it to the whole address.`);
}

export function unset(...names: string[]): string[] {
  return names.filter((name) => !variable(name));
}
