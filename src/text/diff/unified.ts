import { isTimeToPace, pace } from "../../threads/pace.js";
import { UTF8 } from "../encoding/codec.js";
import { LineBreaks } from "../lines/ends.js";
import { align, type Hunk } from "./align.js";
import { LineTable, numberLines } from "./line-table.js";

export interface DiffOptions {
  oldName: string;
  newName: string;
  /** Unchanged lines on each side of a change; 3 by default. */
  context?: number | undefined;
}

/** Lines as the diff format knows them: only LF ends one, and a change of line end is a change. */
const BREAKS = new LineBreaks(UTF8, "\n");
/** With more lines than this between the first difference and the last, all of them count as replaced. */
const MOST_LINES = 4_000_000;
const LINE_FEED = 0x0a;
const NO_END = "\n\\ No newline at end of file\n";
/** Room for a hunk's heading, or for two of those remarks. */
const FRAME_BYTES = 64;
const BLOCK_BYTES = 4096;

/** A diff that `patch` can apply. Equal texts give the two header lines alone. */
export async function unifiedDiff(before: string, after: string, options: DiffOptions): Promise<string> {
  const comparison = await Comparison.of(Buffer.from(before), Buffer.from(after), options.context);
  return `--- ${options.oldName}\n+++ ${options.newName}\n${await comparison.write()}`;
}

/** A name as git writes it: in quotes if it holds anything that could end it, or pose as another line. */
export function quoteName(name: string): string {
  const special = /["\\\p{Cc}\u2028\u2029]/gu;
  const named: Record<string, string> = { '"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t" };
  const octal = (char: string): string =>
    [...Buffer.from(char)].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("");
  // A backslash alone is left as it is, since Windows' paths are full of them.
  return /["\p{Cc}\u2028\u2029]/u.test(name)
    ? `"${name.replace(special, (char) => named[char] ?? octal(char))}"`
    : name;
}

/** How two contents differ by lines, in any encoding that has ASCII's line feed. */
export class Comparison {
  readonly added: number;
  readonly removed: number;
  readonly #old: LineTable;
  readonly #new: LineTable;
  readonly #hunks: Hunk[];
  /** The equal lines before those in the tables. */
  readonly #skipped: number;
  readonly #context: number;

  private constructor(before: LineTable, after: LineTable, hunks: Hunk[], skipped: number, context: number) {
    this.added = hunks.reduce((sum, hunk) => sum + hunk.newEnd - hunk.newStart, 0);
    this.removed = hunks.reduce((sum, hunk) => sum + hunk.oldEnd - hunk.oldStart, 0);
    this.#old = before;
    this.#new = after;
    this.#hunks = hunks;
    this.#skipped = skipped;
    this.#context = context;
  }

  static async of(before: Buffer, after: Buffer, context = 3): Promise<Comparison> {
    const { head, tail } = equalBlocks(before, after, context);
    const old = await LineTable.of(before.subarray(head, before.length - tail), BREAKS);
    const next = await LineTable.of(after.subarray(head, after.length - tail), BREAKS);
    const hunks =
      old.length + next.length > MOST_LINES
        ? [{ oldStart: 0, oldEnd: old.length, newStart: 0, newEnd: next.length }]
        : await align(...(await numberLines([old, next], "with ends")));
    // A hunk among repeated lines may have moved down to where the tables end, and its context lies beyond.
    const withContext = (bytes: Buffer): Promise<LineTable> =>
      LineTable.of(bytes.subarray(head, BREAKS.skip(bytes, bytes.length - tail, context)), BREAKS);
    const tables = tail > 0 ? ([await withContext(before), await withContext(after)] as const) : ([old, next] as const);
    return new Comparison(...tables, hunks, BREAKS.count(before, 0, head), context);
  }

  /** The hunks of a unified diff. */
  async write(): Promise<Buffer> {
    const [old, next] = [this.#old, this.#new];
    const groups = groupNearby(this.#hunks, this.#context);
    // One buffer with room for everything: a piece for each line would take many times the memory.
    const signs = old.length + next.length;
    const output = Buffer.allocUnsafe(old.bytes.length + next.bytes.length + signs + (groups.length + 1) * FRAME_BYTES);
    let size = 0;
    function show(sign: string, lines: LineTable, start: number, end: number): void {
      const [{ bytes }, first, stop] = [lines, lines.startOf(start), lines.startOf(end)];
      for (let at = first; at < stop; at++) {
        if (at === first || bytes[at - 1] === LINE_FEED) output[size++] = sign.charCodeAt(0);
        output[size++] = bytes[at] as number;
      }
      if (stop > first && bytes[stop - 1] !== LINE_FEED) size += output.write(NO_END, size);
    }
    // An empty range is named by the line before it.
    const range = (start: number, end: number): string =>
      `${this.#skipped + (end > start ? start + 1 : start)},${end - start}`;
    let written = 0;
    for (const { first, last, hunks } of groups) {
      const lead = Math.min(this.#context, first.oldStart);
      const trail = Math.min(this.#context, old.length - last.oldEnd);
      const oldRange = range(first.oldStart - lead, last.oldEnd + trail);
      size += output.write(`@@ -${oldRange} +${range(first.newStart - lead, last.newEnd + trail)} @@\n`, size);
      let shown = first.oldStart - lead;
      for (const hunk of hunks) {
        show(" ", old, shown, hunk.oldStart);
        show("-", old, hunk.oldStart, hunk.oldEnd);
        show("+", next, hunk.newStart, hunk.newEnd);
        shown = hunk.oldEnd;
        if (isTimeToPace(written++)) await pace();
      }
      show(" ", old, shown, shown + trail);
    }
    return size < output.length / 2 ? Buffer.from(output.subarray(0, size)) : output.subarray(0, size);
  }
}

/** How many bytes at each end are whole, equal lines that need not be looked at. The head leaves `context` lines. */
function equalBlocks(before: Buffer, after: Buffer, context: number): { head: number; tail: number } {
  const most = Math.min(before.length, after.length);
  const isEqual = (oldAt: number, newAt: number): boolean =>
    before.compare(after, newAt, newAt + BLOCK_BYTES, oldAt, oldAt + BLOCK_BYTES) === 0;
  let [head, tail] = [0, BLOCK_BYTES];
  while (head + BLOCK_BYTES <= most && isEqual(head, head)) head += BLOCK_BYTES;
  while (head + tail <= most && isEqual(before.length - tail, after.length - tail)) tail += BLOCK_BYTES;
  for (let lines = 0; lines <= context && head >= 0; lines++) head = BREAKS.previous(before, head);
  return { head: head + 1, tail: before.length - BREAKS.skip(before, before.length - tail + BLOCK_BYTES, 1) };
}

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
