// What the main thread and a script's thread say to each other.
import type { MessagePort } from "node:worker_threads";
import { type ErrorCode, PinfoldError } from "../../errors.js";
import { formatDuration, formatSize } from "../../text/quantities.js";

export interface Script {
  /** The body of an async function. */
  code: string;
  /** Parameters and variables, by name. */
  globals: [name: string, value: unknown][];
  timeoutMs: number;
}

/** A script's thread sleeps on `bell`, a counter that goes up with each answer sent through `port`. */
export interface Channel {
  port: MessagePort;
  bell: Int32Array;
}

/** Something that only the main thread can do. The script chose `args`, so they may be anything. */
export interface Question {
  id: number;
  topic: "fs" | "fetch";
  args: unknown[];
}

/** From a script's thread. Its time counts from `started`, since a busy machine is slow to start a thread. */
export type Message = Question | { log: string } | { started: true };

export interface Fault {
  code: ErrorCode;
  message: string;
  /** In the script's own code, from 1. */
  line?: number | undefined;
}

export type Answer = { id: number } & ({ value: unknown } | { fault: Fault });

/** `json` is the result. */
export type Outcome = { json: string } | { fault: Fault };

/** A response as a script gets it. */
export interface Fetched {
  url: string;
  ok: boolean;
  status: number;
  statusText: string;
  headers: Record<string, string>;
  text: string;
  /** A character for each byte. Absent if the body is `text` in UTF-8. */
  bytes: string | undefined;
  truncated: boolean;
  nextStartIndex: number | null;
}

/** The most that is handed to a script in one piece, as JSON. */
export const VALUE_BYTES = 64 * 2 ** 20;

export const VALUE_TOO_LARGE: Fault = {
  code: "too_large",
  message: `A script takes at most ${formatSize(VALUE_BYTES)} in one piece. Use safety.fs.slice or grep to get a part.`,
};

export function outOfTime(timeoutMs: number): PinfoldError {
  const limit = `its time limit of ${formatDuration(timeoutMs)}`;
  return new PinfoldError("timeout", `The script passed ${limit}. Give it less to do, or raise limits.scriptTimeout.`);
}
