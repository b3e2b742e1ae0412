// V4A is the diff format of OpenAI's apply_patch. It has no line numbers: hunks are placed by their context.
import { PinfoldError } from "../../../errors.js";
import { cutLine } from "../../lines/numbering.js";
import type { LineChange } from "../by-line.js";

export interface Hunk {
  /** The text after each of its `@@` lines, which may be empty. */
  anchors: string[];
  /** Its context and removed lines. */
  expected: string[];
  /** They count from the first expected line. */
  changes: LineChange[];
  /** It is looked for at the end of the file first. */
  atEnd: boolean;
}

const END_OF_FILE = "*** End of File";

/** The text of a new file. */
export function parseCreation(diff: string): string {
  const lines = linesOf(diff);
  const stray = lines.findIndex((line) => !line.startsWith("+"));
  if (stray >= 0) throw invalidLine(lines, stray, 'Start every line of a new file with "+".');
  return lines.map((line) => line.slice(1)).join("\n");
}

export function parseHunks(diff: string): Hunk[] {
  const lines = linesOf(diff);
  const hunks: Hunk[] = [];
  for (const [index, line] of lines.entries()) {
    const isAnchor = line === "@@" || line.startsWith("@@ ");
    let hunk = hunks.at(-1);
    if (!hunk || (isAnchor && !isEmpty(hunk))) {
      hunk = { anchors: [], expected: [], changes: [], atEnd: false };
      hunks.push(hunk);
    }
    if (isAnchor) hunk.anchors.push(line.slice("@@ ".length));
    else if (hunk.atEnd) throw invalidLine(lines, index, `After "${END_OF_FILE}", only "@@" may follow.`);
    else if (line === END_OF_FILE) hunk.atEnd = true;
    else if (/^([ +-]|$)/.test(line)) addLine(hunk, line);
    else throw invalidLine(lines, index, 'Start each line with "@@", a space, "-" or "+", and send no file headers.');
  }
  if (hunks.some(isEmpty)) throw invalidLine(lines, lines.length - 1, 'Follow "@@" with the lines of a hunk.');
  return hunks;
}

function linesOf(diff: string): string[] {
  const lines = diff.split("\n").map((line) => (line.endsWith("\r") ? line.slice(0, -1) : line));
  if (lines.at(-1) === "") lines.pop();
  if (lines.at(-1) === "*** End Patch") lines.pop();
  return lines;
}

function isEmpty({ expected, changes, atEnd }: Hunk): boolean {
  return expected.length === 0 && changes.length === 0 && !atEnd;
}

/** An empty line is blank context. */
function addLine({ expected, changes }: Hunk, line: string): void {
  const sign = line[0];
  const text = line.slice(1);
  if (sign === "+" || sign === "-") {
    let change = changes.at(-1);
    if (!change || change.start + change.removed < expected.length) {
      change = { start: expected.length, removed: 0, added: [] };
      changes.push(change);
    }
    if (sign === "+") change.added.push(text);
    else change.removed++;
  }
  if (sign !== "+") expected.push(text);
}

function invalidLine(lines: string[], index: number, advice: string): PinfoldError {
  const line = JSON.stringify(cutLine(lines[index] ?? ""));
  return new PinfoldError("invalid", `Line ${index + 1} of the diff is not valid: ${line}. ${advice}`);
}
