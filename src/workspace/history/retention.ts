import type { Config } from "../../config/schema.js";
import { getFact, setFact } from "../../store/records/facts.js";
import { dropReleased, pruneAudit, pruneHistory, pruneOwners, pruneReadings } from "../../store/records/prune.js";
import type { Store } from "../../store/store.js";
import { MOST_READINGS } from "../conversation/memory.js";

/** After a sweep comes a pause this many times as long, so that sweeping takes a fixed, tiny share of the time. */
const PAUSE_FACTOR = 200;
const LEAST_PAUSE_MS = 1000;
/** A sweep comes early once this share of a size limit has been written. */
const EARLY_SHARE = 0.1;

type Records = "history" | "audit";

/** Keeps the records under some roots within their limits, in the background. */
export class Retention {
  readonly #store: Store;
  readonly #roots: readonly string[];
  readonly #config: Config;
  #written: Record<Records, number> = { history: 0, audit: 0 };
  #due = 0;
  #sweeping: Promise<void> | undefined;

  constructor(store: Store, roots: readonly string[], config: Config) {
    this.#store = store;
    this.#roots = roots;
    this.#config = config;
  }

  wrote(records: Records, bytes: number): void {
    this.#written[records] += bytes;
  }

  /** Called after each call. */
  sweepIfDue(): void {
    if (this.#sweeping || !(this.#isEarly() || Date.now() >= this.#due)) return;
    this.#sweeping = this.#sweep()
      // A sweep that fails loses nothing, and the next one does its work.
      .catch(() => {})
      .finally(() => {
        this.#sweeping = undefined;
        this.#due = Math.max(this.#due, Date.now() + LEAST_PAUSE_MS);
        if (this.#isEarly()) this.sweepIfDue();
      });
  }

  async finish(): Promise<void> {
    while (this.#sweeping) await this.#sweeping;
  }

  #isEarly(): boolean {
    const isFilling = (records: Records): boolean =>
      this.#written[records] > this.#config[records].maxSize * EARLY_SHARE;
    return isFilling("history") || isFilling("audit");
  }

  async #sweep(): Promise<void> {
    const { sql } = this.#store;
    const { history, audit, agents = {} } = this.#config;
    const roots = this.#roots;
    // The due time is shared, so that short-lived processes do not each sweep.
    const fact = `sweep due ${JSON.stringify([roots, history, audit])}`;
    const isEarly = this.#isEarly();
    if (isEarly) this.#written = { history: 0, audit: 0 };
    else this.#due = Number((await getFact(sql, fact)) ?? 0);
    if (!isEarly && Date.now() < this.#due) return;

    const started = performance.now();
    const withQuota = Object.keys(agents).filter((name) => agents[name]?.quota !== undefined);
    await pruneHistory(sql, roots, history);
    await pruneAudit(sql, roots, audit);
    await pruneReadings(sql, roots, history.maxAge, MOST_READINGS);
    await pruneOwners(sql, roots, history.maxAge, withQuota);
    await dropReleased(this.#store);
    this.#due = Math.round(Date.now() + (performance.now() - started) * PAUSE_FACTOR);
    await setFact(sql, fact, String(this.#due));
  }
}
