// Bringing the hashes in the records, and the contents that they name, under the key that a store now writes with.
import { pace } from "../../threads/pace.js";
import type { LockWait, Session, Sql } from "../store.js";
import { fromJson, storedHash, toJson } from "./hashes.js";
import { anyOf, within } from "./where.js";

/** The changes under `roots`, newest first. */
export function listChangeIds(sql: Sql, roots: readonly string[]): Promise<{ id: string; path: string }[]> {
  const { text, values } = anyOf(within("path", roots), within("target", roots));
  return sql.all(`SELECT id, path FROM changes WHERE ${text} ORDER BY seq DESC`, values);
}

/** Returns whether there was anything to do. The contents' old copies are released, not yet dropped. */
export function rehashChange(
  store: Session,
  { id, path }: { id: string; path: string },
  wait: LockWait,
): Promise<boolean> {
  // Any path's lock keeps contents from being dropped meanwhile.
  return store.locked([path], wait, async (session) => {
    const { sql } = session;
    const row = await sql.get<{ steps: string }>("SELECT steps FROM changes WHERE id = ?", [id]);
    const steps = row && toJson(sql, fromJson(sql, row.steps));
    if (!steps || steps === row.steps) return false;
    const renamed = new Map<string, string>();
    for (const { hash } of await sql.all<{ hash: string }>("SELECT hash FROM kept WHERE change_id = ?", [id])) {
      renamed.set(hash, await keepAfresh(session, sql.veil?.reveal(hash) ?? hash));
    }
    if (renamed.size > 0) await sql.flush();
    await sql.transaction(async (sql) => {
      await sql.run("UPDATE changes SET steps = ? WHERE id = ?", [steps, id]);
      for (const [before, after] of renamed) {
        await sql.run("UPDATE kept SET hash = ? WHERE change_id = ? AND hash = ?", [after, id, before]);
        await release(sql, before);
      }
    });
    return true;
  });
}

export async function rehashReadings(sql: Sql, roots: readonly string[]): Promise<void> {
  const { text, values } = within("path", roots);
  const rows = await sql.all<Record<"conversation" | "agent" | "path" | "reading", string>>(
    `SELECT conversation, agent, path, reading FROM readings WHERE ${text}`,
    values,
  );
  for (const { conversation, agent, path, reading } of rows) {
    await pace();
    const rehashed = toJson(sql, fromJson(sql, reading));
    if (rehashed === reading) continue;
    await sql.run("UPDATE readings SET reading = ? WHERE conversation = ? AND agent = ? AND path = ? AND reading = ?", [
      rehashed,
      conversation,
      agent,
      path,
      reading,
    ]);
  }
}

async function keepAfresh({ sql, contents }: Session, hash: string): Promise<string> {
  const stored = storedHash(sql, hash);
  const content = (await contents.has(hash)) ? undefined : await contents.open(hash);
  if (!content) return stored;
  try {
    // So that the copy is not left behind if no change comes to keep it.
    await release(sql, stored);
    await contents.put(hash, content);
    return stored;
  } finally {
    await content.close();
  }
}

function release(sql: Sql, stored: string): Promise<void> {
  return sql.run("INSERT INTO released (hash) VALUES (?) ON CONFLICT DO NOTHING", [stored]);
}
