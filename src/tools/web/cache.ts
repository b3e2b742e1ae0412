import { LRUCache } from "lru-cache";
import { unlessAborted } from "../../net/deadline.js";

const LIFETIME_MS = 15 * 60_000;
/** A hundred pages of the largest size would otherwise take gigabytes. */
const MAX_BYTES = 256 * 2 ** 20;
/** The library sets aside room for every entry at once. */
const MAX_ENTRIES = 100_000;

export interface Sized {
  /** About how much memory it holds. */
  readonly bytes: number;
}

interface Flight {
  result: Promise<Sized>;
  waiting: number;
  abandon: AbortController;
}

/** Keeps successes for a quarter of an hour, and lets calls for one key share the work that is under way. */
export class Cache {
  readonly #kept: LRUCache<string, Sized> | undefined;
  readonly #flights = new Map<string, Flight>();

  constructor(maxEntries: number) {
    if (maxEntries === 0) return;
    this.#kept = new LRUCache({
      max: Math.min(maxEntries, MAX_ENTRIES),
      maxSize: MAX_BYTES,
      sizeCalculation: ({ bytes }) => bytes + 1,
      ttl: LIFETIME_MS,
      ttlResolution: 0,
    });
  }

  /** `make` is cancelled only once every call that waits for it has been. A key always stands for one type. */
  async get<T extends Sized>(key: string, signal: AbortSignal, make: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const kept = this.#kept?.get(key);
    if (kept) return kept as T;
    const flight = this.#flights.get(key) ?? this.#start(key, make);
    flight.waiting++;
    try {
      return (await unlessAborted(signal, () => flight.result)) as T;
    } finally {
      if (--flight.waiting === 0) {
        flight.abandon.abort();
        if (this.#flights.get(key) === flight) this.#flights.delete(key);
      }
    }
  }

  close(): void {
    for (const { abandon } of this.#flights.values()) abandon.abort();
    this.#flights.clear();
    this.#kept?.clear();
  }

  #start(key: string, make: (signal: AbortSignal) => Promise<Sized>): Flight {
    const abandon = new AbortController();
    const flight = { result: make(abandon.signal), waiting: 0, abandon };
    this.#flights.set(key, flight);
    flight.result.then(
      (value) => abandon.signal.aborted || this.#kept?.set(key, value),
      () => {},
    );
    return flight;
  }
}
