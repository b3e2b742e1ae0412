import { isTimeToPace, pace } from "../../threads/pace.js";
import { alignLines, type Hunk } from "./align.js";

export interface DiffOptions {
  oldName: string;
  newName: string;
  /** Unchanged lines on each side of a change; 3 by default. */
  context?: number | undefined;
}

/** A diff that `patch` can apply. Equal texts give the two header lines alone. */
export async function unifiedDiff(before: string, after: string, options: DiffOptions): Promise<string> {
  const { oldName, newName, context = 3 } = options;
  const oldLines = await withEnds(before);
  const newLines = await withEnds(after);
  const parts = [`--- ${oldName}\n+++ ${newName}\n`];
  const show = (sign: string, lines: string[], start: number, end: number): void => {
    for (const line of lines.slice(start, end)) {
      parts.push(line.endsWith("\n") ? sign + line : `${sign}${line}\n\\ No newline at end of file\n`);
    }
  };
  for (const { first, last, hunks } of groupNearby(await alignLines(oldLines, newLines), context)) {
    const lead = Math.min(context, first.oldStart);
    const trail = Math.min(context, oldLines.length - last.oldEnd);
    const oldRange = range(first.oldStart - lead, last.oldEnd + trail);
    parts.push(`@@ -${oldRange} +${range(first.newStart - lead, last.newEnd + trail)} @@\n`);
    let shown = first.oldStart - lead;
    for (const hunk of hunks) {
      show(" ", oldLines, shown, hunk.oldStart);
      show("-", oldLines, hunk.oldStart, hunk.oldEnd);
      show("+", newLines, hunk.newStart, hunk.newEnd);
      shown = hunk.oldEnd;
    }
    show(" ", oldLines, shown, shown + trail);
  }
  return parts.join("");
}

/** Lines as the diff format knows them: only LF ends one, and a change of line end is a change. */
async function withEnds(text: string): Promise<string[]> {
  const lines: string[] = [];
  for (let start = 0; start < text.length; ) {
    const end = text.indexOf("\n", start) + 1 || text.length;
    if (isTimeToPace(lines.push(text.slice(start, end)))) await pace();
    start = end;
  }
  return lines;
}

/** An empty range is named by the line before it. */
const range = (start: number, end: number): string => `${end > start ? start + 1 : start},${end - start}`;

function groupNearby(hunks: Hunk[], context: number): { first: Hunk; last: Hunk; hunks: Hunk[] }[] {
  const groups: ReturnType<typeof groupNearby> = [];
  for (const hunk of hunks) {
    const group = groups.at(-1);
    if (group && hunk.oldStart - group.last.oldEnd <= 2 * context) {
      group.hunks.push(hunk);
      group.last = hunk;
    } else groups.push({ first: hunk, last: hunk, hunks: [hunk] });
  }
  return groups;
}
