import { hash } from "node:crypto";
import { configSchema } from "../../config/schema.js";
import type { Settings } from "../../config/settings.js";
import { collect, dropReleased } from "../../store/archive/collect.js";
import { isWithin, overlap } from "../../store/paths.js";
import { getFact, setFact } from "../../store/records/facts.js";
import { pruneAudit } from "../../store/records/pruning/audit.js";
import { pruneHistory, weighHistory } from "../../store/records/pruning/history.js";
import {
  findTerms,
  LIMIT_KEYS,
  type Limits,
  limitsAt,
  type Pool,
  poolName,
  poolsOf,
  saveTerms,
  type Terms,
} from "../../store/records/pruning/limits.js";
import { pruneOwners, pruneReadings } from "../../store/records/pruning/memories.js";
import type { Store } from "../../store/store.js";
import { outermost } from "../access/roots.js";
import { MOST_READINGS } from "../conversation/memory.js";
import { isLeased, takeLease } from "../tasks/lease.js";

/** After a sweep comes a pause this many times as long, so that sweeping takes a fixed, tiny share of the time. */
const PAUSE_FACTOR = 200;
const LEAST_PAUSE_MS = 1000;
/** A sweep comes early once this share of a size limit has been written. */
const EARLY_SHARE = 0.1;
const PAUSED = "pruning paused";

type Records = "history" | "audit";

function limitsIn({ history, audit }: Pick<Settings, Records>): Required<Limits> {
  return {
    "history.maxSize": history.maxSize,
    "history.maxAge": history.maxAge,
    "audit.maxSize": audit.maxSize,
    "audit.maxAge": audit.maxAge,
  };
}

const DEFAULTS = limitsIn({ history: configSchema.shape.history.parse({}), audit: configSchema.shape.audit.parse({}) });

/** Keeps the records under some roots within the limits that are stored for them, in the background. */
export class Retention {
  readonly #store: Store;
  readonly #roots: readonly string[];
  readonly #settings: Settings;
  #terms: Terms[] = [];
  /** Those of the first root. */
  #limits: Limits = {};
  #written: Record<Records, number> = { history: 0, audit: 0 };
  #due = 0;
  #sweeping: Promise<void> | undefined;

  constructor(store: Store, roots: readonly string[], settings: Settings) {
    this.#store = store;
    this.#roots = outermost(roots);
    this.#settings = settings;
  }

  /** Stores the limits that were given. */
  async open(): Promise<void> {
    const { oneOff, givenLimits } = this.#settings;
    await (oneOff && givenLimits.length === 0 ? this.#load() : this.adopt());
  }

  /** Stores the limits that were given, and has the defaults apply to the rest. */
  async adopt(): Promise<void> {
    await this.#load();
    await this.#save(this.#roots.map((root) => this.#termsFor(root)));
  }

  /** The most that one change at `path` may destroy. */
  roomAt(path: string): number {
    return limitsAt(path, this.#terms, DEFAULTS)["history.maxSize"] ?? this.#settings.history.maxSize;
  }

  /** How full the history of the first root is. A limit that is absent is not stored yet, so nothing is pruned for it. */
  async usage(): Promise<{ changes: number; size: number; maxSize?: number; maxAge?: number }> {
    await this.#load();
    const [root = ""] = this.#roots;
    const terms = [...this.#terms, { root, pool: poolName([root]), given: {}, defaults: false }];
    const owner = this.#terms.findLast((stored) => isWithin(root, stored.root));
    const pool = poolsOf(owner ? this.#terms : terms, DEFAULTS).find(({ roots }) =>
      roots.includes(owner?.root ?? root),
    );
    const changes = pool ? await weighHistory(this.#store.sql, pool) : [];
    const { "history.maxSize": maxSize, "history.maxAge": maxAge } = this.#limits;
    return { changes: changes.length, size: changes.reduce((sum, { weight }) => sum + weight, 0), maxSize, maxAge };
  }

  /** No process prunes history while `work` runs. An undo of many changes could otherwise push out those still to come. */
  async paused<T>(work: () => Promise<T>): Promise<T> {
    const release = await takeLease(this.#store.sql, PAUSED);
    try {
      await this.finish();
      return await work();
    } finally {
      await release();
    }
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

  #termsFor(root: string): Terms {
    const { givenLimits, readOnly } = this.#settings;
    const stored = this.#terms.find((terms) => terms.root === root);
    const [asked, now] = [limitsIn(this.#settings), limitsAt(root, this.#terms, DEFAULTS)];
    const given = { ...stored?.given };
    for (const key of LIMIT_KEYS) {
      const isGiven = givenLimits.includes(key);
      // A read-only workspace may only lengthen a limit, but its own audit entries need one.
      const isSet = readOnly
        ? now[key] === undefined
          ? key.startsWith("audit")
          : isGiven && asked[key] > now[key]
        : isGiven;
      if (isSet) given[key] = asked[key];
    }
    const isSame = stored && (readOnly || givenLimits.length === 0);
    return {
      root,
      pool: isSame ? stored.pool : poolName(this.#roots),
      given,
      defaults: !readOnly || !!stored?.defaults,
    };
  }

  async #load(): Promise<void> {
    this.#terms = await findTerms(this.#store.sql, this.#roots);
    this.#limits = limitsAt(this.#roots[0] ?? "", this.#terms, DEFAULTS);
  }

  async #save(wanted: Terms[]): Promise<void> {
    const stored = new Set(this.#terms.map((terms) => JSON.stringify(terms)));
    const fresh = wanted.filter((terms) => !stored.has(JSON.stringify(terms)));
    for (const terms of fresh) await saveTerms(this.#store.sql, terms);
    if (fresh.length > 0) await this.#load();
  }

  /** Marks the roots that a one-off command has changed, so that the limits of a folder above cannot shorten theirs. */
  #claim(): Promise<void> {
    const free = this.#roots.filter((root) => !this.#terms.some((terms) => isWithin(root, terms.root)));
    return this.#save(free.map((root) => ({ root, pool: poolName(this.#roots), given: {}, defaults: false })));
  }

  #isEarly(): boolean {
    const isFilling = (records: Records): boolean =>
      this.#written[records] > (this.#limits[`${records}.maxSize`] ?? Infinity) * EARLY_SHARE;
    return isFilling("history") || isFilling("audit");
  }

  async #sweep(): Promise<void> {
    const [isEarly, hasChanged] = [this.#isEarly(), this.#written.history > 0];
    if (isEarly) this.#written = { history: 0, audit: 0 };
    await this.#load();
    if (hasChanged) await this.#claim();
    const pools = poolsOf(this.#terms, DEFAULTS);
    const own = pools.filter(({ roots }) => roots.some((root) => this.#roots.some((ours) => overlap(root, ours))));
    // The due time is shared, so that short-lived processes do not each sweep.
    const fact = `sweep of ${hash("sha256", own.map((pool) => pool.name).join())}`;
    if (!isEarly) this.#due = Number((await getFact(this.#store.sql, fact)) ?? 0);
    if (!isEarly && Date.now() < this.#due) return;

    const started = performance.now();
    for (const pool of own) await this.#prune(pool);
    await dropReleased(this.#store);
    await collect(this.#store);
    await this.#store.shrink();
    this.#due = Math.round(Date.now() + (performance.now() - started) * PAUSE_FACTOR);
    await setFact(this.#store.sql, fact, String(this.#due));
  }

  async #prune(pool: Pool): Promise<void> {
    const { sql } = this.#store;
    const { agents } = this.#settings;
    if (!(await isLeased(sql, PAUSED))) await pruneHistory(sql, pool);
    await pruneAudit(sql, pool);
    await pruneReadings(sql, pool, MOST_READINGS);
    // Without the configuration that lists them, it is not known whose quota needs these.
    if (!agents && this.#settings.oneOff) return;
    await pruneOwners(
      sql,
      pool,
      Object.keys(agents ?? {}).filter((name) => agents?.[name]?.quota !== undefined),
    );
  }
}
