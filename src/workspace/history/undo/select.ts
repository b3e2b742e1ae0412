// Which changes an undo takes, and which of their steps.
import { PinfoldError } from "../../../errors.js";
import { ancestorsOf, isWithin } from "../../../store/paths.js";
import { type Change, type ChangeDetail, findChanges, undoneParts } from "../../../store/records/changes.js";
import type { Step } from "../../../store/records/steps.js";
import type { Sql } from "../../../store/store.js";
import type { Caller } from "../../call.js";
import {
  type ChangeFilter,
  OUTSIDE,
  requireChange,
  requireMatch,
  tellGap,
  UNFINISHED,
  visibleChanges,
} from "../changes.js";
import { renamesIn } from "../moves.js";

export interface Target {
  change: Change;
  /** Only what it did to this file or folder is undone. */
  part?: string | undefined;
}

export interface Selection {
  /** Newest first. */
  targets: Target[];
  /** Says that history has let go of more changes that were asked for. */
  gap?: string | undefined;
  /** Names what is passed over, although it may be an agent's work. */
  warnings?: string[];
}

/** The changes that still stand. Without a filter, only the last one. */
export async function selectChanges(operator: Caller, filter: ChangeFilter, id?: string): Promise<Selection> {
  const part = filter.path;
  if (id !== undefined) return { targets: [{ change: await requireMatch(operator, id, filter), part }] };
  const isFiltered = Object.values(filter).some((value) => value !== undefined);
  const exceptAgent = filter.agent === OUTSIDE ? undefined : OUTSIDE;
  const found: Change[] = [];
  for await (const change of visibleChanges(operator, filter)) {
    if (change.agent === exceptAgent) continue;
    if (isFiltered) found.push(change);
    else if (stands(change))
      return { targets: [{ change }], warnings: await tellUnfinished(operator, { since: Date.parse(change.time) }) };
  }
  // A change and its undo cancel out, so when both are picked neither is touched.
  const ids = new Set(found.map((change) => change.id));
  const targets: Target[] = [];
  for (const change of found) {
    if (change.undoneBy !== undefined || (change.undoes && ids.has(change.undoes))) continue;
    if (!(await isUndoneAt(operator, change, part))) targets.push({ change, part });
  }
  const since = filter.since ?? new Date(found.at(-1)?.time ?? 0).getTime();
  const warnings = exceptAgent ? await tellUnfinished(operator, { path: part, since }) : [];
  return { targets, warnings, gap: await tellGap(operator, { ...filter, exceptAgent, standing: true }) };
}

async function tellUnfinished(operator: Caller, filter: ChangeFilter): Promise<string[]> {
  const warnings: string[] = [];
  for await (const change of visibleChanges(operator, { ...filter, agent: OUTSIDE })) {
    if (change.tool !== UNFINISHED || !stands(change)) continue;
    warnings.push(
      `Change ${change.id} stays. It was found after a call that never reported back, so it may be that call's work ` +
        "or your own. Look at its diff, and undo it by its id.",
    );
  }
  return warnings;
}

/** The conversation's last change that still stands, at `path` if one is given. */
export async function lastOwnChange(caller: Caller, path?: string): Promise<Change> {
  const { agent, conversation, workspace } = caller;
  for await (const found of findChanges(workspace.store.sql, { roots: workspace.roots, agent, conversation, path })) {
    if (stands(found) && !(await isUndoneAt(caller, found, path))) return found;
  }
  const message = `This conversation has no change to undo${path ? ` at ${path}` : ""}. History lists changes by id.`;
  throw new PinfoldError("not_found", message);
}

export function stands({ undoneBy, action }: Change): boolean {
  return undoneBy === undefined && action !== "undo";
}

/** Whether the change has nothing left to undo at that path, although it stands. */
export async function isUndoneAt(caller: Caller, { id, path }: Change, part: string | undefined): Promise<boolean> {
  if (part === undefined || isWithin(path, part)) return false;
  const left = await stepsLeft(caller.workspace.store.sql, await requireChange(caller, id), part);
  return left.steps.length === 0;
}

/** The steps to take back. `part` is given back only if more would be left to undo afterwards. */
export async function stepsLeft(
  sql: Sql,
  { id, action, path, steps }: ChangeDetail,
  part: string | undefined,
): Promise<{ steps: Step[]; part?: string }> {
  // A move is one piece.
  if (action === "move" || steps.some((step) => step.kind === "move")) return { steps };
  const undone = stepsAt(steps, steps.length > 1 ? await undoneParts(sql, id) : []);
  const left = steps.filter((step) => !undone.has(step));
  if (part === undefined) return { steps: left };
  const wanted = stepsAt(steps, [part]);
  if (!left.some((step) => wanted.has(step))) return { steps: [] };
  if (action !== "copy" && isWithin(path, part)) return { steps: left };
  // The folders that were made for the part, or removed with it, go with it.
  const above = new Set([...wanted].flatMap((step) => ancestorsOf(step.path)));
  const holdsPart = (step: Step): boolean =>
    step.kind === "put" && above.has(step.path) && [step.before?.kind, step.after?.kind].sort().join() === "folder,";
  const chosen = left.filter((step) => wanted.has(step) || holdsPart(step));
  return chosen.length < left.length ? { steps: chosen, part } : { steps: left };
}

/** With one end of a rename comes the other, or the file would be left with no name, or with two. */
function stepsAt(steps: Step[], parts: string[]): Set<Step> {
  const found = new Set(steps.filter(({ path }) => parts.some((part) => isWithin(path, part))));
  for (const { removal, creation } of found.size > 0 ? renamesIn(steps) : []) {
    if (found.has(removal) || found.has(creation)) found.add(removal).add(creation);
  }
  return found;
}
