import { pace } from "../../../threads/pace.js";
import type { Sql } from "../../store.js";
import { firstSeqSince, lastAuditSeq } from "../audit.js";
import { unindexed } from "../where.js";
import type { Pool } from "./limits.js";

const AUDIT_WINDOW = 5000;

export async function pruneAudit(sql: Sql, pool: Pool): Promise<void> {
  const { "audit.maxSize": maxSize = Infinity, "audit.maxAge": maxAge = Infinity } = pool.limits;
  if (maxSize === Infinity && maxAge === Infinity) return;
  const { text, values } = pool.holds(unindexed("place"));
  const oldest = (await sql.get<{ seq: number | null }>("SELECT min(seq) AS seq FROM audit"))?.seq ?? 0;
  const cutoff = Math.max(0, Date.now() - maxAge);
  const youngFrom = await firstSeqSince(sql, cutoff);
  let [room, fitFrom] = [maxSize, 0];
  for (let end = (await lastAuditSeq(sql)) + 1; end > Math.max(fitFrom, oldest); end -= AUDIT_WINDOW) {
    const window = `FROM audit WHERE seq >= ? AND seq < ? AND ${text}`;
    const bounds = [end - AUDIT_WINDOW, end, ...values];
    const sum = await sql.get<{ size: number | null }>(`SELECT CAST(sum(size) AS BIGINT) AS size ${window}`, bounds);
    if ((sum?.size ?? 0) <= room) {
      room -= sum?.size ?? 0;
    } else {
      const rows = await sql.all<{ seq: number; size: number }>(`SELECT seq, size ${window} ORDER BY seq DESC`, bounds);
      for (const { seq, size } of rows) {
        room -= size;
        if (room < 0) fitFrom = Math.max(fitFrom, seq + 1);
      }
    }
    await pace();
  }
  for (let start = oldest; start < Math.max(youngFrom, fitFrom); start += AUDIT_WINDOW) {
    // Numbers follow the clock only nearly, and not at all where it was put back.
    const expired = `seq >= ? AND seq < ? AND ${text} AND (time < ? OR seq < ?)`;
    const bounds = [start, start + AUDIT_WINDOW, ...values, cutoff, fitFrom];
    await sql.transaction(async (sql) => {
      await sql.run(`DELETE FROM shown WHERE entry IN (SELECT seq FROM audit WHERE ${expired})`, bounds);
      await sql.run(`DELETE FROM audit WHERE ${expired}`, bounds);
    });
    await pace();
  }
}
