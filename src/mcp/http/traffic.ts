import { EventEmitter, once } from "node:events";
import { PinfoldError } from "../../errors.js";

/** One request, from its first byte to the last of its reply. */
export interface Exchange {
  readonly agent: string;
  readonly controller: AbortController;
  /** One, unless it is a batch. */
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

  /** Gives nothing if the agent is at its limit. The limit is each agent's own, so that none can shut out the others. */
  enter(agent: string): Exchange | undefined {
    if (this.#roomFor(agent) < 1) return undefined;
    const exchange = { agent, controller: new AbortController(), calls: 1 };
    this.#byAgent.set(agent, (this.#byAgent.get(agent) ?? new Set()).add(exchange));
    return exchange;
  }

  /** Counts the exchange as a batch of calls, if there is room for them. */
  widen(exchange: Exchange, calls: number): boolean {
    if (calls - exchange.calls > this.#roomFor(exchange.agent)) return false;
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

  #roomFor(agent: string): number {
    let room = this.#most;
    for (const { calls } of this.#byAgent.get(agent) ?? []) room -= calls;
    return room;
  }

  async #untilIdle(mostMs: number): Promise<void> {
    if (this.#byAgent.size > 0)
      await once(this.#events, "idle", { signal: AbortSignal.timeout(mostMs) }).catch(() => {});
  }
}
