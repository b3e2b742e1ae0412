// Undo and restore from the page, and their previews.
import { type RestoreQuery, restoreAsked, selectForUndo } from "../api/history.js";
import type { WorkspaceHandle } from "../api/workspace.js";
import { summaryOf } from "../store/records/changes.js";
import { pathsOf } from "../store/records/steps.js";
import { storedItem } from "../workspace/change/item.js";
import type { Plan } from "../workspace/change/plan.js";
import { requireChange, touches } from "../workspace/history/changes.js";
import type { FileEffect } from "../workspace/history/diff/net.js";
import type { RestoreReport } from "../workspace/history/restore.js";
import { holdSame, type State } from "../workspace/history/take-out.js";
import { revert, type UndoReport } from "../workspace/history/undo/index.js";
import { isUndoneAt, type Selection, type Target } from "../workspace/history/undo/select.js";
import { filesView } from "./changes.js";
import type { FilesView, Preview } from "./views.js";

/** It takes ids, newest first, so that what an agent did after the preview is not undone unseen. */
export interface UndoRequest {
  ids: string[];
  /** Only what they did to these files. */
  paths?: string[] | undefined;
  force?: boolean | undefined;
}

type AgentsWork = { agent: string; since: number } & Pick<UndoRequest, "force">;

export async function undoChanges(workspace: WorkspaceHandle, request: UndoRequest): Promise<UndoReport> {
  return revert(workspace.operator, await select(workspace, request), { force: request.force });
}

export async function previewUndo(
  workspace: WorkspaceHandle,
  request: UndoRequest | AgentsWork,
): Promise<Preview<UndoReport>> {
  const { operator } = workspace;
  const selection = await ("ids" in request ? select(workspace, request) : selectForUndo(operator, request));
  const plans: Plan[] = [];
  const report = await revert(operator, selection, {
    force: request.force,
    dryRun: true,
    onRehearsed: (plan) => plans.push(plan),
  });
  return { ...report, effect: await effectOf(workspace, plans) };
}

export async function previewRestore(workspace: WorkspaceHandle, query: RestoreQuery): Promise<Preview<RestoreReport>> {
  const plans: Plan[] = [];
  const report = await restoreAsked(workspace.operator, { ...query, dryRun: true }, (plan) => plans.push(plan));
  return { ...report, effect: await effectOf(workspace, plans) };
}

async function select({ operator }: WorkspaceHandle, { ids, paths }: UndoRequest): Promise<Selection> {
  const targets: Target[] = [];
  for (const id of new Set(ids)) {
    const change = summaryOf(await requireChange(operator, id));
    if (!paths) targets.push({ change });
    for (const part of paths ?? []) {
      if (!(await touches(operator, change, part)) || (await isUndoneAt(operator, change, part))) continue;
      targets.push({ change, part });
      // A move goes back whole, by either of its names.
      if (change.to !== undefined) break;
    }
  }
  return { targets };
}

/** The plans share one draft, which has the files as they would be in the end. */
async function effectOf(workspace: WorkspaceHandle, plans: Plan[]): Promise<FilesView> {
  const { store } = workspace.core;
  const unlessFolder = (state: State): State => (state?.kind === "file" || state?.kind === "link" ? state : undefined);
  const files: FileEffect[] = [];
  for (const path of [...new Set(plans.flatMap((plan) => plan.steps.flatMap(({ step }) => pathsOf(step))))].sort()) {
    const [before, after] = [await storedItem(store, path), await plans[0]?.draft.look(path)].map(unlessFolder);
    if (before?.mode !== after?.mode || !(await holdSame(store, before, after))) files.push({ path, before, after });
  }
  return filesView(workspace, { files, notes: [] });
}
