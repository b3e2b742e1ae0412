import { toPinfoldError } from "../errors.js";
import { delayFor } from "../threads/timers.js";

/** One allowance of time, spent over several steps. 0 is no limit. */
export class Deadline {
  readonly #expired: () => Error;
  readonly #cancel: AbortSignal | undefined;
  #leftMs: number;

  constructor(ms: number, expired: () => Error, cancel?: AbortSignal) {
    this.#leftMs = delayFor(ms);
    this.#expired = expired;
    this.#cancel = cancel;
  }

  async run<T>(step: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const clock = new AbortController();
    const timer = setTimeout(() => clock.abort(this.#expired()), Math.max(this.#leftMs, 0));
    const signal = this.#cancel ? AbortSignal.any([clock.signal, this.#cancel]) : clock.signal;
    const started = performance.now();
    try {
      return await unlessAborted(signal, () => step(signal));
    } finally {
      clearTimeout(timer);
      this.#leftMs -= performance.now() - started;
    }
  }
}

/** Fails as soon as the signal does, even if the work cannot be stopped, as a look-up cannot. */
export function unlessAborted<T>(signal: AbortSignal, work: () => Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(toPinfoldError(signal.reason));
    if (signal.aborted) return abort();
    signal.addEventListener("abort", abort, { once: true });
    work()
      .then(resolve, reject)
      .finally(() => signal.removeEventListener("abort", abort));
  });
}
