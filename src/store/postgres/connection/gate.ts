import { toPinfoldError } from "../../../errors.js";
import type { LockWait } from "../../store.js";

const STALL_MS = 100;

interface Waiter {
  since: number;
  timeoutMs: number;
  settle(admitted: boolean): void;
}

/**
 * Shares out connections in order of arrival. Those who are inside may be waiting, for a lock or for a call of their
 * own that stands in this line. So while nobody leaves, the newest waiter is let in as well, up to `limit`.
 */
export class Gate {
  readonly #usual: number;
  readonly #limit: number;
  readonly #line = new Set<Waiter>();
  #inside = 0;
  #lastLeft = 0;
  #watch: NodeJS.Timeout | undefined;

  constructor(usual: number, limit: number) {
    this.#usual = usual;
    this.#limit = limit;
  }

  /** False if the line has stood still for `timeoutMs`. */
  async enter({ timeoutMs, signal }: LockWait): Promise<boolean> {
    signal?.throwIfAborted();
    if (this.#inside < this.#usual) {
      this.#inside++;
      return true;
    }
    return new Promise((resolve, reject) => {
      const settle = (admitted: boolean): void => {
        this.#line.delete(waiter);
        signal?.removeEventListener("abort", onAbort);
        if (admitted) this.#inside++;
        resolve(admitted);
      };
      const onAbort = (): void => {
        this.#line.delete(waiter);
        reject(toPinfoldError(signal?.reason));
      };
      const waiter: Waiter = { since: performance.now(), timeoutMs, settle };
      this.#line.add(waiter);
      signal?.addEventListener("abort", onAbort, { once: true });
      this.#watch ??= setInterval(() => this.#relieve(), STALL_MS);
    });
  }

  leave(): void {
    this.#lastLeft = performance.now();
    const [first] = this.#line;
    if (--this.#inside < this.#usual) first?.settle(true);
  }

  #relieve(): void {
    const now = performance.now();
    if (now - this.#lastLeft >= STALL_MS && this.#inside < this.#limit) [...this.#line].at(-1)?.settle(true);
    for (const waiter of this.#line) {
      if (now - Math.max(waiter.since, this.#lastLeft) >= waiter.timeoutMs) waiter.settle(false);
    }
    if (this.#line.size > 0) return;
    clearInterval(this.#watch);
    this.#watch = undefined;
  }
}
