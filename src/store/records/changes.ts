import { ancestorsOf } from "../paths.js";
import type { Sql } from "../store.js";
import type { Op } from "./audit.js";
import { fromJson, storedHash, toJson } from "./hashes.js";
import type { Content, Step } from "./steps.js";
import { allOf, anyOf, type Clause, given, oneOf, unindexed, within } from "./where.js";

export type Action = "create" | "edit" | "append" | "move" | "copy" | "delete" | "undo";

/** One change, as history has it. */
export interface Change {
  id: string;
  /** ISO 8601. */
  time: string;
  agent: string;
  conversation: string;
  tool: string;
  op: Op;
  action: Action;
  path: string;
  /** Where a move or a copy went. */
  to?: string;
  /** The change that this one reverted. */
  undoes?: string;
  /** The change that reverted this one. */
  undoneBy?: string;
}

export interface ChangeDetail extends Change {
  /** The paths that were locked for it, which cover all its steps but the making of parent folders. */
  locks: string[];
  steps: Step[];
}

/** A change that is under way, or that a crash interrupted. */
export interface Intent {
  id: string;
  locks: string[];
  /** The last run of steps that may have begun. */
  phase: number;
}

export interface ChangeQuery {
  roots: readonly string[];
  /** Changes to this path, to what is in it, or to a folder that holds it. */
  path?: string | undefined;
  agent?: string | undefined;
  conversation?: string | undefined;
  since?: number | undefined;
}

interface ChangeRow extends Pick<Change, "id" | "agent" | "conversation" | "tool" | "op" | "action" | "path"> {
  seq: number;
  time: number;
  target: string | null;
  undoes: string | null;
  undone_by: string | null;
}

const SUMMARY = "seq, id, time, agent, conversation, tool, op, action, path, target, undoes, undone_by";
const PAGE = 200;

export function addIntent(sql: Sql, change: ChangeDetail, kept: Iterable<Content>): Promise<void> {
  const { id, agent, conversation, tool, op, action, path, to = null, undoes = null } = change;
  const json = [JSON.stringify(change.locks), toJson(sql, change.steps)];
  return sql.transaction(async (sql) => {
    await sql.run(
      `INSERT INTO changes (id, time, agent, conversation, tool, op, action, path, target, undoes, locks, steps, phase)
        VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 0)`,
      [id, Date.parse(change.time), agent, conversation, tool, op, action, path, to, undoes, ...json],
    );
    for (const { hash, size } of kept) {
      await sql.run("INSERT INTO kept (change_id, hash, size) VALUES (?, ?, ?)", [id, storedHash(sql, hash), size]);
    }
  });
}

export async function listIntents(sql: Sql): Promise<Intent[]> {
  const rows = await sql.all<{ id: string; locks: string; phase: number }>(
    "SELECT id, locks, phase FROM changes WHERE phase IS NOT NULL",
  );
  return rows.map(({ id, locks, phase }) => ({ id, locks: JSON.parse(locks), phase }));
}

export function setPhase(sql: Sql, id: string, phase: number): Promise<void> {
  return sql.run("UPDATE changes SET phase = ? WHERE id = ?", [phase, id]);
}

export async function markDone(sql: Sql, change: Change): Promise<void> {
  await sql.run("UPDATE changes SET phase = NULL WHERE id = ?", [change.id]);
  // Undoing an undo brings back what that one reverted, and so on down the chain, turn by turn.
  let undoer: Change | undefined = change;
  for (let inForce = true; undoer?.undoes; inForce = !inForce) {
    await sql.run("UPDATE changes SET undone_by = ? WHERE id = ?", [inForce ? undoer.id : null, undoer.undoes]);
    undoer = await loadChange(sql, undoer.undoes);
  }
}

/** Removes changes from the records. Their contents are released, and dropped later if nothing else keeps them. */
export function forgetChanges(sql: Sql, ids: readonly string[]): Promise<void> {
  const changes = oneOf("id", ids);
  const kept = oneOf("change_id", ids);
  return sql.transaction(async (sql) => {
    await sql.run(`INSERT INTO released SELECT DISTINCT hash FROM kept WHERE ${kept.text} ON CONFLICT DO NOTHING`, ids);
    await sql.run(`DELETE FROM kept WHERE ${kept.text}`, ids);
    await sql.run(`DELETE FROM changes WHERE ${changes.text}`, ids);
  });
}

/** A change with its steps. One that is still an intent has a `phase`. */
export async function loadChange(sql: Sql, id: string): Promise<(ChangeDetail & { phase?: number }) | undefined> {
  const row = await sql.get<ChangeRow & { locks: string; steps: string; phase: number | null }>(
    "SELECT * FROM changes WHERE id = ?",
    [id],
  );
  if (!row) return undefined;
  const detail = { ...toChange(row), locks: JSON.parse(row.locks), steps: fromJson<Step[]>(sql, row.steps) };
  return row.phase === null ? detail : { ...detail, phase: row.phase };
}

/** Finished changes, newest first. */
export async function* findChanges(sql: Sql, query: ChangeQuery): AsyncGenerator<Change> {
  const where = allOf(
    anyOf(within(unindexed("path"), query.roots), within(unindexed("target"), query.roots)),
    query.path === undefined ? undefined : concerning(query.path),
    given("agent = ?", query.agent),
    given("conversation = ?", query.conversation),
    given("time >= ?", query.since),
  );
  for (let before = Number.MAX_SAFE_INTEGER; ; ) {
    const rows = await sql.all<ChangeRow>(
      `SELECT ${SUMMARY} FROM changes WHERE phase IS NULL AND seq < ? AND ${where.text} ORDER BY seq DESC LIMIT ${PAGE}`,
      [before, ...where.values],
    );
    yield* rows.map(toChange);
    const last = rows[PAGE - 1];
    if (!last) return;
    before = last.seq;
  }
}

function concerning(path: string): Clause {
  const holders = ancestorsOf(path);
  const { text, values } = anyOf(
    ...["path", "target"].flatMap((column) => [within(column, [path]), oneOf(column, holders)]),
  );
  return { text: `seq IN (SELECT seq FROM changes WHERE ${text})`, values };
}

/** How often the agent has rewritten the file since a time. */
export async function countWrites(sql: Sql, agent: string, path: string, since: number): Promise<number> {
  const row = await sql.get<{ writes: number }>(
    `SELECT
      (SELECT count(*) FROM changes WHERE path = ? AND time > ? AND agent = ? AND action IN ('create', 'edit')) +
      (SELECT count(*) FROM changes WHERE target = ? AND time > ? AND agent = ? AND action IN ('move', 'copy')) AS writes`,
    [path, since, agent, path, since, agent],
  );
  return row?.writes ?? 0;
}

export function summaryOf({ steps, locks, ...change }: ChangeDetail): Change {
  return change;
}

function toChange(row: ChangeRow): Change {
  const { id, agent, conversation, tool, op, action, path } = row;
  return {
    id,
    time: new Date(row.time).toISOString(),
    agent,
    conversation,
    tool,
    op,
    action,
    path,
    ...(row.target !== null && { to: row.target }),
    ...(row.undoes !== null && { undoes: row.undoes }),
    ...(row.undone_by !== null && { undoneBy: row.undone_by }),
  };
}
