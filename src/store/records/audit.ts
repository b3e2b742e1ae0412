import { isWithin } from "../paths.js";
import type { Sql } from "../store.js";
import { MAX_INDEXED_BYTES } from "./schema.js";
import { allOf, anyOf, type Clause, given, insertRows, unindexed, within } from "./where.js";

export const OPS = ["read", "write", "move", "delete", "list", "search", "undo", "fetch", "call"] as const;
export const STATUSES = ["ok", "denied", "not_found", "conflict", "limited", "error"] as const;
export type Op = (typeof OPS)[number];
export type Status = (typeof STATUSES)[number];

/** One call, as the audit log has it. It never holds file content. */
export interface AuditEntry {
  /** ISO 8601. */
  time: string;
  agent: string;
  conversation: string;
  tool: string;
  op: Op;
  /** A real path or a URL, or `null` for a call that concerns neither. */
  path: string | null;
  status: Status;
  ms: number;
  /** Where a move or a copy went. */
  to?: string;
  bytes?: number;
  changeId?: string;
  message?: string;
}

export interface AuditQuery {
  roots: readonly string[];
  agent?: string | undefined;
  op?: Op | undefined;
  status?: Status | undefined;
  /** A file, or a folder with all that is in it. */
  path?: string | undefined;
  since?: number | undefined;
  /** Entries are numbered as they are written. A page goes on from, and excludes, this number. */
  after?: number | undefined;
  newestFirst?: boolean | undefined;
  limit: number;
}

interface AuditRow extends Pick<AuditEntry, "agent" | "conversation" | "tool" | "op" | "path" | "status"> {
  seq: number;
  time: number;
  micros: number;
  target: string | null;
  bytes: number | null;
  change_id: string | null;
  message: string | null;
}

/** What a row and its index entries take beyond their text. */
const ROW_OVERHEAD = 100;
/** Up to this many entries of one place are found by the index and sorted. More are met sooner in a scan. */
const FEW = 20_000;
/** Processes take the time a moment before they write, so times are only nearly in order. */
export const TIME_SLACK_MS = 60_000;

/**
 * Returns the entry's size. An entry belongs to its path if that is under `roots`, and else to the first root. It is also
 * found by where a move or a copy went, and by the files whose lines the call has `shown`.
 */
export async function addAuditEntry(
  sql: Sql,
  entry: AuditEntry,
  roots: readonly string[],
  shown: readonly string[] = [],
): Promise<number> {
  const { agent, op, status, conversation, tool, path, to = null, changeId = null, message = null } = entry;
  const home = path && roots.some((root) => isWithin(path, root)) ? path : (roots[0] ?? "");
  const ends = [home, ...(to === null ? [] : [to]), ...shown];
  const [place = "", ...others] = ends.map((path) => Buffer.from(path).toString("utf8", 0, MAX_INDEXED_BYTES));
  const texts = [agent, op, status, place, conversation, tool, path, to, changeId, message];
  const size = ROW_OVERHEAD + place.length + texts.join("").length + 2 * others.join("").length;
  const insert = `INSERT INTO audit
    (agent, op, status, place, conversation, tool, path, target, change_id, message, time, size, micros, bytes)
    VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`;
  const values = [...texts, Date.parse(entry.time), size, Math.round(entry.ms * 1000), entry.bytes ?? null];
  if (others.length === 0) await sql.run(insert, values);
  else {
    await sql.transaction(async (sql) => {
      const { seq = 0 } = (await sql.get<{ seq: number }>(`${insert} RETURNING seq`, values)) ?? {};
      await insertRows(
        sql,
        "shown (entry, path)",
        others.map((other) => [seq, other]),
      );
    });
  }
  return size;
}

/** The places that a query's entries belong to, and what else it asks of them. */
export function conditionsOf(query: Omit<AuditQuery, "limit">): { places: readonly string[]; wanted: Clause } {
  const { roots, path } = query;
  const inRoots = path !== undefined && roots.some((root) => isWithin(path, root));
  const wanted = allOf(
    given("agent = ?", query.agent),
    given("op = ?", query.op),
    given(query.status === "ok" ? "status = ?" : "status <> 'ok' AND status = ?", query.status),
    path === undefined || inRoots ? undefined : within("path", [path]),
    given("time >= ?", query.since),
  );
  return { places: inRoots ? [path] : roots, wanted };
}

export async function findAuditEntries(sql: Sql, query: AuditQuery): Promise<{ seq: number; entry: AuditEntry }[]> {
  const { since } = query;
  const { places, wanted } = conditionsOf(query);
  const filters = allOf(
    wanted,
    given("seq >= ?", since === undefined ? undefined : await firstSeqSince(sql, since - TIME_SLACK_MS)),
    given(query.newestFirst ? "seq < ?" : "seq > ?", query.after),
    given("seq <= ?", await lastAuditSeq(sql)),
  );
  const where = allOf(placedIn(places, await areFew(sql, places)), filters);
  const rows = await sql.all<AuditRow>(
    `SELECT * FROM audit WHERE ${where.text} ORDER BY seq ${query.newestFirst ? "DESC" : "ASC"} LIMIT ?`,
    [...where.values, query.limit],
  );
  return rows.map((row) => ({ seq: row.seq, entry: toEntry(row) }));
}

/** The number of the newest entry. No entry with a lower one will appear later, so a follower misses none. */
export async function lastAuditSeq(sql: Sql): Promise<number> {
  const newest = await sql.get<{ seq: number | null }>("SELECT max(seq) AS seq FROM audit");
  await sql.awaitWriters("audit");
  return newest?.seq ?? 0;
}

/** The entries of these places: found by the index if they are few, and else met in a scan. */
export function placedIn(places: readonly string[], byIndex: boolean): Clause {
  const [own, shown] = [within("place", places), within("path", places)];
  const showing = `SELECT entry FROM shown WHERE ${shown.text}`;
  if (byIndex) {
    const text = `seq IN (SELECT seq FROM audit WHERE ${own.text} UNION ALL ${showing})`;
    return { text, values: [...own.values, ...shown.values] };
  }
  const hasShown = { text: `EXISTS (${showing} AND entry = seq)`, values: shown.values };
  return anyOf(within(unindexed("place"), places), hasShown);
}

export async function areFew(sql: Sql, places: readonly string[]): Promise<boolean> {
  const { text, values } = within("place", places);
  return !(await sql.get(`SELECT 1 AS found FROM audit WHERE ${text} LIMIT 1 OFFSET ${FEW}`, values));
}

/** A binary search, which spares every call the upkeep of an index on time. */
export async function firstSeqSince(sql: Sql, time: number): Promise<number> {
  let low = 0;
  let high = (await lastAuditSeq(sql)) + 1;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    const row = await sql.get<AuditRow>("SELECT seq, time FROM audit WHERE seq >= ? ORDER BY seq LIMIT 1", [middle]);
    if (row && row.time < time) low = row.seq + 1;
    else high = middle;
  }
  return low;
}

function toEntry(row: AuditRow): AuditEntry {
  const { agent, conversation, tool, op, path, status } = row;
  return {
    time: new Date(row.time).toISOString(),
    agent,
    conversation,
    tool,
    op,
    path,
    status,
    ms: row.micros / 1000,
    ...(row.target !== null && { to: row.target }),
    ...(row.bytes !== null && { bytes: row.bytes }),
    ...(row.change_id !== null && { changeId: row.change_id }),
    ...(row.message !== null && { message: row.message }),
  };
}
