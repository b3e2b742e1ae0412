// Undoing what a change did to the tree itself: its folders, and its moves.
import { join } from "node:path";
import { isWithin } from "../../../store/paths.js";
import type { ChangeDetail } from "../../../store/records/changes.js";
import { type MoveStep, modeChange, type PutStep, type Step } from "../../../store/records/steps.js";
import { holdSame, stateOf } from "../take-out.js";
import type { Ground } from "./ground.js";
import type { Series } from "./series.js";

export function isFolderStep(step: Step): boolean {
  return step.kind === "put" && (step.before ?? step.after)?.kind === "folder";
}

/** Folders are shared, so one that is already back is fine, and one that others have put things in stays. */
export async function undoFolder(ground: Ground, step: PutStep): Promise<void> {
  const { path, before, after } = step;
  const { call, draft, session } = ground.plan;
  const now = await ground.look(path);
  const isThere = now?.kind === "folder";
  if (before && after) {
    const mode = modeChange(step);
    if (isThere && mode && now.mode === mode.to) await ground.put(path, { ...now, mode: mode.from });
    return;
  }
  if (call.workspace.roots.some((root) => isWithin(root, path))) return;
  if (after && isThere && (await draft.list(path)).length === 0) await ground.put(path, undefined);
  if (before && !isThere && (!now || (await ground.clear(path)))) await ground.put(path, stateOf(session, before));
}

/** What others have added to it, or changed in it, moves back with it. */
export async function undoMove(ground: Ground, series: Series, change: ChangeDetail, step: MoveStep): Promise<void> {
  const { path, to, moved } = step;
  const [entry, inPlace] = [await ground.look(to), await ground.look(path)];
  const isAsMoved = async (at: string): Promise<boolean> => (await ground.plan.measure(at)).hash === moved.hash;
  if (!entry) {
    const isBack = inPlace && ((await isAsMoved(path)) || !(await series.movedSince(change, to)));
    return isBack ? undefined : ground.object(to, { cause: "gone" });
  }
  // It is back, and something else has its new name.
  if (inPlace && (await isAsMoved(path)) && !(await isAsMoved(to))) return;
  if (entry.kind === "file" && !series.merge && !series.force && !(await isAsMoved(to))) {
    return ground.object(to, { cause: "changed" });
  }
  if (await ground.clearWayTo(path)) await moveInto(ground, to, path);
}

/** A folder joins one that has been made under its old name. */
async function moveInto(ground: Ground, from: string, to: string): Promise<void> {
  const { plan } = ground;
  const [entry, inPlace] = [await plan.draft.look(from), await plan.draft.look(to)];
  if (entry?.kind === "folder" && inPlace?.kind === "folder") {
    for (const name of await plan.draft.list(from)) await moveInto(ground, join(from, name), join(to, name));
    return plan.remove(from);
  }
  if (inPlace && (await holdSame(plan.session, entry, inPlace))) await plan.remove(to);
  else if (inPlace && !(await ground.clear(to))) return;
  await plan.move(from, to);
}
