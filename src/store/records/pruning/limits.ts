// Limits belong to the records: they are stored for the roots that they were given for.
import { ancestorsOf, isWithin } from "../../paths.js";
import type { Sql } from "../../store.js";
import { allOf, anyOf, type Clause, not, oneOf, within } from "../where.js";

export const LIMIT_KEYS = ["history.maxSize", "history.maxAge", "audit.maxSize", "audit.maxAge"] as const;
export type LimitKey = (typeof LIMIT_KEYS)[number];

/** Nothing is pruned for a key that is absent. */
export type Limits = Partial<Record<LimitKey, number>>;

/** What is stored for one root. A record belongs to the nearest such root above it. */
export interface Terms {
  root: string;
  /** Roots that were given together share their sizes. */
  pool: string;
  given: Limits;
  /** Whether the defaults apply to the keys that were not given. */
  defaults: boolean;
}

/** Records that share their limits. */
export interface Pool {
  name: string;
  limits: Limits;
  roots: readonly string[];
  /** Selects them, or those of one of the roots, by a column that holds a path. */
  holds(column: string, root?: string): Clause;
}

/** The terms that bear on the records under these roots, outermost first. */
export async function findTerms(sql: Sql, roots: readonly string[]): Promise<Terms[]> {
  const found = await selectTerms(sql, anyOf(within("root", roots), oneOf("root", roots.flatMap(ancestorsOf))));
  const partners = found.flatMap(({ pool }) => JSON.parse(pool) as string[]);
  if (partners.every((partner) => found.some(({ root }) => root === partner))) return found;
  const all = [...roots, ...partners];
  return selectTerms(sql, anyOf(within("root", all), oneOf("root", all.flatMap(ancestorsOf))));
}

export function saveTerms(sql: Sql, { root, pool, given, defaults }: Terms): Promise<void> {
  return sql.run(
    `INSERT INTO terms (root, pool, given, defaults) VALUES (?, ?, ?, ?)
      ON CONFLICT (root) DO UPDATE SET pool = excluded.pool, given = excluded.given, defaults = excluded.defaults`,
    [root, pool, JSON.stringify(given), Number(defaults)],
  );
}

export function poolName(roots: readonly string[]): string {
  return JSON.stringify(roots.toSorted());
}

/** The limits at a path. A key that its own root was not given is the longer of the default and the outer root's. */
export function limitsAt(path: string, terms: readonly Terms[], defaults: Required<Limits>): Limits {
  const limits: Limits = {};
  for (const own of terms.filter(({ root }) => isWithin(path, root))) {
    for (const key of LIMIT_KEYS) {
      const outer = limits[key];
      const unsaid = own.defaults || outer !== undefined ? Math.max(defaults[key], outer ?? 0) : undefined;
      limits[key] = own.given[key] ?? unsaid;
    }
  }
  return limits;
}

export function poolsOf(terms: readonly Terms[], defaults: Required<Limits>): Pool[] {
  const pools = new Map<string, { limits: Limits; roots: string[] }>();
  for (const { root, pool } of terms) {
    const limits = limitsAt(root, terms, defaults);
    const name = `${pool} ${LIMIT_KEYS.map((key) => limits[key])}`;
    pools.set(name, { limits, roots: [...(pools.get(name)?.roots ?? []), root] });
  }
  const inner = (outer: string): string[] =>
    terms.map(({ root }) => root).filter((root) => root !== outer && isWithin(root, outer));
  return Array.from(pools, ([name, { limits, roots }]) => ({
    name,
    limits,
    roots,
    holds: (column, only) =>
      anyOf(...(only ? [only] : roots).map((root) => allOf(within(column, [root]), not(within(column, inner(root)))))),
  }));
}

async function selectTerms(sql: Sql, { text, values }: Clause): Promise<Terms[]> {
  const rows = await sql.all<Record<"root" | "pool" | "given", string> & { defaults: number }>(
    `SELECT root, pool, given, defaults FROM terms WHERE ${text} ORDER BY root`,
    values,
  );
  return rows.map(({ root, pool, given, defaults }) => ({
    root,
    pool,
    given: JSON.parse(given),
    defaults: defaults > 0,
  }));
}
