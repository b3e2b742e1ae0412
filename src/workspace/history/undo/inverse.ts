// Reverting one change, by taking the inverse of its steps as a new change.
import { denied, PinfoldError } from "../../../errors.js";
import { isWithin } from "../../../store/paths.js";
import { type ChangeDetail, findChanges, loadChange } from "../../../store/records/changes.js";
import { invert, type PutStep, type Step } from "../../../store/records/steps.js";
import type { Call } from "../../call.js";
import { fits } from "../../change/apply.js";
import { change } from "../../change/index.js";
import { type Item, keptBody, keptItem } from "../../change/item.js";
import type { Plan } from "../../change/plan.js";
import { lastChange, requireChange } from "../changes.js";

/** The conversation's last change that still stands, at `path` if one is given. */
export async function lastOwnChange(call: Call, path?: string): Promise<ChangeDetail> {
  const { agent, conversation, workspace } = call.caller;
  for await (const found of findChanges(workspace.store.sql, { roots: workspace.roots, agent, conversation, path })) {
    if (found.undoneBy === undefined && found.action !== "undo") return requireChange(call.caller, found.id);
  }
  const message = `This conversation has no change to undo${path ? ` at ${path}` : ""}. History lists changes by id.`;
  throw new PinfoldError("not_found", message);
}

export async function undo(call: Call, target: ChangeDetail): Promise<void> {
  const { agent, policy } = call.caller;
  const { id, path, to, locks } = target;
  Object.assign(call.record, target.action === "copy" ? { path: to } : { path, to });
  if (target.agent !== agent && !policy.isOperator) {
    throw denied(`change ${id} was made by "${target.agent}", and an agent undoes only its own.`);
  }
  const ends = { path: call.record.path ?? path, to: call.record.to };
  await change(call, { action: "undo", ...ends, locks, undoes: id }, (plan) => planUndo(plan, target));
}

export async function planUndo(plan: Plan, target: ChangeDetail): Promise<void> {
  const { undoneBy } = (await loadChange(plan.session.sql, target.id)) ?? {};
  if (undoneBy) {
    const message = `Change ${target.id} is already undone. To bring it back, undo change ${undoneBy}.`;
    throw new PinfoldError("conflict", message);
  }
  for (const step of target.steps.toReversed().map(invert)) {
    const objector = await planStep(plan, step);
    if (objector !== undefined) throw await changedSince(plan.call, target, objector);
  }
  if (plan.steps.length === 0) throw await changedSince(plan.call, target, target.path);
}

/** Adds the step, or gives the path that is no longer as the step needs it. */
async function planStep(plan: Plan, step: Step): Promise<string | undefined> {
  const { session, draft } = plan;
  const { path } = step;
  const item = await draft.look(path);
  if (step.kind === "put" && (step.before ?? step.after)?.kind === "folder") return planFolder(plan, step, item);
  if (!(await fits(session, step, item))) return path;
  if (step.kind === "move") {
    if (await draft.look(step.to)) return step.to;
    if ((await plan.measure(path)).hash !== step.moved.hash) return path;
    await plan.move(path, step.to);
  } else if (step.kind === "put") {
    // A file keeps the mode and owner that it has now, which someone may have set since.
    const attributes = item && { mode: item.mode, owner: item.owner };
    await plan.put(path, step.after ? { ...keptItem(session, step.after), ...attributes } : undefined);
  } else if (item) {
    await (step.kind === "cut"
      ? plan.cut(path, item, step.offset)
      : plan.append(path, item, keptBody(session, step.tail)));
  }
  return undefined;
}

/** Folders are shared, so one that is already back is fine, and one that others have put things in stays. */
async function planFolder(plan: Plan, { path, after }: PutStep, item: Item | undefined): Promise<string | undefined> {
  if (item && item.kind !== "folder") return path;
  if (plan.call.workspace.roots.some((root) => isWithin(root, path))) return undefined;
  if (after && !item) await plan.put(path, keptItem(plan.session, after));
  if (!after && item && (await plan.draft.list(path)).length === 0) await plan.put(path, undefined);
  return undefined;
}

async function changedSince(call: Call, target: ChangeDetail, path: string): Promise<PinfoldError> {
  const last = await lastChange(call.caller, path);
  const isLater = last && last.id !== target.id && last.undoes === undefined && last.time >= target.time;
  const culprit = isLater ? `, last by "${last.agent}" in change ${last.id}` : "";
  const message =
    `Change ${target.id} was not undone: ${path} has changed since${culprit}. ` +
    "Undo the later change first, or edit the file.";
  return new PinfoldError("conflict", message);
}
