import { type JobOptions, WorkerPool } from "../../threads/pool.js";
import type { FindJobs } from "./find.worker.js";

/** Large enough that a few runaway patterns keep no other call waiting. */
export const findPool = new WorkerPool<FindJobs>("find", { size: 16, memoryMb: 2048, nurseryMb: 12 });

const MOST_MS = 4000;
/** A sound pattern is about a hundred times faster than this. */
const CHARS_PER_MS = 1000;
const MS_PER_JOB = 20;

/**
 * The time that one call's pattern may still take. Text that it gets through earns time back, so a large input never
 * runs out, and a pattern that is slow on every line is stopped as surely as one that is stuck on one.
 */
export class Allowance {
  readonly #signal: AbortSignal;
  readonly #message: string;
  #ms = MOST_MS;

  constructor(signal: AbortSignal, subject: string) {
    this.#signal = signal;
    this.#message =
      `The ${subject} took too much time, and was stopped. ` +
      "Avoid a repeat inside a repeat, such as (a+)+, and a leading .* on long lines.";
  }

  async spend<T>(chars: number, job: (options: JobOptions) => Promise<T>): Promise<T> {
    // A wait for a worker is not the pattern's fault.
    let started = performance.now();
    const onStart = (): void => {
      started = performance.now();
    };
    const result = await job({ signal: this.#signal, onStart, deadline: { ms: this.#ms, message: this.#message } });
    const earned = MS_PER_JOB + chars / CHARS_PER_MS;
    this.#ms = Math.min(MOST_MS, this.#ms + earned - (performance.now() - started));
    return result;
  }
}
