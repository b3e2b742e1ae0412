// Sums over the audit log, in slices short enough not to hold up other calls.
import { pace } from "../../threads/pace.js";
import type { Sql } from "../store.js";
import {
  type AuditQuery,
  areFew,
  conditionsOf,
  firstSeqSince,
  lastAuditSeq,
  placedIn,
  type Status,
  TIME_SLACK_MS,
} from "./audit.js";
import { allOf } from "./where.js";

export interface TallyQuery extends Omit<AuditQuery, "limit" | "newestFirst" | "since"> {
  /** Where the first step starts. */
  since: number;
  stepMs: number;
}

/** How many calls of the step that starts at `time` ended with `status`. */
export interface Count {
  time: number;
  status: Status;
  calls: number;
}

export interface Tally {
  /** A step and status can occur more than once. */
  counts: Count[];
  /** The newest entry that was looked at. Given as `after`, it gets the counts of later ones. */
  upTo: number;
}

const SLICE = 10_000;

export async function tallyAudit(sql: Sql, query: TallyQuery, signal?: AbortSignal): Promise<Tally> {
  const { since, stepMs } = query;
  const { places, wanted } = conditionsOf(query);
  const upTo = await lastAuditSeq(sql);
  const first = query.after ?? (await firstSeqSince(sql, since - TIME_SLACK_MS)) - 1;
  const isSparse = upTo - first > SLICE && (await areFew(sql, places));
  const where = allOf(wanted, placedIn(places, isSparse));
  const slice = isSparse ? upTo - first : SLICE;
  const counts: Count[] = [];
  for (let after = first; after < upTo; after += slice) {
    await pace(signal);
    const rows = await sql.all<{ step: number; status: Status; calls: number }>(
      `SELECT (time - CAST(? AS BIGINT)) / CAST(? AS BIGINT) AS step, status, count(*) AS calls FROM audit
        WHERE seq > ? AND seq <= ? AND ${where.text} GROUP BY 1, 2`,
      [since, stepMs, after, Math.min(after + slice, upTo), ...where.values],
    );
    counts.push(...rows.map(({ step, status, calls }) => ({ time: since + step * stepMs, status, calls })));
  }
  return { counts, upTo };
}

/** The agents in the whole log, in order. Each costs one look at an index, however many entries it has. */
export async function* auditedAgents(sql: Sql): AsyncGenerator<string> {
  for (let last = ""; ; ) {
    const row = await sql.get<{ agent: string }>("SELECT agent FROM audit WHERE agent > ? ORDER BY agent LIMIT 1", [
      last,
    ]);
    if (!row) return;
    yield row.agent;
    last = row.agent;
  }
}
