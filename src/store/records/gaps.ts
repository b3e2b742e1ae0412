// What is left of a change that history has let go: enough to say that it is missing, and why.
import { ancestorsOf } from "../paths.js";
import type { Sql } from "../store.js";
import type { ChangeQuery } from "./changes.js";
import { allOf, anyOf, type Clause, given, oneOf, within } from "./where.js";

export type GapCause = "history.maxSize" | "history.maxAge";

/** Changes that were asked for, and that history has let go. */
export interface Gap {
  changes: number;
  /** When the newest of them was made, in ISO 8601. */
  until: string;
  /** The limits that they went for. */
  causes: GapCause[];
}

export interface GapQuery extends ChangeQuery {
  id?: string | undefined;
  /** Passes over the changes that were already undone. */
  standing?: boolean | undefined;
  exceptAgent?: string | undefined;
}

/** Past this many, the older half are folded into a row for each agent and each conversation that is still in history. */
const MOST_GAPS = 50_000;
const COLUMNS = "id, time, agent, conversation, turn, path, target, cause, undone, changes";

export async function findGap(sql: Sql, query: GapQuery): Promise<Gap | undefined> {
  const touching = (paths: readonly string[]): Clause =>
    anyOf(...["path", "target"].flatMap((end) => [within(end, paths), oneOf(end, paths.flatMap(ancestorsOf))]));
  const { text, values } = allOf(
    touching(query.roots),
    query.path === undefined ? undefined : touching([query.path]),
    given("id = ?", query.id),
    given("agent = ?", query.agent),
    given("agent <> ?", query.exceptAgent),
    given("conversation = ?", query.conversation),
    given("turn = ?", query.turn),
    given("time >= ?", query.since),
    given("undone = ?", query.standing ? 0 : undefined),
  );
  const rows = await sql.all<{ cause: GapCause; changes: number; time: number }>(
    `SELECT cause, CAST(sum(changes) AS BIGINT) AS changes, max(time) AS time FROM gaps
      WHERE ${text} GROUP BY cause ORDER BY cause DESC`,
    values,
  );
  if (rows.length === 0) return undefined;
  return {
    changes: rows.reduce((sum, row) => sum + row.changes, 0),
    until: new Date(Math.max(...rows.map((row) => row.time))).toISOString(),
    causes: rows.map((row) => row.cause),
  };
}

export function addGaps(sql: Sql, ids: readonly string[], cause: GapCause): Promise<void> {
  const { text, values } = oneOf("id", ids);
  return sql.run(
    `INSERT INTO gaps (${COLUMNS})
      SELECT id, time, agent, conversation, turn, path, target, ?, CASE WHEN undone_by IS NULL THEN 0 ELSE 1 END, 1
      FROM changes LEFT JOIN notes ON change_id = id WHERE ${text}`,
    [cause, ...values],
  );
}

export function forgetGapsIn(sql: Sql, folder: string): Promise<void> {
  const { text, values } = allOf(within("path", [folder]), within("coalesce(target, path)", [folder]));
  return sql.run(`DELETE FROM gaps WHERE ${text}`, values);
}

/** A folded row is about the whole root, so it may tell of a gap that one file does not have. */
export async function foldGaps(sql: Sql, root: string, { text, values }: Clause, most = MOST_GAPS): Promise<void> {
  const nth = (offset: number): Promise<{ time: number } | undefined> =>
    sql.get(`SELECT time FROM gaps WHERE ${text} ORDER BY time DESC LIMIT 1 OFFSET ?`, [...values, offset]);
  const cutoff = (await nth(most)) && (await nth(Math.floor(most / 2)));
  if (!cutoff) return;
  const old = `FROM gaps WHERE time <= ? AND ${text}`;
  await sql.transaction(async (sql) => {
    const groups = await sql.all<
      Record<"agent" | "live" | "cause", string> & Record<"time" | "undone" | "changes", number>
    >(
      `SELECT agent, cause, undone, max(time) AS time, CAST(sum(changes) AS BIGINT) AS changes,
          coalesce((SELECT conversation FROM changes WHERE changes.conversation = gaps.conversation LIMIT 1), '') AS live
        ${old} GROUP BY agent, cause, undone, live`,
      [cutoff.time, ...values],
    );
    await sql.run(`DELETE ${old}`, [cutoff.time, ...values]);
    for (const { time, agent, live, cause, undone, changes } of groups) {
      const row = [time, agent, live, root, cause, undone, changes];
      await sql.run(`INSERT INTO gaps (${COLUMNS}) VALUES (NULL, ?, ?, ?, NULL, ?, NULL, ?, ?, ?)`, row);
    }
  });
}
