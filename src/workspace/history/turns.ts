// A turn is the changes that share a turn's id: one prompt's work, one run or one recording.
import { PinfoldError } from "../../errors.js";
import type { Change } from "../../store/records/changes.js";
import type { Caller } from "../call.js";
import { type ChangeFilter, OUTSIDE, visibleChanges } from "./changes.js";
import { stands } from "./undo/select.js";

export interface Turn {
  id: string;
  agent: string;
  conversation: string;
  /** That of its last change, in ISO 8601. */
  time: string;
  /** The prompt's first line or, without one, the first command line. */
  prompt: string | undefined;
  isUndone: boolean;
  /** Newest first. */
  changes: Change[];
}

/** The turns that these changes, newest first, are part of, in that order. */
export function turnsOf(changes: Iterable<Change>): Turn[] {
  const groups = new Map<string, [Change, ...Change[]]>();
  for (const change of changes) {
    if (change.turn !== undefined && !groups.get(change.turn)?.push(change)) groups.set(change.turn, [change]);
  }
  return Array.from(groups, ([id, changes]) => {
    const [{ agent, conversation, time }] = changes;
    const prompt = changes.find((change) => change.prompt)?.prompt ?? changes.findLast((change) => change.label)?.label;
    return { id, agent, conversation, time, prompt, isUndone: !changes.some(stands), changes };
  });
}

/** A client's ids are long, so the start of one stands for it. A short id is never taken for the start of another. */
export const SHORT_ID_CHARS = 12;

export async function completeTurnId(caller: Caller, given: string): Promise<string> {
  if (given.length < SHORT_ID_CHARS || !(await visibleChanges(caller, { turn: given }).next()).done) return given;
  const ids = new Set<string>();
  for await (const { turn } of visibleChanges(caller, {})) {
    if (turn?.startsWith(given) && turn.length > 2 * SHORT_ID_CHARS) ids.add(turn);
  }
  if (ids.size > 1)
    throw new PinfoldError("invalid", `Several turns start so. Give one of ${[...ids].slice(0, 5).join(", ")}.`);
  return [...ids][0] ?? given;
}

/** The id of the last turn that is not wholly undone. */
export async function lastTurn(caller: Caller, filter: ChangeFilter): Promise<string> {
  for await (const change of visibleChanges(caller, filter)) {
    if (change.turn !== undefined && change.agent !== OUTSIDE && stands(change)) return change.turn;
  }
  const message =
    "No turn is on record here that is not undone. Turns come from hooks, `pinfold run` and `pinfold record`.";
  throw new PinfoldError("not_found", message);
}
