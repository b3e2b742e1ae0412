import type { ErrorCode } from "../errors.js";

/** The functions that a worker serves. Arguments and results are structured-cloned. */
export type Jobs = Record<string, (...args: never[]) => unknown>;

export interface JobRequest {
  job: string;
  args: unknown[];
}

export type JobReply = { value: unknown } | { code: ErrorCode; message: string };
