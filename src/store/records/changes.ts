import { noteLitter } from "../archive/collect.js";
import { ancestorsOf } from "../paths.js";
import type { Sql } from "../store.js";
import type { Op } from "./audit.js";
import { fromJson, isVeiled, keyWanted, plainText, storedHash, storedText, toJson } from "./hashes.js";
import { type Content, contentsOf, type Step } from "./steps.js";
import { allOf, anyOf, type Clause, given, insertRows, oneOf, unindexed, within } from "./where.js";

export type Action = "create" | "edit" | "append" | "move" | "copy" | "delete" | "undo" | "restore" | "record";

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
  /** The prompt's work, run or recording that it is part of. */
  turn?: string;
  /** The first line of that prompt. */
  prompt?: string;
  /** The command line that made it. */
  label?: string;
  /** What it removed, replaced or moved that was not recorded. */
  unkept?: Unkept[];
}

export interface Unkept {
  path: string;
  /** Where it was moved to. If it was not, it cannot be brought back. */
  to?: string;
  /** It was recorded until it became ignored, and the change's steps remove it as it was then. */
  isStale?: boolean;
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
  turn?: string | undefined;
  since?: number | undefined;
}

interface ChangeRow extends Pick<Change, "id" | "agent" | "conversation" | "tool" | "op" | "action" | "path"> {
  seq: number;
  time: number;
  target: string | null;
  undoes: string | null;
  undone_by: string | null;
  turn: string | null;
  prompt: string | null;
  label: string | null;
  unkept: string | null;
}

const SUMMARY =
  "seq, id, time, agent, conversation, tool, op, action, path, target, undoes, undone_by, turn, prompt, label, unkept";
const NOTED = "changes LEFT JOIN notes ON change_id = id";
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
    const rows = Array.from(kept, ({ hash, size }) => [id, storedHash(sql, hash), size]);
    await insertRows(sql, "kept (change_id, hash, size)", rows);
    const { turn, prompt, label, unkept } = change;
    const texts = [prompt, label].map((text) => text && storedText(sql, text));
    const notes = [turn, ...texts, unkept?.length ? JSON.stringify(unkept) : null].map((note) => note || null);
    if (notes.some(Boolean)) await insertRows(sql, "notes (change_id, turn, prompt, label, unkept)", [[id, ...notes]]);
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

/** Finishes an intent as a change of only these steps. It no longer counts as the undo of another. */
export function cutDown(sql: Sql, id: string, steps: readonly Step[]): Promise<void> {
  return sql.run("UPDATE changes SET phase = NULL, undoes = NULL, steps = ? WHERE id = ?", [toJson(sql, steps), id]);
}

export async function markDone(sql: Sql, change: Change): Promise<void> {
  await sql.run("UPDATE changes SET phase = NULL WHERE id = ?", [change.id]);
  // Undoing an undo brings back what that one reverted, and so on down the chain, turn by turn. An undo of only a part
  // has that part as its path, and marks nothing.
  let undoer: Pick<Change, "id" | "undoes"> | undefined = change;
  for (let inForce = true; undoer?.undoes; inForce = !inForce) {
    undoer = await sql.get(
      `UPDATE changes SET undone_by = ? WHERE id = ?
        AND (SELECT path FROM changes WHERE id = ?) IN (path, CASE action WHEN 'copy' THEN target END)
        RETURNING id, undoes`,
      [inForce ? undoer.id : null, undoer.undoes, undoer.id],
    );
  }
}

/** The paths at which a change that still stands has been undone in part. */
export async function undoneParts(sql: Sql, id: string): Promise<string[]> {
  const rows = await sql.all<{ path: string }>(
    `SELECT path FROM changes
      WHERE seq > (SELECT seq FROM changes WHERE id = ?) AND undoes = ? AND undone_by IS NULL AND phase IS NULL`,
    [id, id],
  );
  return rows.map((row) => row.path);
}

/** Removes changes from the records. Their contents are dropped later, if nothing else keeps them. */
export function forgetChanges(sql: Sql, ids: readonly string[]): Promise<void> {
  const { text, values } = oneOf("change_id", ids);
  return sql.transaction(async (sql) => {
    await sql.run(
      `INSERT INTO released SELECT DISTINCT hash FROM kept
        WHERE ${text} AND EXISTS (SELECT 1 FROM contents WHERE contents.hash = kept.hash) ON CONFLICT DO NOTHING`,
      values,
    );
    await noteLitter(sql);
    for (const table of ["kept", "notes"]) await sql.run(`DELETE FROM ${table} WHERE ${text}`, values);
    await sql.run(`DELETE FROM changes WHERE ${oneOf("id", ids).text}`, values);
  });
}

/**
 * A change with its steps. One that is still an intent has a `phase`. Without the key to its hashes it is refused, since
 * every file would seem to have changed, unless only its paths are wanted.
 */
export async function loadChange(
  sql: Sql,
  id: string,
  { pathsOnly = false } = {},
): Promise<(ChangeDetail & { phase?: number }) | undefined> {
  const row = await sql.get<ChangeRow & { locks: string; steps: string; phase: number | null }>(
    `SELECT ${SUMMARY}, locks, steps, phase FROM ${NOTED} WHERE id = ?`,
    [id],
  );
  if (!row) return undefined;
  const steps = fromJson<Step[]>(sql, row.steps);
  if (!pathsOnly && steps.some((step) => contentsOf(step).some(({ hash }) => isVeiled(hash)))) {
    throw keyWanted(sql, `Change ${id}`);
  }
  const detail = { ...toChange(sql, row), locks: JSON.parse(row.locks), steps };
  return row.phase === null ? detail : { ...detail, phase: row.phase };
}

export async function keptBy(sql: Sql, id: string): Promise<Content[]> {
  const rows = await sql.all<Content>("SELECT hash, size FROM kept WHERE change_id = ?", [id]);
  return rows.map(({ hash, size }) => ({ hash: sql.veil?.reveal(hash) ?? hash, size }));
}

/** Finished changes, newest first. */
export async function* findChanges(sql: Sql, query: ChangeQuery): AsyncGenerator<Change> {
  const where = allOf(
    anyOf(within(unindexed("path"), query.roots), within(unindexed("target"), query.roots)),
    query.path === undefined ? undefined : concerning(query.path),
    given("agent = ?", query.agent),
    query.conversation === undefined ? undefined : partOf(query.conversation),
    given("turn = ?", query.turn),
    given("time >= ?", query.since),
  );
  for (let before = Number.MAX_SAFE_INTEGER; ; ) {
    const rows = await sql.all<ChangeRow>(
      `SELECT ${SUMMARY} FROM ${NOTED} WHERE phase IS NULL AND seq < ? AND ${where.text} ORDER BY seq DESC LIMIT ${PAGE}`,
      [before, ...where.values],
    );
    yield* rows.map((row) => toChange(sql, row));
    const last = rows[PAGE - 1];
    if (!last) return;
    before = last.seq;
  }
}

/** A change that has joined a client's session is still part of the conversation that it was made in. */
function partOf(conversation: string): Clause {
  const text = `seq IN (SELECT seq FROM changes WHERE conversation = ? UNION ALL SELECT seq FROM ${NOTED} WHERE made_in = ?)`;
  return { text, values: [conversation, conversation] };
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

export function endsOfUnkept(unkept: readonly Unkept[] = []): string[] {
  return unkept.flatMap(({ path, to }) => (to === undefined ? [path] : [path, to]));
}

export function summaryOf({ steps, locks, ...change }: ChangeDetail): Change {
  return change;
}

function toChange(sql: Sql, row: ChangeRow): Change {
  const { id, agent, conversation, tool, op, action, path } = row;
  const [prompt, label] = [row.prompt, row.label].map((text) => text && plainText(sql, text));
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
    ...(row.turn !== null && { turn: row.turn }),
    ...(prompt && { prompt }),
    ...(label && { label }),
    ...(row.unkept !== null && { unkept: JSON.parse(row.unkept) }),
  };
}
