// Dropping what no record names any more.
import { pace } from "../../threads/pace.js";
import { EVERYTHING } from "../lock-keys.js";
import { batchesOf, oneOf } from "../records/where.js";
import type { LockWait, Session, Sql } from "../store.js";
import { partsOf, type Table } from "./rows.js";

const IS_NAMED = "(EXISTS (SELECT 1 FROM kept WHERE hash = name) OR EXISTS (SELECT 1 FROM baseline WHERE hash = name))";
const PAGE = 2000;
/** Dropping holds up every change, so it gives way quickly to one that is under way, and takes little at a time. */
const DROP_WAIT = { timeoutMs: 200 };
const DROPPED_AT_ONCE = 8192;

/** Says that the archive may hold something that no record names. */
export function noteLitter(sql: Sql): Promise<void> {
  return sql.run("INSERT INTO litter (time) VALUES (?)", [Date.now()]);
}

/**
 * Marks and sweeps, if there is litter. Chunks have no count of their users, which every edit would have to update.
 * The marking is done while changes go on, and is brought up to date under the lock that holds them all up.
 */
export async function collect(store: Session, wait: LockWait = DROP_WAIT): Promise<void> {
  const litter = (await store.sql.get<{ seq: number | null }>("SELECT max(seq) AS seq FROM litter"))?.seq;
  if (!litter) return;
  // Whoever left litter may still be writing more.
  await store.locked([EVERYTHING], wait, async () => {});
  const unneeded = {
    archive_lists: await namesIn(store.sql, "archive_lists", `NOT ${IS_NAMED}`),
    archive_chunks: await namesIn(store.sql, "archive_chunks", `NOT ${IS_NAMED}`),
  };
  const marked = new Set<string>();
  async function mark(sql: Sql): Promise<void> {
    for (const list of await namesIn(sql, "archive_lists", IS_NAMED)) {
      if (marked.has(list)) continue;
      marked.add(list);
      for (const { name } of (await partsOf(sql, list)) ?? []) unneeded.archive_chunks.delete(name);
      await pace();
    }
  }

  await mark(store.sql);
  for (const table of ["archive_lists", "archive_chunks"] as const) {
    for (const names of batchesOf(unneeded[table], DROPPED_AT_ONCE)) {
      await store.locked([EVERYTHING], wait, async ({ sql }) => {
        await mark(sql);
        for (const batch of batchesOf(names.filter((name) => unneeded[table].has(name)))) {
          const { text, values } = oneOf("name", batch);
          await sql.run(`DELETE FROM ${table} WHERE ${text} AND NOT ${IS_NAMED}`, values);
          await pace();
        }
      });
    }
  }
  await store.sql.run("DELETE FROM litter WHERE seq <= ?", [litter]);
}

/** Drops the whole contents that were released, unless a change still keeps them. */
export async function dropReleased(store: Session, wait: LockWait = DROP_WAIT): Promise<void> {
  while (await store.sql.get("SELECT 1 AS found FROM released LIMIT 1")) {
    await store.locked([EVERYTHING], wait, async ({ sql, contents }) => {
      const rows = await sql.all<{ hash: string; keeper: string | null }>(
        `SELECT hash, (SELECT change_id FROM kept WHERE kept.hash = released.hash LIMIT 1) AS keeper
          FROM released LIMIT 500`,
      );
      await contents.drop(rows.filter((row) => row.keeper === null).map((row) => row.hash));
      const { text, values } = oneOf(
        "hash",
        rows.map((row) => row.hash),
      );
      await sql.run(`DELETE FROM released WHERE ${text}`, values);
    });
    await pace();
  }
}

async function namesIn(sql: Sql, table: Table, condition: string): Promise<Set<string>> {
  const names = new Set<string>();
  for (let after: string | undefined = ""; after !== undefined; await pace()) {
    const page: { name: string; wanted: unknown }[] = await sql.all(
      `SELECT name, ${condition} AS wanted FROM ${table} WHERE name > ? ORDER BY name LIMIT ${PAGE}`,
      [after],
    );
    for (const { name, wanted } of page) if (wanted) names.add(name);
    after = page[PAGE - 1]?.name;
  }
  return names;
}
