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
const NO_END = Buffer.from("\n\\ No newline at end of file\n");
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
    const parts: Buffer[] = [];
    // An empty range is named by the line before it.
    const range = (start: number, end: number): string =>
      `${this.#skipped + (end > start ? start + 1 : start)},${end - start}`;
    for (const [index, { first, last, hunks }] of groupNearby(this.#hunks, this.#context).entries()) {
      const lead = Math.min(this.#context, first.oldStart);
      const trail = Math.min(this.#context, this.#old.length - last.oldEnd);
      const oldRange = range(first.oldStart - lead, last.oldEnd + trail);
      const pieces: Buffer[] = [
        Buffer.from(`@@ -${oldRange} +${range(first.newStart - lead, last.newEnd + trail)} @@\n`),
      ];
      let shown = first.oldStart - lead;
      for (const hunk of hunks) {
        pieces.push(signed(" ", this.#old, shown, hunk.oldStart), signed("-", this.#old, hunk.oldStart, hunk.oldEnd));
        if (isTimeToPace(pieces.push(signed("+", this.#new, hunk.newStart, hunk.newEnd)))) await pace();
        shown = hunk.oldEnd;
      }
      pieces.push(signed(" ", this.#old, shown, shown + trail));
      parts.push(Buffer.concat(pieces));
      if (isTimeToPace(index)) await pace();
    }
    return Buffer.concat(parts);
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

function signed(sign: string, lines: LineTable, start: number, end: number): Buffer {
  const source = lines.slice(start, end);
  const bytes = Buffer.allocUnsafe(source.length + end - start);
  const code = sign.charCodeAt(0);
  for (let from = 0, to = 0; from < source.length; from++) {
    if (from === 0 || source[from - 1] === 0x0a) bytes[to++] = code;
    bytes[to++] = source[from] as number;
  }
  return source.length === 0 || source.at(-1) === 0x0a ? bytes : Buffer.concat([bytes, NO_END]);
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
