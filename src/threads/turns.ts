import { toPinfoldError } from "../errors.js";

const owners = new WeakMap<AbortSignal, string>();

/** Names the one for whom the work under a signal is done. Every job is given its call's signal, and so its owner. */
export function setOwner(signal: AbortSignal, owner: string): void {
  owners.set(signal, owner);
}

interface Waiter {
  owner: string;
  start(): void;
}

/**
 * Shares out a number of places. A free one goes to whoever has the fewest. A job cannot be paused, so one who has none
 * does not wait for another's to end, but gets a spare place, of which there are as many again.
 */
export class Turns {
  readonly #size: number;
  readonly #held = new Map<string, number>();
  readonly #waiting = new Set<Waiter>();
  #taken = 0;

  constructor(size: number) {
    this.#size = size;
  }

  async run<T>(signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
    const owner = (signal && owners.get(signal)) ?? "";
    await this.#wait(owner, signal);
    try {
      return await work();
    } finally {
      this.#count(owner, -1);
      this.#startNext();
    }
  }

  #wait(owner: string, signal: AbortSignal | undefined): Promise<void> {
    if (signal?.aborted) throw toPinfoldError(signal.reason);
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        this.#waiting.delete(waiter);
        signal?.removeEventListener("abort", leave);
        if (signal?.aborted) reject(toPinfoldError(signal.reason));
        else resolve();
      };
      const waiter = { owner, start: leave };
      this.#waiting.add(waiter);
      signal?.addEventListener("abort", leave);
      this.#startNext();
    });
  }

  #startNext(): void {
    const heldBy = ({ owner }: Waiter): number => this.#held.get(owner) ?? 0;
    let next: Waiter | undefined;
    for (const waiter of this.#waiting) if (!next || heldBy(waiter) < heldBy(next)) next = waiter;
    if (!next || this.#taken >= this.#size * (heldBy(next) === 0 ? 2 : 1)) return;
    this.#count(next.owner, 1);
    next.start();
  }

  #count(owner: string, change: number): void {
    const held = (this.#held.get(owner) ?? 0) + change;
    if (held > 0) this.#held.set(owner, held);
    else this.#held.delete(owner);
    this.#taken += change;
  }
}
