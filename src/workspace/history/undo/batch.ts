// A person's undo of many changes at once.
import { hasCode, messageOf } from "../../../errors.js";
import type { Change } from "../../../store/records/changes.js";
import { Call, type Caller, perform } from "../../call.js";
import { Draft } from "../../change/draft.js";
import { Plan } from "../../change/plan.js";
import { type ChangeFilter, requireChange, visibleChanges } from "../changes.js";
import { planUndo, undo } from "./inverse.js";

export interface UndoReport {
  /** The changes that were reverted, or would be, newest first. */
  undone: Change[];
  /** Those that were left alone, because a file has changed since or for another reason. */
  conflicts: { change: Change; message: string }[];
}

const PURPOSE = { tool: "undo", op: "undo" } as const;

/** The changes that still stand, newest first. Without a filter, only the last one. */
export async function selectChanges(operator: Caller, filter: ChangeFilter): Promise<Change[]> {
  const isFiltered = Object.values(filter).some((value) => value !== undefined);
  const found: Change[] = [];
  for await (const change of visibleChanges(operator, filter)) {
    if (!isFiltered && change.undoneBy === undefined && change.action !== "undo") return [change];
    if (isFiltered) found.push(change);
  }
  // A change and its undo cancel out, so when both are picked neither is touched.
  const ids = new Set(found.map((change) => change.id));
  return found.filter(({ undoneBy, undoes }) => undoneBy === undefined && !(undoes && ids.has(undoes)));
}

/** Each is an undo of its own, which can itself be undone. */
export function revert(operator: Caller, changes: readonly Change[]): Promise<UndoReport> {
  return report(changes, ({ id }) =>
    perform(operator, PURPOSE, async (call) => undo(call, await requireChange(operator, id))),
  );
}

/** What `revert` would do now. It takes no lock, and changes and records nothing. */
export function previewRevert(operator: Caller, changes: readonly Change[]): Promise<UndoReport> {
  const call = new Call(operator, PURPOSE, new AbortController().signal);
  const draft = new Draft(operator.workspace.store);
  return report(changes, async ({ id }) => {
    const target = await requireChange(operator, id);
    await draft.allOrNone(() => planUndo(new Plan(call, draft, target.locks), target));
  });
}

async function report(changes: readonly Change[], revertOne: (change: Change) => Promise<void>): Promise<UndoReport> {
  const outcome: UndoReport = { undone: [], conflicts: [] };
  for (const change of changes) {
    try {
      await revertOne(change);
      outcome.undone.push(change);
    } catch (error) {
      if (hasCode(error, "cancelled")) throw error;
      outcome.conflicts.push({ change, message: messageOf(error) });
    }
  }
  return outcome;
}
