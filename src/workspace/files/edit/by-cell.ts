import { PinfoldError } from "../../../errors.js";
import type { Arranged, CellChange } from "../../../formats/notebook/arrange.js";
import type { Place } from "../../access/locate.js";
import type { Call } from "../../call.js";
import { change } from "../../change/index.js";
import { describeChangeSince, notRead } from "../../conversation/sights.js";
import { warnOfText } from "../../slips/index.js";
import { beginEdit, finishEdit } from "./frame.js";

/** Adds, replaces or removes one cell of a notebook that the conversation has read as it is now. */
export function editCell(call: Call, place: Place, cellChange: CellChange): Promise<Arranged> {
  call.caller.policy.check(place.path, "read", false, place.shown);
  return change(call, { action: "edit", path: place.path }, async (plan) => {
    const editing = await beginEdit(plan, place);
    const { current, known, stale } = editing;
    if (!known) throw await notRead(place, current.bytes, "edit");
    if (stale) {
      const changed = await describeChangeSince(call, plan.session.sql, place, stale, current.hash);
      throw new PinfoldError("conflict", `${changed} Read it again, since its cells may have moved.`);
    }
    const { arrangeNotebook } = await import("../../../formats/notebook/edit.js");
    const arranged = await arrangeNotebook(current.bytes, cellChange, call.signal);
    if (!arranged) throw new PinfoldError("unsupported", `${place.shown} is not a notebook. Use Edit or Write.`);
    warnOfText(call, place.path, { text: cellChange.source ?? "", old: arranged.old, isWhole: false });
    await finishEdit(plan, place, editing, arranged);
    return arranged;
  });
}
