import { basename } from "node:path";
import { PinfoldError } from "../../../errors.js";
import { kindOf } from "../../../formats/kind.js";
import { type Replaced, type Replacement, replaceText } from "../../../text/edit/by-text.js";
import type { Place } from "../../access/locate.js";
import type { Call } from "../../call.js";
import { change } from "../../change/index.js";
import { describeChangeSince, noteChangeKept, notRead } from "../../conversation/sights.js";
import { warnOfText } from "../../slips/index.js";
import { beginEdit, finishEdit } from "./frame.js";

export interface EditOptions {
  /** The conversation must have read the file, and a notebook's cells are matched as Read showed them. */
  readFirst?: boolean | undefined;
  /** Works the edit out, and changes nothing. */
  dryRun?: boolean | undefined;
}

export interface Edited extends Pick<Replaced, "bytes" | "count" | "snippet"> {
  /** Absent for a notebook's cells. */
  regions?: Replaced["regions"];
  before: Buffer;
  /** The encoding that the conversation chose for the file, if it did. */
  encoding: string | undefined;
}

/** Makes the replacements in order, all or none, as one change. */
export function editText(
  call: Call,
  place: Place,
  replacements: Replacement[],
  { readFirst, dryRun }: EditOptions = {},
): Promise<Edited> {
  // The reply, and the help on a near miss, show the file.
  call.caller.policy.check(place.path, "read", false, place.shown);
  return change(call, { action: "edit", path: place.path }, async (plan) => {
    const editing = await beginEdit(plan, place);
    const { current, known, stale } = editing;
    if (readFirst && !known) throw await notRead(place, current.bytes, "edit");
    const changed =
      readFirst && stale ? await describeChangeSince(call, plan.session.sql, place, stale, current.hash) : undefined;
    if (changed && replacements.some((replacement) => replacement.all)) {
      throw new PinfoldError("conflict", `${changed} Read it again before you use replace_all.`);
    }

    const { encoding } = known ?? {};
    const edited = await replaceIn(call, place, current.bytes, replacements, { encoding, readFirst }).catch((error) => {
      if (!changed || !(error instanceof PinfoldError)) throw error;
      throw new PinfoldError(error.code, `${error.message}\n\n${changed} Read it again.`);
    });
    if (changed) noteChangeKept(call, changed);
    if (!dryRun) {
      for (const { oldText: old, newText: text } of replacements)
        warnOfText(call, place.path, { text, old, isWhole: false });
      await finishEdit(plan, place, editing, edited);
    }
    return { ...edited, before: current.bytes, encoding };
  });
}

async function replaceIn(
  { signal }: Call,
  { path }: Place,
  bytes: Buffer,
  replacements: Replacement[],
  { encoding, readFirst }: { encoding: string | undefined; readFirst: boolean | undefined },
): Promise<Omit<Replaced, "regions"> & Partial<Replaced>> {
  if (readFirst && kindOf(bytes, basename(path)) === "notebook") {
    const { editNotebook } = await import("../../../formats/notebook/edit.js");
    const edited = await editNotebook(bytes, replacements, signal);
    if (edited) return edited;
  }
  return replaceText(bytes, replacements, { encoding, signal });
}
