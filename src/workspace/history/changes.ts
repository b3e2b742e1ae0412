// The changes under a workspace's roots, as far as one agent may know of them.
import { PinfoldError } from "../../errors.js";
import { isWithin, overlap } from "../../store/paths.js";
import {
  type Change,
  type ChangeDetail,
  type ChangeQuery,
  endsOfUnkept,
  findChanges,
  loadChange,
  summaryOf,
} from "../../store/records/changes.js";
import { findGap, type GapQuery } from "../../store/records/gaps.js";
import { pathsOf } from "../../store/records/steps.js";
import { quoteName } from "../../text/diff/unified.js";
import { count } from "../../text/quantities.js";
import { pace } from "../../threads/pace.js";
import type { Caller } from "../call.js";

/** The name under which changes are recorded that no agent's call made, such as a person's own edits. */
export const OUTSIDE = "outside";
/** The tool of those of its changes that may be the work of a call that never reported back. */
export const UNFINISHED = "unfinished call";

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

export async function touches({ workspace }: Caller, change: Change, path: string): Promise<boolean> {
  const changed = change.action === "copy" ? [change.to] : [change.path, change.to];
  if (changed.some((end) => end !== undefined && isWithin(end, path))) return true;
  const steps = (await loadChange(workspace.store.sql, change.id, { pathsOnly: true }))?.steps ?? [];
  return steps.some((step) => pathsOf(step).some((at) => (step.kind === "move" ? overlap : isWithin)(at, path)));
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

/** An id that disagrees with a filter beside it is a mistake in one of the two. */
export async function requireMatch(caller: Caller, id: string, filter: ChangeFilter): Promise<Change> {
  const change = summaryOf(await requireChange(caller, id));
  const { path, since } = filter;
  const mismatch =
    (["agent", "conversation", "turn"] as const).find(
      (key) => filter[key] !== undefined && filter[key] !== change[key],
    ) ??
    (since !== undefined && Date.parse(change.time) < since ? "time" : undefined) ??
    (path !== undefined && !(await touches(caller, change, path)) ? "path" : undefined);
  if (!mismatch) return change;
  throw new PinfoldError(
    "invalid",
    `Change ${id} does not match the ${mismatch} that was given. Give only one of the two.`,
  );
}

/** A sentence for an undo, a restore or a diff that reaches past what was pruned. */
export async function tellGap({ workspace }: Caller, query: Omit<GapQuery, "roots">): Promise<string | undefined> {
  const gap = await findGap(workspace.store.sql, { ...query, roots: workspace.roots });
  if (!gap) return undefined;
  const lost = `${count(gap.changes, "earlier change")} up to ${gap.until}`;
  return `This is not all: history has let go of ${lost}. Raise ${gap.causes.join(" and ")} to keep more.`;
}

/** A sentence for each thing that the change removed or moved, and that was not recorded. */
export function describeUnkept(
  caller: Caller,
  { id, unkept = [] }: Pick<Change, "id" | "unkept">,
  isWanted = (_: string) => true,
): string[] {
  return unkept.flatMap((entry) => {
    const ends = endsOfUnkept([entry]);
    if (!ends.some(isWanted) || !mayKnowOf(caller, ends)) return [];
    const [name, to] = ends.map(quoteName);
    if (to) return `${name} is not recorded, and change ${id} moved it to ${to}.`;
    const lost = `cannot be brought back: change ${id} removed it, and it was not recorded then.`;
    return entry.isStale
      ? `${name} is kept only as it was when it became ignored. What came later ${lost}`
      : `${name} ${lost}`;
  });
}

export async function lastChange(caller: Caller, path: string): Promise<Change | undefined> {
  for await (const change of visibleChanges(caller, { path })) return change;
  return undefined;
}
