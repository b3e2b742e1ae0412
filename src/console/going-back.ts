// Undo and restore from the page, and their previews.
import { type RestoreQuery, restoreAsked, selectForUndo } from "../api/history.js";
import type { WorkspaceHandle } from "../api/workspace.js";
import { summaryOf } from "../store/records/changes.js";
import { pathsOf, type Step } from "../store/records/steps.js";
import { Draft } from "../workspace/change/draft.js";
import type { Plan } from "../workspace/change/plan.js";
import { requireChange, touches } from "../workspace/history/changes.js";
import type { FileEffect } from "../workspace/history/diff/net.js";
import { departuresIn, destinationOf } from "../workspace/history/moves.js";
import type { RestoreReport } from "../workspace/history/restore.js";
import { holdSame, type State } from "../workspace/history/take-out.js";
import { revert, type UndoReport } from "../workspace/history/undo/index.js";
import { isUndoneAt, type Selection, stepsLeft, type Target } from "../workspace/history/undo/select.js";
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

async function select({ operator, core }: WorkspaceHandle, { ids, paths }: UndoRequest): Promise<Selection> {
  const targets: Target[] = [];
  for (const id of new Set(ids)) {
    const detail = await requireChange(operator, id);
    const change = summaryOf(detail);
    if (!paths) targets.push({ change });
    const taken = new Set<Step>();
    for (const part of paths ?? []) {
      if (!(await touches(operator, change, part))) continue;
      const { steps } = await stepsLeft(core.store.sql, detail, part);
      // A move goes back whole, by either of its names.
      if (steps.length > 0 ? steps.every((step) => taken.has(step)) : await isUndoneAt(operator, change, part))
        continue;
      targets.push({ change, part });
      for (const step of steps) taken.add(step);
    }
  }
  return { targets };
}

/** The plans share one draft, which has the files as they would be in the end. */
async function effectOf(workspace: WorkspaceHandle, plans: Plan[]): Promise<FilesView> {
  const { store } = workspace.core;
  const present = new Draft(store);
  const future = plans[0]?.draft ?? present;
  const stepsOfEach = plans.map((plan) => plan.steps.map(({ step }) => step));
  const unlessFolder = (state: State): State => (state?.kind === "file" || state?.kind === "link" ? state : undefined);
  const files = new Map<string, FileEffect>();
  for (const path of await pathsTouched(stepsOfEach.flat(), [present, future])) {
    const [before, after] = [await present.look(path), await future.look(path)].map(unlessFolder);
    if (before?.mode !== after?.mode || !(await holdSame(store, before, after)))
      files.set(path, { path, before, after });
  }
  // A file that moves is shown as one, and not as if all its lines were deleted.
  const departures = stepsOfEach.map(departuresIn);
  for (const { path, before } of [...files.values()].filter((file) => !file.after)) {
    const end = departures.reduce<string | undefined>((at, each) => at && destinationOf(at, each), path);
    const heir = end === undefined ? undefined : files.get(end);
    if (!heir || heir.before) continue;
    Object.assign(heir, { from: path, before });
    files.delete(path);
  }
  return filesView(workspace, { files: [...files.values()], notes: [] });
}

/** In order, and with all that is in a folder that moves. */
async function pathsTouched(steps: Step[], drafts: Draft[]): Promise<string[]> {
  const paths = new Set(steps.flatMap(pathsOf));
  for (const end of new Set(steps.filter((step) => step.kind === "move").flatMap(pathsOf))) {
    for (const draft of drafts) if (await draft.look(end)) for await (const [path] of draft.tree(end)) paths.add(path);
  }
  return [...paths].sort();
}
