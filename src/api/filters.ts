// Checks what a person or a program asks of the records.
import { resolvePath } from "../config/settings.js";
import { PinfoldError } from "../errors.js";
import { parseDuration } from "../text/quantities.js";
import { suggest } from "../text/suggest.js";
import type { WorkspaceCore } from "../workspace/core.js";

/** How long ago, such as `"1h"`; or a date, in ISO 8601 or in milliseconds. */
export type Since = string | number | Date;

export function toTime(since: Since | undefined): number | undefined {
  if (since === undefined) return undefined;
  const time = typeof since === "string" ? parseTime(since) : new Date(since).getTime();
  if (!Number.isNaN(time)) return time;
  throw new PinfoldError("invalid", `"${since}" is not a time. Use one such as 30m, 1h, 7d or 2027-03-02T10:00Z.`);
}

function parseTime(text: string): number {
  const ago = parseDuration(text);
  if (ago !== undefined) return Date.now() - ago;
  // `Date` would also make a day of "5" or "May".
  return /^\d{4}-\d\d-\d\d/.test(text) ? Date.parse(text) : Number.NaN;
}

export function oneOf<Choice extends string>(
  name: string,
  value: string | undefined,
  choices: readonly Choice[],
): Choice | undefined {
  if (value === undefined || choices.includes(value as Choice)) return value as Choice | undefined;
  throw new PinfoldError("invalid", `There is no ${name} "${value}". ${suggest(value, choices)}`);
}

/** A misspelt filter would match more than was meant, and a misspelt `dryRun` would change files. */
export function checkKeys(query: object, keys: readonly string[]): void {
  if (typeof query !== "object" || query === null) {
    throw new PinfoldError("invalid", `This takes an object, with any of ${keys.join(", ")}.`);
  }
  for (const key of Object.keys(query)) oneOf("option", key, keys);
}

/** A path as the records have it. A URL, which the audit log also holds, stays as it is. */
export async function toRecordedPath({ store, roots }: WorkspaceCore, path?: string): Promise<string | undefined> {
  if (path === undefined || /^https?:\/\//.test(path)) return path;
  return store.files.realPath(resolvePath(path, roots[0]));
}
