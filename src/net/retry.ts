import timers from "node:timers/promises";
import { delayFor } from "../threads/timers.js";
import { NetworkError } from "./failures.js";
import type { HttpResponse } from "./messages.js";

const FIRST_WAIT_MS = 1000;
/** A server that asks for more patience than this is not waited for. */
const MAX_ASKED_WAIT_MS = 30_000;

export type Outcome = HttpResponse | NetworkError;

export interface RetryRule {
  retries: number;
  /** The call's deadline. An attempt that would not end before it is not made, so that the real failure is told. */
  withinMs: number;
  deserves(outcome: Outcome): boolean;
  /** Wait as long as `Retry-After` asks. */
  patient?: boolean;
  signal?: AbortSignal | undefined;
}

/** Tries again after 1, 2, 4… seconds, and gives the last outcome. Refusals and cancellations are thrown. */
export async function withRetries(
  send: () => Promise<HttpResponse>,
  { retries, withinMs, deserves, patient, signal }: RetryRule,
): Promise<{ outcome: Outcome; attempts: number }> {
  const deadline = performance.now() + delayFor(withinMs);
  for (let attempts = 1; ; attempts++) {
    const started = performance.now();
    const outcome = await send().catch((error: unknown) => {
      if (error instanceof NetworkError) return error;
      throw error;
    });
    const asked = patient && !(outcome instanceof NetworkError) ? askedWaitMs(outcome) : 0;
    const wait = Math.max(asked, FIRST_WAIT_MS * 2 ** (attempts - 1));
    const took = performance.now() - started;
    const fits = attempts <= retries && asked <= MAX_ASKED_WAIT_MS && performance.now() + wait + took < deadline;
    if (!fits || !deserves(outcome)) return { outcome, attempts };
    await timers.setTimeout(wait, undefined, { signal });
  }
}

/** How long the server asks to be left alone; 0 if it does not say. */
export function askedWaitMs({ headers }: Pick<HttpResponse, "headers">): number {
  const after = headers["retry-after"] ?? "";
  const ms = Number(headers["retry-after-ms"]) || Number(after) * 1000 || Date.parse(after) - Date.now();
  return Math.max(ms || 0, 0);
}
