// The changes under a workspace's roots, as far as one agent may know of them.
import { PinfoldError } from "../../errors.js";
import { isWithin } from "../../store/paths.js";
import {
  type Change,
  type ChangeDetail,
  type ChangeQuery,
  findChanges,
  loadChange,
} from "../../store/records/changes.js";
import { findGap, type Gap } from "../../store/records/gaps.js";
import { pathsOf } from "../../store/records/steps.js";
import { count } from "../../text/quantities.js";
import { pace } from "../../threads/pace.js";
import type { Caller } from "../call.js";

export type ChangeFilter = Omit<ChangeQuery, "roots">;

/** Newest first. */
export async function* visibleChanges(caller: Caller, filter: ChangeFilter): AsyncGenerator<Change> {
  const { store, roots } = caller.workspace;
  for await (const change of findChanges(store.sql, { ...filter, roots })) {
    await pace();
    if (!isVisible(caller, change)) continue;
    // A change to a folder concerns a path in it only if it touched that path.
    if (filter.path !== undefined && !(await touches(caller, change, filter.path))) continue;
    yield change;
  }
}

function isVisible(caller: Caller, { path, to }: Change): boolean {
  return mayKnowOf(caller, to === undefined ? [path] : [path, to]);
}

/** An agent must be allowed to read both ends of a move. For a person, one under the roots is enough. */
export function mayKnowOf({ policy }: Caller, ends: string[]): boolean {
  const isShown = (end: string): boolean => policy.shows(end, "file");
  return policy.isOperator ? ends.some(isShown) : ends.every(isShown);
}

async function touches({ workspace }: Caller, change: Change, path: string): Promise<boolean> {
  const changed = change.action === "copy" ? [change.to] : [change.path, change.to];
  if (changed.some((end) => end !== undefined && isWithin(end, path))) return true;
  const steps = (await loadChange(workspace.store.sql, change.id, { pathsOnly: true }))?.steps ?? [];
  return steps.some((step) => pathsOf(step).some((at) => at === path || (step.kind === "move" && isWithin(path, at))));
}

/** A change with its steps. One that the caller may not see, and did not make, is said not to exist. */
export async function requireChange(caller: Caller, id: string): Promise<ChangeDetail> {
  const { store, roots } = caller.workspace;
  const change = /^\w+$/.test(id) ? await loadChange(store.sql, id) : undefined;
  if (change && change.phase === undefined) {
    const isOwn = change.agent === caller.agent && roots.some((root) => isWithin(change.to ?? change.path, root));
    if (isOwn || isVisible(caller, change)) return change;
  }
  const agent = caller.policy.isOperator ? undefined : caller.agent;
  const gap = await findGap(store.sql, { roots, id, agent });
  const message = gap
    ? `History has let change ${id} go, for ${gap.causes.join()}. Raise that limit to keep more.`
    : `There is no change "${id}" under these roots. List the history for ids.`;
  throw new PinfoldError("not_found", message);
}

/** For an undo, a restore or a diff that reaches past what was pruned. */
export function describeGap({ changes, until, causes }: Gap): string {
  const lost = `${count(changes, "earlier change")} up to ${until}`;
  return `This is not all: history has let go of ${lost}. Raise ${causes.join(" and ")} to keep more.`;
}

export async function lastChange(caller: Caller, path: string): Promise<Change | undefined> {
  for await (const change of visibleChanges(caller, { path })) return change;
  return undefined;
}
