import { PinfoldError } from "../../../errors.js";
import { type FindChanges, replaceLines } from "../../../text/edit/by-line.js";
import type { Replaced } from "../../../text/edit/by-text.js";
import type { Place } from "../../access/locate.js";
import type { Call } from "../../call.js";
import { change } from "../../change/index.js";
import { describeChangeSince, noteChangeKept } from "../../conversation/sights.js";
import { warnOfName, warnOfText } from "../../slips/index.js";
import { beginEdit, finishEdit } from "./frame.js";

export interface LineEditOptions {
  /** The lines are found by number, so they are wrong if the file has changed since the conversation read it. */
  byNumber?: boolean | undefined;
  /** A free place to which the file also moves. */
  to?: Place | undefined;
}

/** Replaces the lines that `find` picks under the lock, all or none, as one change. */
export function editLines(
  call: Call,
  place: Place,
  find: FindChanges,
  { byNumber, to }: LineEditOptions = {},
): Promise<Replaced> {
  // The reply, and the help on a miss, show the file.
  call.caller.policy.check(place.path, "read", false, place.shown);
  return change(call, { action: to ? "move" : "edit", path: place.path, to: to?.path }, async (plan) => {
    const editing = await beginEdit(plan, place);
    const { current, known, stale } = editing;
    if (stale) {
      const changed = await describeChangeSince(call, plan.session.sql, place, stale, current.hash);
      if (byNumber) throw new PinfoldError("conflict", `${changed} Read it again, since its lines may have moved.`);
      noteChangeKept(call, changed);
    }

    const { encoding } = known ?? {};
    const findAndWarn: FindChanges = async (lines) => {
      const changes = await find(lines);
      const text = changes.flatMap(({ added }) => added).join("\n");
      const old = changes.flatMap(({ start, removed }) => lines.slice(start, start + removed)).join("\n");
      warnOfText(call, place.path, { text, old, isWhole: false });
      return changes;
    };
    const edited = await replaceLines(current.bytes, findAndWarn, { encoding, signal: call.signal });
    if (to) {
      if (await plan.draft.look(to.path)) throw new PinfoldError("exists", `${to.shown} exists. Use another name.`);
      await warnOfName(plan, to.path, place.path);
      await plan.move(place.path, to.path);
    }
    if (!edited.bytes.equals(current.bytes)) await finishEdit(plan, to ?? place, editing, edited);
    return edited;
  });
}
