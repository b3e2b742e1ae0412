// Which contents make up each root's search index. They are a cache: any of them may be dropped at any time.
import { ancestorsOf } from "../paths.js";
import type { Sql } from "../store.js";
import { storedHash } from "./hashes.js";
import { anyOf, type Clause, oneOf, within } from "./where.js";

const DAY_MS = 86_400_000;
/** An index that nobody has searched for this long is dropped. */
const MAX_IDLE_MS = 30 * DAY_MS;

export function addSegment(sql: Sql, root: string, hash: string): Promise<void> {
  return sql.run("INSERT INTO segments (hash, root, time) VALUES (?, ?, ?)", [storedHash(sql, hash), root, Date.now()]);
}

/** The hashes of a root's segments. Those that are plain though there is a key, or under an old key, are released. */
export async function useSegments(sql: Sql, root: string): Promise<string[]> {
  const now = Date.now();
  const rows = await sql.all<{ hash: string; time: number }>("SELECT hash, time FROM segments WHERE root = ?", [root]);
  if (rows.length === 0 || rows.some(({ time }) => time < now - DAY_MS)) {
    await sql.run("UPDATE segments SET time = ? WHERE root = ?", [now, root]);
    await release(sql, { text: "time < ?", values: [now - MAX_IDLE_MS] });
  }
  const hashes: string[] = [];
  for (const { hash: stored } of rows) {
    const hash = sql.veil?.reveal(stored) ?? stored;
    if (storedHash(sql, hash) === stored) hashes.push(hash);
    else await release(sql, oneOf("hash", [stored]));
  }
  return hashes;
}

export function releaseSegment(sql: Sql, hash: string): Promise<void> {
  return release(sql, oneOf("hash", [storedHash(sql, hash)]));
}

export function releaseIndexOf(sql: Sql, root: string): Promise<void> {
  return release(sql, oneOf("root", [root]));
}

/** Releases every index that may hold text from these folders. */
export function releaseIndexes(sql: Sql, folders: readonly string[]): Promise<void> {
  return release(sql, anyOf(within("root", folders), oneOf("root", folders.flatMap(ancestorsOf))));
}

/** `dropReleased` then removes the contents. */
function release(sql: Sql, { text, values }: Clause): Promise<void> {
  return sql.transaction(async (sql) => {
    await sql.run(`INSERT INTO released SELECT hash FROM segments WHERE ${text} ON CONFLICT DO NOTHING`, values);
    await sql.run(`DELETE FROM segments WHERE ${text}`, values);
  });
}
