// Bringing the hashes in the records, and the contents that they name, under the key that a store now writes with.
import { pace } from "../../threads/pace.js";
import { noteLitter } from "../archive/collect.js";
import { keep } from "../archive/keep.js";
import { openKept } from "../archive/open.js";
import { fromJson, isVeiled, keyWanted, plainText, storedHash, storedText, toJson } from "../records/hashes.js";
import type { Content } from "../records/steps.js";
import { anyOf, batchesOf, within } from "../records/where.js";
import type { LockWait, Session, Sql } from "../store.js";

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
    const isRelabelled = await resealLabels(sql, id);
    const row = await sql.get<{ steps: string }>("SELECT steps FROM changes WHERE id = ?", [id]);
    const steps = row && toJson(sql, fromJson(sql, row.steps));
    if (!steps || steps === row.steps) return isRelabelled;
    const kept = await sql.all<Content>("SELECT hash, size FROM kept WHERE change_id = ?", [id]);
    const renamed = await keepAfresh(session, kept, `Change ${id}`);
    await sql.transaction(async (sql) => {
      await sql.run("UPDATE changes SET steps = ? WHERE id = ?", [steps, id]);
      for (const [before, after] of renamed) {
        await sql.run("UPDATE kept SET hash = ? WHERE change_id = ? AND hash = ?", [after, id, before]);
        await sql.run("INSERT INTO released (hash) VALUES (?) ON CONFLICT DO NOTHING", [before]);
      }
    });
    return true;
  });
}

export function rehashBaseline(store: Session, root: string, wait: LockWait): Promise<void> {
  const { text, values } = within("folder", [root]);
  return store.locked([root], wait, async (session) => {
    await session.sql.run(`UPDATE chats SET prompt = NULL WHERE ${within("root", [root]).text}`, values);
    const query = `SELECT DISTINCT hash, size FROM baseline WHERE hash IS NOT NULL AND ${text}`;
    for (const batch of batchesOf(await session.sql.all<Content>(query, values))) {
      const renamed = await keepAfresh(session, batch, `The baseline of ${root}`);
      await session.sql.transaction(async (sql) => {
        for (const [before, after] of renamed) {
          await sql.run(`UPDATE baseline SET hash = ? WHERE hash = ? AND ${text}`, [after, before, ...values]);
        }
      });
    }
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

/** Takes hashes as the records have them, and gives the new name of each that is to change. */
async function keepAfresh(session: Session, contents: Content[], subject: string): Promise<Map<string, string>> {
  const { sql } = session;
  const renamed = new Map<string, string>();
  await noteLitter(sql);
  for (const { hash: stored, size } of contents) {
    const content = { hash: sql.veil?.reveal(stored) ?? stored, size };
    if (isVeiled(content.hash)) throw keyWanted(sql, subject);
    if (storedHash(sql, content.hash) === stored) continue;
    renamed.set(stored, storedHash(sql, content.hash));
    const old = await openKept(session, content);
    if (!old) continue;
    await keep(session, [{ ...content, open: async () => ({ ...old, close: async () => {} }) }]).finally(old.close);
  }
  if (renamed.size > 0) await sql.flush();
  return renamed;
}

async function resealLabels(sql: Sql, id: string): Promise<boolean> {
  const row = await sql.get<Record<"prompt" | "label", string | null>>(
    "SELECT prompt, label FROM notes WHERE change_id = ?",
    [id],
  );
  if (!row) return false;
  const [prompt = null, label = null] = [row.prompt, row.label].map((stored) => {
    const text = stored && plainText(sql, stored);
    return text ? storedText(sql, text) : stored;
  });
  if (prompt === row.prompt && label === row.label) return false;
  await sql.run("UPDATE notes SET prompt = ?, label = ? WHERE change_id = ?", [prompt, label, id]);
  return true;
}
