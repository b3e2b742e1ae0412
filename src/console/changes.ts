// What there is to review: changes, turns, and their effect on the files.
import { effectAsked, type HistoryQuery } from "../api/history.js";
import type { WorkspaceHandle } from "../api/workspace.js";
import { PinfoldError } from "../errors.js";
import { isWithin } from "../store/paths.js";
import { type Change, loadChange, summaryOf } from "../store/records/changes.js";
import { pathsOf } from "../store/records/steps.js";
import { pace } from "../threads/pace.js";
import { requireChange } from "../workspace/history/changes.js";
import type { Effect } from "../workspace/history/diff/net.js";
import { diffOfFile } from "../workspace/history/diff/patch.js";
import { diffOf } from "../workspace/history/diff/steps.js";
import { type Turn, turnsOf } from "../workspace/history/turns.js";
import { stands, stepsLeft } from "../workspace/history/undo/select.js";
import type { ChangesPage, ChangeView, FilesView, FileView, TurnView } from "./views.js";

/** In one answer. Files past the first limit are only counted, and those past the second have no lines. */
const MOST = { files: 500, bytes: 8 << 20 };

/** `limit` counts a turn as one. */
export async function changesPage(
  workspace: WorkspaceHandle,
  query: HistoryQuery,
  limit: number,
): Promise<ChangesPage> {
  const page: ChangesPage = { changes: [], entries: [], more: false };
  const turns = new Set<string>();
  for await (const change of workspace.history(query)) {
    const { turn } = change;
    const isListed = turn === undefined ? await isUndoOfTurn(workspace, change) : turns.has(turn);
    if (!isListed && page.entries.length === limit) return { ...page, more: true };
    page.changes.push(change);
    if (isListed) continue;
    if (turn !== undefined) turns.add(turn);
    page.entries.push(turn === undefined ? change : await loadTurn(workspace, { ...query, turn }));
  }
  return page;
}

/** A turn shows which of its changes are undone, so a row for each of those undos would only bury it. */
async function isUndoOfTurn(workspace: WorkspaceHandle, undo: Change): Promise<boolean> {
  const undone = undo.undoes && (await loadChange(workspace.core.store.sql, undo.undoes, { pathsOnly: true }));
  if (!undone || (undo.path !== undone.path && undo.path !== undone.to)) return false;
  return undone.turn !== undefined || isUndoOfTurn(workspace, undone);
}

async function loadTurn(workspace: WorkspaceHandle, query: HistoryQuery): Promise<Turn> {
  const changes: Change[] = [];
  for await (const change of workspace.history(query)) changes.push(change);
  const [turn] = turnsOf(changes);
  if (turn) return turn;
  throw new PinfoldError("not_found", "There is no such turn under these roots, or history has let it go.");
}

export async function changeView(workspace: WorkspaceHandle, id: string, signal: AbortSignal): Promise<ChangeView> {
  const { operator } = workspace;
  const detail = await requireChange(operator, id);
  const change = summaryOf(detail);
  const files = detail.steps.filter((step) => step.kind !== "put" || (step.before ?? step.after)?.kind !== "folder");
  const isDivisible = files.length > 1 && change.action !== "move" && files.every((step) => step.kind === "put");
  if (!isDivisible) return { change, diff: await diffOf(operator, detail, { signal }) };
  return { change, diff: "", effect: await reviewOf(workspace, await effectAsked(operator, {}, id), [change], signal) };
}

export async function turnView(
  workspace: WorkspaceHandle,
  query: HistoryQuery,
  signal: AbortSignal,
): Promise<TurnView> {
  const turn = await loadTurn(workspace, query);
  const { files, notes, gap } = await effectAsked(workspace.operator, query);
  const effect = { files, notes: gap ? [gap, ...notes] : notes };
  return { turn, effect: await reviewOf(workspace, effect, turn.changes.filter(stands), signal) };
}

/** A file is undone if none of the changes has a step left there. */
async function reviewOf(
  workspace: WorkspaceHandle,
  effect: Effect,
  changes: Change[],
  signal: AbortSignal,
): Promise<FilesView> {
  const [paths, moved] = [new Set<string>(), new Set<string>()];
  for (const { id, undoneBy } of changes) {
    const detail = undoneBy ? undefined : await requireChange(workspace.operator, id);
    for (const step of detail ? (await stepsLeft(workspace.core.store.sql, detail, undefined)).steps : []) {
      for (const path of pathsOf(step)) (step.kind === "move" ? moved : paths).add(path);
    }
  }
  const view = await filesView(workspace, effect, signal);
  for (const file of view.files) {
    file.isUndone = !paths.has(file.path) && ![...moved].some((end) => isWithin(file.path, end));
  }
  return view;
}

export async function filesView({ core }: WorkspaceHandle, effect: Effect, signal?: AbortSignal): Promise<FilesView> {
  const files: FileView[] = [];
  let room = MOST.bytes;
  for (const file of effect.files.slice(0, MOST.files)) {
    await pace(signal);
    const { hunks, patch, isLeftOut, ...facts } = await diffOfFile(core, file, "reading");
    const lines = room > 0 ? await hunks() : undefined;
    room -= lines?.length ?? 0;
    files.push({ ...facts, ...(lines && { hunks: lines.toString() }) });
  }
  return { files, more: effect.files.length - files.length, notes: effect.notes };
}
