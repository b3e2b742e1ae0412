// The lines of a text that a pattern finds, and what to show of them.
import { CUT_MARK, LINE_CHARS } from "../lines/numbering.js";
import { linesOf, type TextBlock } from "../lines/read.js";

export interface Query {
  /** With the flag `m`, a match may span lines, and each of them is a hit. */
  pattern: RegExp;
  /** Lines that this matches are left out. */
  unless?: RegExp | undefined;
  invert?: boolean | undefined;
  /** What stands for a line: each of its matches, or of a long line what is around them. By default, the line. */
  excerpts?: "matches" | "around" | undefined;
}

export interface Hits {
  /** The indexes of the lines. */
  hits: number[];
  /** By index. */
  excerpts?: Map<number, string[]> | undefined;
}

type Text = Omit<TextBlock, "firstLine">;
type Range = [start: number, end: number];

/** Of a long line, so many matches are shown, each with so many characters on either side. */
const AROUND = { matches: 5, chars: 150 };

export function findHits(query: Query, { text, terminator }: Text): Hits {
  const { pattern, unless, invert = false } = query;
  const lines = linesOf(text, terminator);
  const spanned = pattern.multiline ? rangesByLine(pattern, lines, text.endsWith(terminator)) : undefined;
  const found: Hits = { hits: [] };
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index] ?? "";
    if ((spanned ? spanned.has(index) : pattern.test(line)) === invert || unless?.test(line)) continue;
    addHit(found, query, index, line, spanned?.get(index));
  }
  return found;
}

/** As `findHits`, for lines that end in LF and a pattern of plain characters, which need not be tried line by line. */
export function findPlainHits(query: Query, text: string): Hits {
  const pattern = everyMatchOf(query.pattern);
  const found: Hits = { hits: [] };
  for (let [index, start] = [0, 0]; pattern.test(text); index++) {
    let end = text.indexOf("\n", start);
    for (; end >= 0 && end < pattern.lastIndex; index++) {
      start = end + 1;
      end = text.indexOf("\n", start);
    }
    if (end < 0) end = text.length;
    addHit(found, query, index, text.slice(start, text[end - 1] === "\r" ? end - 1 : end));
    start = pattern.lastIndex = end + 1;
  }
  return found;
}

const everyMatchOf = (pattern: RegExp): RegExp => new RegExp(pattern, `${pattern.flags}g`);

function addHit(found: Hits, query: Query, index: number, line: string, known?: Range[]): void {
  const { pattern, excerpts, invert } = query;
  found.hits.push(index);
  if (!excerpts || invert || (excerpts === "around" && line.length <= LINE_CHARS)) return;
  const ranges = known ?? rangesIn(line, pattern, excerpts === "around" ? AROUND.matches + 1 : line.length);
  if (excerpts === "around" && ranges.every(([start]) => start < LINE_CHARS - AROUND.chars)) return;
  found.excerpts ??= new Map();
  const shown = excerpts === "around" ? [around(line, ranges)] : ranges.map((range) => line.slice(...range));
  found.excerpts.set(index, shown);
}

function rangesIn(line: string, pattern: RegExp, most: number): Range[] {
  const ranges: Range[] = [];
  for (const { 0: match, index } of line.matchAll(everyMatchOf(pattern))) {
    if (match !== "" && ranges.push([index, index + match.length]) === most) break;
  }
  return ranges.length > 0 ? ranges : [[0, 0]];
}

function around(line: string, ranges: Range[]): string {
  let [shown, done] = ["", 0];
  for (const [start, end] of ranges.slice(0, AROUND.matches)) {
    const from = Math.max(done, start - AROUND.chars);
    const to = Math.min(end, start + AROUND.chars / 2) + AROUND.chars;
    shown += (from > done ? " ... " : "") + line.slice(from, to);
    done = Math.max(done, to);
  }
  const more = ranges.length > AROUND.matches ? " (more matches follow)" : "";
  return `${shown.replace(/^ \.\.\. /, "... ").replace(/\p{Surrogate}/gu, "")}${CUT_MARK}${more}`;
}

/** For each line that a match reaches, the parts of it that are matched. Every line end is matched as LF. */
function rangesByLine(pattern: RegExp, lines: string[], hasLastEnd: boolean): Map<number, Range[]> {
  const ranges = new Map<number, Range[]>();
  let [index, start] = [0, 0];
  const lengthOf = (at: number): number => lines[at]?.length ?? Number.POSITIVE_INFINITY;
  for (const match of (lines.join("\n") + (hasLastEnd ? "\n" : "")).matchAll(everyMatchOf(pattern))) {
    const end = match.index + match[0].length;
    while (start + lengthOf(index) < match.index) start += lengthOf(index++) + 1;
    for (;;) {
      const ofLine = ranges.get(index) ?? [];
      ofLine.push([Math.max(0, match.index - start), Math.min(lengthOf(index), end - start)]);
      ranges.set(index, ofLine);
      if (start + lengthOf(index) + 1 >= end) break;
      start += lengthOf(index++) + 1;
    }
  }
  return ranges;
}
