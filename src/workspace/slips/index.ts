// What is plainly a slip is done as asked, with a warning. Only tools warn: a program means what it says.
import { basename } from "node:path";
import { judgeHead } from "../../text/encoding/detect.js";
import { readTail } from "../../text/lines/read.js";
import { readEnd } from "../../text/source.js";
import type { Call } from "../call.js";
import { type Item, withBody } from "../change/item.js";
import type { Plan } from "../change/plan.js";
import { binaryFormatOf, binaryName } from "./binary-name.js";
import { doubledEscapes } from "./doubled-escapes.js";
import { nameSlip } from "./names.js";
import { placeholder } from "./placeholder.js";
import { cellHeading, cutLine, lineNumbers } from "./read-marks.js";
import type { Slip, Writing } from "./slip.js";

const SLIPS: Slip[] = [placeholder, lineNumbers, cutLine, cellHeading, doubledEscapes, binaryName];
/** No model writes more in one call, so this is data. */
const MOST_CHARS = 1 << 20;

export function warn({ purpose, notices }: Call, sentence: string | false | undefined): void {
  const warning = `Warning: ${sentence} If that was not meant, Undo takes it back.`;
  if (sentence && purpose.isTool && !notices.includes(warning)) notices.push(warning);
}

export function warnOfText(call: Call, path: string, writing: Omit<Writing, "name">): void {
  if (!call.purpose.isTool || writing.text.length > MOST_CHARS) return;
  for (const slip of SLIPS) warn(call, slip({ ...writing, name: basename(path) }));
}

/** For a path that the plan is about to create, perhaps by moving `source` there. */
export async function warnOfName(plan: Plan, path: string, source?: string): Promise<void> {
  if (plan.call.purpose.isTool) warn(plan.call, await nameSlip(plan, path, source));
}

/** For a file that is about to get another name, which does not convert it. */
export async function warnOfRenaming(call: Call, file: Item, from: string, to: string): Promise<void> {
  if (!call.purpose.isTool || !binaryFormatOf(to) || binaryFormatOf(from)) return;
  const text = await withBody(file.body, async (content) =>
    (await judgeHead(content, {})) ? (await content.read(0, 100)).toString() : "",
  );
  warn(call, binaryName({ name: basename(to), text, old: "", isWhole: true }));
}

/** For text that is about to be added to a file. A space at the seam shows that a sentence goes on. */
export async function warnOfJoin(call: Call, file: Item, text: string, encoding: string | undefined): Promise<void> {
  if (!call.purpose.isTool || /^(?:[\r\n]| \S|$)/.test(text)) return;
  const isOpen = await withBody(file.body, async (content) => {
    // In any encoding, a line end or a space is one of these bytes, perhaps with zeros after it.
    if (/[\r\n ]\0*$/.test((await readEnd(content, 4)).toString("latin1"))) return false;
    return content.size > 4 || Boolean((await readTail(content, 1, { encoding }))?.length);
  });
  warn(
    call,
    isOpen && "The file had no line end at its end, so the text was joined to its last line. Start it with one.",
  );
}
