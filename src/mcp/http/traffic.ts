import { EventEmitter, once } from "node:events";
import { PinfoldError } from "../../errors.js";

/** One request, from its first byte to the last of its reply. */
export interface Exchange {
  readonly agent: string;
  readonly controller: AbortController;
  /** None for a notification, and several for a batch. */
  calls: number;
  /** The conversation and JSON-RPC id by which a client cancels it. */
  key?: string;
}

/** How long a shutdown lets calls go on. A change that is being written is finished however long it takes. */
const GRACE_MS = 20_000;
/** How long it then waits for clients that do not take their replies. */
const LAST_WORD_MS = 2000;

/** The requests under way: how many an agent may have, how one is cancelled, and when all have ended. */
export class Traffic {
  readonly #most: number;
  readonly #byAgent = new Map<string, Set<Exchange>>();
  readonly #events = new EventEmitter<{ idle: [] }>();

  constructor(most: number) {
    this.#most = most;
  }

  /** There is room for more requests than calls, so that an agent at its limit can still cancel one. */
  enter(agent: string): Exchange | undefined {
    const exchanges = this.#byAgent.get(agent) ?? new Set();
    if (exchanges.size >= 2 * this.#most) return undefined;
    const exchange = { agent, controller: new AbortController(), calls: 0 };
    this.#byAgent.set(agent, exchanges.add(exchange));
    return exchange;
  }

  /** Whether there is room for the request's calls. The limit is each agent's own, so that none shuts out the others. */
  admit(exchange: Exchange, calls: number): boolean {
    let running = 0;
    for (const other of this.#byAgent.get(exchange.agent) ?? []) running += other.calls;
    if (running + calls > this.#most) return false;
    exchange.calls = calls;
    return true;
  }

  leave(exchange: Exchange): void {
    const exchanges = this.#byAgent.get(exchange.agent);
    if (!exchanges?.delete(exchange) || exchanges.size > 0) return;
    this.#byAgent.delete(exchange.agent);
    if (this.#byAgent.size === 0) this.#events.emit("idle");
  }

  /** Clients that share a token number their requests alike, so a key that fits several cancels none. */
  cancel(agent: string, key: string): void {
    const [only, another] = [...(this.#byAgent.get(agent) ?? [])].filter((exchange) => exchange.key === key);
    if (!another) only?.controller.abort();
  }

  async drain(): Promise<void> {
    await this.#untilIdle(GRACE_MS);
    const reason = new PinfoldError("cancelled", "The server is shutting down. Call again when it is back.");
    for (const exchanges of this.#byAgent.values()) for (const { controller } of exchanges) controller.abort(reason);
    await this.#untilIdle(LAST_WORD_MS);
  }

  async #untilIdle(mostMs: number): Promise<void> {
    if (this.#byAgent.size > 0)
      await once(this.#events, "idle", { signal: AbortSignal.timeout(mostMs) }).catch(() => {});
  }
}
