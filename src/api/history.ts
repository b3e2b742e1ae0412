// What a person or a program may ask of history, checked and put in the workspace's terms.
import { basename, dirname, join } from "node:path";
import { resolvePath } from "../config/settings.js";
import { PinfoldError } from "../errors.js";
import type { Op, Status } from "../store/records/audit.js";
import type { Change } from "../store/records/changes.js";
import type { Caller } from "../workspace/call.js";
import {
  type ChangeFilter,
  requireChange,
  requireMatch,
  tellGap,
  visibleChanges,
} from "../workspace/history/changes.js";
import type { Effect } from "../workspace/history/diff/net.js";
import type { Rehearsal } from "../workspace/history/place.js";
import type { RestoreReport } from "../workspace/history/restore.js";
import { type Selection, selectChanges } from "../workspace/history/undo/select.js";
import type { UndoOptions } from "../workspace/history/undo/series.js";
import { checkKeys, type Since, toRecordedPath, toTime } from "./filters.js";

export interface ActivityQuery {
  agent?: string | undefined;
  op?: Op | undefined;
  status?: Status | undefined;
  /** A file, or a folder with all that is in it. */
  path?: string | undefined;
  since?: Since | undefined;
  /** Goes on with new entries until this aborts. */
  follow?: AbortSignal | undefined;
}

export interface HistoryQuery {
  agent?: string | undefined;
  conversation?: string | undefined;
  turn?: string | undefined;
  /** A file, or a folder with all that is in it. */
  path?: string | undefined;
  since?: Since | undefined;
}

export interface UndoQuery extends HistoryQuery, UndoOptions {
  changeId?: string | undefined;
  /** Only reports what would be reverted. */
  dryRun?: boolean | undefined;
}

export interface RestoreQuery {
  /** A file or a folder. */
  path: string;
  /** A change's id, or a time. */
  before: Since;
  /** A free path to put it at instead. */
  to?: string | undefined;
  /** Only reports what would change. */
  dryRun?: boolean | undefined;
}

export const HISTORY_KEYS = ["agent", "conversation", "turn", "path", "since"];

export async function toFilter(operator: Caller, query: HistoryQuery): Promise<ChangeFilter> {
  const { agent, conversation, turn, path, since } = query;
  operator.workspace.checkOpen();
  return {
    agent,
    conversation,
    turn,
    path: path === undefined ? path : await toChangedPath(operator, path),
    since: toTime(since),
  };
}

/** A link means what it points to, unless history has a change to the link itself. */
async function toChangedPath(operator: Caller, path: string): Promise<string> {
  const { workspace } = operator;
  const absolute = resolvePath(path, workspace.roots[0]);
  const real = (await toRecordedPath(workspace, path)) ?? absolute;
  const own = join(await workspace.store.files.realPath(dirname(absolute)), basename(absolute));
  if (own === real) return real;
  for await (const { action } of visibleChanges(operator, { path: own })) if (action !== "move") return own;
  return real;
}

export async function selectForUndo(operator: Caller, query: UndoQuery): Promise<Selection> {
  checkKeys(query, [...HISTORY_KEYS, "changeId", "dryRun", "force", "merge"]);
  // A change that was never made has no id, and leaving the id out would pick other changes.
  const lacking = (["changeId", "turn"] as const).find((key) => key in query && typeof query[key] !== "string");
  if (lacking) {
    throw new PinfoldError(
      "invalid",
      `${lacking} is ${query[lacking]}, so nothing was undone. Give an id, or leave it out.`,
    );
  }
  const selection = await selectChanges(operator, await toFilter(operator, query), query.changeId);
  if (selection.targets.length === 0 && !selection.gap) await requireTurn(operator, query.turn);
  return selection;
}

async function requireTurn(operator: Caller, turn: string | undefined): Promise<void> {
  if (turn === undefined || !(await visibleChanges(operator, { turn }).next()).done) return;
  throw new PinfoldError(
    "not_found",
    `There is no change or turn "${turn}" under these roots. List the history for ids.`,
  );
}

/** The net effect of the changes that match, undone or not. */
export async function effectAsked(
  operator: Caller,
  query: HistoryQuery,
  changeId?: string,
): Promise<Effect & { gap: string | undefined }> {
  const filter = await toFilter(operator, query);
  const changes: Change[] = [];
  if (changeId !== undefined) changes.push(await requireMatch(operator, changeId, filter));
  else for await (const change of visibleChanges(operator, filter)) changes.push(change);
  const gap = changeId === undefined ? await tellGap(operator, filter) : undefined;
  if (changes.length === 0 && !gap) await requireTurn(operator, query.turn);
  const { netEffect } = await import("../workspace/history/diff/net.js");
  return { ...(await netEffect(operator, changes, filter.path)), gap };
}

export async function diffAsked(operator: Caller, query: string | HistoryQuery): Promise<string> {
  operator.workspace.checkOpen();
  if (typeof query === "string") {
    const { diffOf } = await import("../workspace/history/diff/steps.js");
    return diffOf(operator, await requireChange(operator, query));
  }
  checkKeys(query, HISTORY_KEYS);
  const { files, notes, gap } = await effectAsked(operator, query);
  const { patchOf } = await import("../workspace/history/diff/patch.js");
  let patch = "";
  for await (const piece of patchOf(operator.workspace, { files, notes: gap ? [gap, ...notes] : notes }, "utf-8"))
    patch += piece;
  return patch;
}

export async function restoreAsked(
  operator: Caller,
  query: RestoreQuery,
  onRehearsed?: Rehearsal["onRehearsed"],
): Promise<RestoreReport> {
  operator.workspace.checkOpen();
  checkKeys(query, ["path", "before", "to", "dryRun"]);
  const { path, before, to, dryRun } = query;
  const moment = isChangeId(before) ? before : toTime(before ?? undefined);
  if (!path || moment === undefined || to === "") {
    throw new PinfoldError("invalid", "A restore takes a path, and in `before` a change's id or a time.");
  }
  const { restore } = await import("../workspace/history/restore.js");
  const target = await toRecordedPath(operator.workspace, to);
  return restore(operator, {
    path: await toChangedPath(operator, path),
    before: moment,
    to: target,
    dryRun,
    onRehearsed,
  });
}

export function isChangeId(value: unknown): value is string {
  return typeof value === "string" && /^c[0-9a-f]+$/.test(value);
}
