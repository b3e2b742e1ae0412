// What is remembered about files lasts as long as their history.
import type { Sql } from "../../store.js";
import { oneOf } from "../where.js";
import type { Pool } from "./limits.js";

/** Keeps at most `maxRows` of what conversations have read. */
export async function pruneReadings(sql: Sql, pool: Pool, maxRows: number): Promise<void> {
  const { text, values } = pool.holds("path");
  const overflow = await sql.get<{ time: number }>(
    `SELECT time FROM readings WHERE ${text} ORDER BY time DESC LIMIT 1 OFFSET ?`,
    [...values, maxRows],
  );
  const cutoff = Math.max(cutoffOf(pool), overflow?.time ?? 0);
  await sql.run(`DELETE FROM readings WHERE time <= ? AND ${text}`, [cutoff, ...values]);
}

/** Forgets who changed a file long ago, except for the agents whose quota needs it. */
export function pruneOwners(sql: Sql, pool: Pool, except: string[]): Promise<void> {
  const { text, values } = pool.holds("path");
  const spared = oneOf("agent", except);
  const bounds = [cutoffOf(pool), ...values, ...spared.values];
  return sql.run(`DELETE FROM owners WHERE time < ? AND ${text} AND NOT ${spared.text}`, bounds);
}

function cutoffOf({ limits }: Pool): number {
  return Math.max(0, Date.now() - (limits["history.maxAge"] ?? Infinity));
}
