// Removing old records under some roots, a little at a time, so that calls are answered meanwhile.
import { pace } from "../../threads/pace.js";
import { EVERYTHING } from "../lock-keys.js";
import type { LockWait, Session, Sql } from "../store.js";
import { firstSeqSince, lastAuditSeq } from "./audit.js";
import { forgetChanges } from "./changes.js";
import { oneOf, unindexed, within } from "./where.js";

export interface Bounds {
  maxSize: number;
  maxAge: number;
}

const BATCH = 500;
const AUDIT_WINDOW = 5000;
/** What a change's row and index entries take beyond its steps. */
const CHANGE_OVERHEAD = 400;
/** Dropping contents holds up every change, so it gives way quickly to one that is under way. */
const DROP_WAIT_MS = 200;

/** Keeps the newest changes that fit, counting each content once. The very newest is kept whatever its size. */
export async function pruneHistory(sql: Sql, roots: readonly string[], { maxSize, maxAge }: Bounds): Promise<void> {
  const { text, values } = within(unindexed("path"), roots);
  const counted = new Set<string>();
  let total = 0;
  for (let before = Number.MAX_SAFE_INTEGER; ; await pace()) {
    const rows = await sql.all<{ seq: number; id: string; time: number; size: number }>(
      `SELECT seq, id, time, length(steps) AS size FROM changes
        WHERE phase IS NULL AND seq < ? AND ${text} ORDER BY seq DESC LIMIT ${BATCH}`,
      [before, ...values],
    );
    if (rows.length === 0) return;
    const ids = rows.map((row) => row.id);
    const added = new Map<string, number>();
    const kept = await sql.all<{ id: string; hash: string; size: number }>(
      `SELECT id, hash, size FROM kept JOIN changes ON id = change_id WHERE ${oneOf("id", ids).text} ORDER BY seq DESC`,
      ids,
    );
    for (const { id, hash, size } of kept) {
      if (!counted.has(hash)) added.set(id, (added.get(id) ?? 0) + size);
      counted.add(hash);
    }
    const expired: string[] = [];
    for (const { seq, id, time, size } of rows) {
      const newest = total === 0;
      total += CHANGE_OVERHEAD + size + (added.get(id) ?? 0);
      if ((total > maxSize && !newest) || time < Date.now() - maxAge) expired.push(id);
      before = seq;
    }
    if (expired.length > 0) await forgetChanges(sql, expired);
  }
}

/** Drops the released contents that no change keeps. No change may be under way, as it could be about to. */
export async function dropReleased(store: Session, wait: LockWait = { timeoutMs: DROP_WAIT_MS }): Promise<void> {
  while (await store.sql.get("SELECT 1 AS found FROM released LIMIT 1")) {
    await store.locked([EVERYTHING], wait, async ({ sql, contents }) => {
      const rows = await sql.all<{ hash: string; keeper: string | null }>(
        `SELECT hash, (SELECT change_id FROM kept WHERE kept.hash = released.hash LIMIT 1) AS keeper
          FROM released LIMIT ${BATCH}`,
      );
      await contents.drop(rows.filter((row) => row.keeper === null).map((row) => row.hash));
      const hashes = rows.map((row) => row.hash);
      await sql.run(`DELETE FROM released WHERE ${oneOf("hash", hashes).text}`, hashes);
    });
    await pace();
  }
}

export async function pruneAudit(sql: Sql, roots: readonly string[], { maxSize, maxAge }: Bounds): Promise<void> {
  const { text, values } = within(unindexed("place"), roots);
  const oldest = (await sql.get<{ seq: number | null }>("SELECT min(seq) AS seq FROM audit"))?.seq ?? 0;
  let keepFrom = await firstSeqSince(sql, Date.now() - maxAge);
  let room = maxSize;
  for (let end = (await lastAuditSeq(sql)) + 1; end > Math.max(keepFrom, oldest); end -= AUDIT_WINDOW) {
    const window = `FROM audit WHERE seq >= ? AND seq < ? AND ${text}`;
    const bounds = [end - AUDIT_WINDOW, end, ...values];
    const sum = await sql.get<{ size: number | null }>(`SELECT CAST(sum(size) AS BIGINT) AS size ${window}`, bounds);
    if ((sum?.size ?? 0) <= room) {
      room -= sum?.size ?? 0;
    } else {
      const rows = await sql.all<{ seq: number; size: number }>(`SELECT seq, size ${window} ORDER BY seq DESC`, bounds);
      for (const { seq, size } of rows) {
        room -= size;
        if (room < 0) keepFrom = Math.max(keepFrom, seq + 1);
      }
    }
    await pace();
  }
  for (let start = oldest; start < keepFrom; start += AUDIT_WINDOW) {
    const bounds = [start, Math.min(start + AUDIT_WINDOW, keepFrom), ...values];
    await sql.run(`DELETE FROM audit WHERE seq >= ? AND seq < ? AND ${text}`, bounds);
    await pace();
  }
}

/** Keeps at most `maxRows` of what conversations have read, none older than `maxAge`. */
export async function pruneReadings(
  sql: Sql,
  roots: readonly string[],
  maxAge: number,
  maxRows: number,
): Promise<void> {
  const { text, values } = within("path", roots);
  const overflow = await sql.get<{ time: number }>(
    `SELECT time FROM readings WHERE ${text} ORDER BY time DESC LIMIT 1 OFFSET ?`,
    [...values, maxRows],
  );
  const cutoff = Math.max(Date.now() - maxAge, overflow?.time ?? 0);
  await sql.run(`DELETE FROM readings WHERE time <= ? AND ${text}`, [cutoff, ...values]);
}

/** Forgets who changed a file long ago, except for the agents whose quota needs it. */
export function pruneOwners(sql: Sql, roots: readonly string[], maxAge: number, except: string[]): Promise<void> {
  const { text, values } = within("path", roots);
  const spared = oneOf("agent", except);
  const bounds = [Date.now() - maxAge, ...values, ...except];
  return sql.run(`DELETE FROM owners WHERE time < ? AND ${text} AND NOT ${spared.text}`, bounds);
}
