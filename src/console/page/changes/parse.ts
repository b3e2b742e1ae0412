// A unified diff as rows to show.
import { commonEnds } from "../../../text/diff/common-ends.js";

export interface Row {
  /** A `file` starts one file's rows, a `gap` stands for unchanged lines, and a `note` is a sentence. */
  kind: "same" | "added" | "removed" | "file" | "gap" | "note";
  text: string;
  oldNumber?: number;
  newNumber?: number;
  /** The text of the line that this one replaces, or is replaced by. */
  counterpart?: string;
}

/** A hunk's own counts say where it ends, since a removed line can look like a header. */
export function parseDiff(diff: string): Row[] {
  const rows: Row[] = [];
  let [oldNumber, newNumber, oldLeft, newLeft, oldName] = [0, 0, 0, 0, ""];
  for (const line of diff.split("\n")) {
    const text = line.slice(1);
    if (line.startsWith("\\")) rows.push({ kind: "note", text: text.trim() });
    else if (oldLeft > 0 || newLeft > 0) {
      const row: Row = { kind: line[0] === "+" ? "added" : line[0] === "-" ? "removed" : "same", text };
      if (row.kind !== "added") [row.oldNumber, oldLeft] = [oldNumber++, oldLeft - 1];
      if (row.kind !== "removed") [row.newNumber, newLeft] = [newNumber++, newLeft - 1];
      rows.push(row);
    } else if (line.startsWith("--- ")) oldName = line.slice(4);
    else if (line.startsWith("+++ "))
      rows.push({ kind: "file", text: line === "+++ /dev/null" ? oldName : line.slice(4) });
    else {
      const hunk = /^@@ -(\d+),(\d+) \+(\d+),(\d+) @@$/.exec(line);
      if (hunk) [oldNumber = 0, oldLeft = 0, newNumber = 0, newLeft = 0] = hunk.slice(1).map(Number);
      if (hunk ? oldNumber > 1 : line) rows.push(hunk ? { kind: "gap", text: "" } : { kind: "note", text: line });
    }
  }
  pairUp(rows);
  return rows;
}

/** Lines that were replaced one for one are compared with each other. */
function pairUp(rows: Row[]): void {
  let [removed, added]: [Row[], Row[]] = [[], []];
  function endRun(): void {
    for (const [index, before] of removed.length === added.length ? removed.entries() : []) {
      const after = added[index];
      if (after) [before.counterpart, after.counterpart] = [after.text, before.text];
    }
    [removed, added] = [[], []];
  }
  for (const row of rows) {
    if (row.kind === "removed") removed.push(row);
    else if (row.kind === "added") added.push(row);
    else if (row.kind !== "note") endRun();
  }
  endRun();
}

/** The line in three parts, of which the middle one is the words that differ from its counterpart. */
export function splitAtChange({ text, counterpart }: Row): [same: string, changed: string, same: string] {
  if (counterpart === undefined) return [text, "", ""];
  const { head, tail } = commonEnds(text, counterpart);
  let [start, end] = [head, text.length - tail];
  while (start > 0 && isInsideWord(text, start)) start--;
  while (end < text.length && isInsideWord(text, end)) end++;
  return [text.slice(0, start), text.slice(start, end), text.slice(end)];
}

function isInsideWord(text: string, at: number): boolean {
  return /^(\w\w|[\ud800-\udbff][\udc00-\udfff])$/.test(text.slice(at - 1, at + 1));
}
