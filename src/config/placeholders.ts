import { PinfoldError } from "../errors.js";

const PLACEHOLDER = /\$\{([A-Za-z_]\w*)\}/g;

/** The names of the environment variables that a JSON value asks for. */
export function placeholdersIn(value: unknown): string[] {
  return [...new Set([...JSON.stringify(value).matchAll(PLACEHOLDER)].flatMap(([, name]) => name ?? []))];
}

/** `value` with every `${NAME}` in its strings read from the environment. `where` names it in an error. */
export function fillPlaceholders<T>(value: T, where: string): T {
  const missing = new Set<string>();
  const lookUp = (_: string, name: string): string => {
    if (!process.env[name]) missing.add(name);
    return process.env[name] ?? "";
  };
  const fill = (part: unknown): unknown => {
    if (typeof part === "string") return part.replace(PLACEHOLDER, lookUp);
    if (Array.isArray(part)) return part.map(fill);
    if (typeof part !== "object" || part === null) return part;
    return Object.fromEntries(Object.entries(part).map(([key, entry]) => [key, fill(entry)]));
  };
  const filled = fill(value) as T;
  if (missing.size === 0) return filled;
  const [subject, them] = missing.size === 1 ? ["variable", "it"] : ["variables", "them"];
  const message = `${where} needs the environment ${subject} ${[...missing].join(", ")}. Set ${them} and start again.`;
  throw new PinfoldError("invalid", message);
}
