import type { HistoryQuery } from "../api/history.js";
import type { WorkspaceHandle } from "../api/workspace.js";
import { type Change, summaryOf } from "../store/records/changes.js";
import { requireChange } from "../workspace/history/changes.js";
import { diffOf } from "../workspace/history/diff/steps.js";
import { revert, type UndoReport } from "../workspace/history/undo/index.js";
import type { ChangesPage, ChangeView } from "./views.js";

export async function changesPage(
  workspace: WorkspaceHandle,
  query: HistoryQuery,
  limit: number,
): Promise<ChangesPage> {
  const changes: Change[] = [];
  for await (const change of workspace.history(query)) {
    if (changes.length === limit) return { changes, more: true };
    changes.push(change);
  }
  return { changes, more: false };
}

export async function changeView({ operator }: WorkspaceHandle, id: string, signal: AbortSignal): Promise<ChangeView> {
  const detail = await requireChange(operator, id);
  return { change: summaryOf(detail), diff: await diffOf(operator, detail, { signal }) };
}

/** It takes ids, so that what an agent did after the preview is not undone unseen. */
export async function undoChanges(workspace: WorkspaceHandle, ids: readonly string[]): Promise<UndoReport> {
  const targets = [];
  for (const id of ids) targets.push({ change: summaryOf(await requireChange(workspace.operator, id)) });
  return revert(workspace.operator, { targets });
}
