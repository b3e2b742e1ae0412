import { toPinfoldError } from "../errors.js";
import { LONGEST_DELAY_MS } from "../threads/timers.js";
import { lockTimedOut } from "./errors.js";
import type { LockWait } from "./store.js";

interface Waiter {
  start(): void;
  timer: NodeJS.Timeout;
}

/**
 * Lines up one process's calls for the same locks, so that they run in order and only the first holds a descriptor or
 * a connection. A wait times out only when the line has stopped moving.
 */
export class LockQueue {
  readonly #lines = new Map<string, Set<Waiter>>();

  async run<T>(names: readonly string[], wait: LockWait, work: () => Promise<T>): Promise<T> {
    const key = names.join("\0");
    const line = this.#lines.get(key) ?? new Set();
    if (this.#lines.has(key)) await waitIn(line, names, wait);
    else this.#lines.set(key, line);
    try {
      return await work();
    } finally {
      const [next] = line;
      if (next) next.start();
      else this.#lines.delete(key);
      for (const waiter of line) waiter.timer.refresh();
    }
  }
}

function waitIn(line: Set<Waiter>, names: readonly string[], { timeoutMs, signal }: LockWait): Promise<void> {
  signal?.throwIfAborted();
  return new Promise((resolve, reject) => {
    const leave = (error?: Error): void => {
      line.delete(waiter);
      clearTimeout(waiter.timer);
      signal?.removeEventListener("abort", onAbort);
      if (error) reject(error);
      else resolve();
    };
    const onAbort = (): void => leave(toPinfoldError(signal?.reason));
    const timer = setTimeout(() => leave(lockTimedOut(names, timeoutMs)), Math.min(timeoutMs, LONGEST_DELAY_MS));
    const waiter: Waiter = { start: leave, timer };
    line.add(waiter);
    signal?.addEventListener("abort", onAbort);
  });
}
