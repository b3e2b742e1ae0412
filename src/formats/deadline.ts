import { formatDuration } from "../text/quantities.js";
import type { JobOptions } from "../threads/pool.js";

/** For one file, whatever its format. */
export const PARSE_MS = 45_000;

export function parseDeadline(subject: string, advice: string, signal: AbortSignal | undefined): JobOptions {
  const message = `Reading this ${subject} took more than ${formatDuration(PARSE_MS)}. ${advice}`;
  return { signal, deadline: { ms: PARSE_MS, message } };
}
