import type { Sql } from "../../store.js";
import { LIMIT_KEYS, poolName, saveTerms, type Terms } from "./limits.js";

type Bounds = Record<"maxSize" | "maxAge", number>;

const PREFIX = "sweep due ";
const DAY_MS = 86_400_000;
/** In the order of `LIMIT_KEYS`. */
const OLD_DEFAULTS = [2 ** 30, 30 * DAY_MS, 2 ** 28, 90 * DAY_MS];

/**
 * Format 1 stored no limits, but named them in the fact that timed its sweeps. Those that are longer than the defaults
 * become the roots' own, so that nothing is pruned sooner after an upgrade.
 */
export async function adoptOldLimits(sql: Sql): Promise<void> {
  const found = new Map<string, Terms>();
  for (const { name } of await sql.all<{ name: string }>("SELECT name FROM facts WHERE name LIKE ?", [`${PREFIX}[%`])) {
    const [roots, history, audit] = JSON.parse(name.slice(PREFIX.length)) as [string[], Bounds, Bounds];
    const values = [history.maxSize, history.maxAge, audit.maxSize, audit.maxAge];
    for (const root of roots) {
      const terms = found.get(root) ?? { root, pool: poolName(roots), given: {}, defaults: false };
      found.set(root, terms);
      for (const [index, key] of LIMIT_KEYS.entries()) {
        const value = values[index] ?? 0;
        if (value > (terms.given[key] ?? OLD_DEFAULTS[index] ?? 0)) terms.given[key] = value;
      }
    }
  }
  for (const terms of found.values()) await saveTerms(sql, terms);
}
