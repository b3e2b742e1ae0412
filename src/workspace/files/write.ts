import { basename } from "node:path";
import { PinfoldError } from "../../errors.js";
import { kindOf } from "../../formats/kind.js";
import type { LineRange } from "../../store/records/readings.js";
import { encodeFile } from "../../text/edit/whole-file.js";
import { decodeText } from "../../text/encoding/detect.js";
import { findReadMarks } from "../../text/lines/copied-marks.js";
import { splitLines } from "../../text/lines/read.js";
import { notFound, type Place } from "../access/locate.js";
import type { Call } from "../call.js";
import { change } from "../change/index.js";
import type { Plan } from "../change/plan.js";
import { gapsIn } from "../conversation/line-ranges.js";
import type { Recalled } from "../conversation/memory.js";
import { describeChangeSince, notRead, recall, rememberWrite } from "../conversation/sights.js";
import { warn, warnOfName, warnOfText } from "../slips/index.js";
import { type Current, loadCurrent, planContent, refuseDocument } from "./content.js";
import { toText } from "./read.js";

export interface Written {
  created: boolean;
  bytes: number;
  /** The size of the content that was replaced. */
  replaced: number;
}

export interface WriteOptions {
  /** The encoding to convert to. By default a file keeps its own, and a new one is UTF-8. */
  encoding?: string | undefined;
  /** Only content that the conversation has read or written may be replaced. */
  readFirst?: boolean | undefined;
  /** Only the content with this hash may be replaced. With `null`, none may. */
  ifVersion?: string | null | undefined;
}

const MOST_GAPS_NAMED = 10;

export function writeText(call: Call, place: Place, text: string, options: WriteOptions = {}): Promise<Written> {
  return change(call, { action: "edit", path: place.path }, async (plan) => {
    const current = await loadCurrent(plan, place);
    checkVersion(place, current, options);
    const known = current && (await recall(call, place.path, plan.session.sql));
    if (current) await refuseDocument(place, current.bytes, text);
    if (current && options.readFirst) await checkSeen(plan, place, text, current, known);
    if (call.purpose.isTool) await warnOfWrite(plan, place, text, current, known);
    return planText(plan, place, text, current, { encoding: options.encoding, readAs: known?.encoding });
  });
}

export function writeBytes(
  call: Call,
  place: Place,
  bytes: Uint8Array,
  options: Pick<WriteOptions, "ifVersion"> = {},
): Promise<Written> {
  return change(call, { action: "edit", path: place.path }, async (plan) => {
    const current = await loadCurrent(plan, place);
    checkVersion(place, current, options);
    rememberWrite(call, place.path, { hash: await planContent(plan, place, bytes, current) });
    return { created: !current, bytes: bytes.length, replaced: current?.bytes.length ?? 0 };
  });
}

/** Makes the new text from the old under the file's lock. `initial` stands for a file that is not there. */
export function updateText(
  call: Call,
  place: Place,
  revise: (text: string) => string | Promise<string>,
  initial?: string,
): Promise<string> {
  call.caller.policy.check(place.path, "read", false, place.shown);
  return change(call, { action: "edit", path: place.path }, async (plan) => {
    const current = await loadCurrent(plan, place);
    const readAs = (await recall(call, place.path, plan.session.sql))?.encoding;
    const before = current ? await toText(call, place, current.bytes, readAs) : initial;
    if (before === undefined) throw await notFound(call, place);
    const after = await revise(before);
    if (typeof after !== "string") {
      throw new PinfoldError("invalid", `The function for ${place.shown} gave no text. Return the file's new text.`);
    }
    if (!current || after !== before) await planText(plan, place, after, current, { readAs });
    return after;
  });
}

async function planText(
  plan: Plan,
  place: Place,
  text: string,
  current: Current | undefined,
  { encoding, readAs }: { encoding?: string | undefined; readAs: string | undefined },
): Promise<Written> {
  const bytes = await encodeFile(text, current?.bytes, { encoding, readAs });
  const hash = await planContent(plan, place, bytes, current);
  rememberWrite(plan.call, place.path, { hash, encoding: encoding ?? readAs });
  return { created: !current, bytes: bytes.length, replaced: current?.bytes.length ?? 0 };
}

async function warnOfWrite(
  plan: Plan,
  { path }: Place,
  text: string,
  current: Current | undefined,
  known: Recalled | undefined,
): Promise<void> {
  const { call } = plan;
  if (!current) await warnOfName(plan, path);
  const old = current && (await decodeText(current.bytes, { encoding: known?.encoding, signal: call.signal }));
  warnOfText(call, path, { text, old: old ?? "", isWhole: true });
  if (!current || kindOf(current.bytes, basename(path)) !== "notebook") return;
  const { lossesBetween } = await import("../../formats/notebook/edit.js");
  const lost = (await lossesBetween(current.bytes, Buffer.from(text), call.signal)).join("; ");
  warn(
    call,
    lost && `The notebook lost what Read does not show as text: ${lost}. Edit and NotebookEdit keep all that.`,
  );
}

function checkVersion({ shown }: Place, current: Current | undefined, { ifVersion }: WriteOptions): void {
  if (ifVersion === undefined || ifVersion === (current?.hash ?? null)) return;
  const problem = ifVersion === null ? "already exists" : `has ${current ? "changed" : "gone"} since it was read`;
  throw new PinfoldError("conflict", `${shown} ${problem}, so nothing was written. Read it, and try again.`);
}

async function checkSeen(
  { call, session }: Plan,
  place: Place,
  text: string,
  current: Current,
  known: Recalled | undefined,
): Promise<void> {
  if (!known) {
    // Only an agent that may read the file can be told to.
    call.caller.policy.check(place.path, "read", false, place.shown);
    throw await notRead(place, current.bytes, "overwrite");
  }
  if (known.hash !== current.hash) {
    const changed = await describeChangeSince(call, session.sql, place, known, current.hash);
    throw new PinfoldError("conflict", `${changed} Read it again, so that this change is not lost.`);
  }
  const currentText = await toText(call, place, current.bytes, known.encoding);
  const marks = findReadMarks(text, currentText);
  if (marks) {
    const message = `The content carries Read's ${marks}, which the file does not have. Send only the file's own text, or use Edit.`;
    throw new PinfoldError("invalid", message);
  }
  const unseen = known.lines ? gapsIn(known.lines, splitLines(currentText).length) : [];
  if (unseen.length === 0) return;
  const name = ([first, last]: LineRange): string => (first === last ? `${first}` : `${first}-${last}`);
  const lines = unseen.slice(0, MOST_GAPS_NAMED).map(name).join(", ") + (unseen.length > MOST_GAPS_NAMED ? "…" : "");
  const [subject, object] = /\D/.test(lines) ? [`lines ${lines} were`, "them"] : [`line ${lines} was`, "it"];
  call.notices.push(`You had read only a part: ${subject} replaced unseen. Undo brings ${object} back.`);
}
