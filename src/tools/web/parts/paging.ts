import { PinfoldError } from "../../../errors.js";

const FENCE = /^[ >\d.*+-]{0,24}(`{3,}|~{3,})(.*)/gm;
const FENCE_OR_GAP = new RegExp(`${FENCE.source}|\\n\\r?\\n[\\r\\n]*`, "gm");
const HEADING = /^#{1,6} /;

/** Where the blocks of Markdown end, after `offset`. Code keeps its blank lines, and a heading what follows it. */
export function* blockEnds(text: string, offset: number): Generator<number, undefined> {
  let fence = [...text.slice(0, offset).matchAll(FENCE)].reduce(fenceAfter, "");
  let start = offset;
  for (const match of text.slice(offset).matchAll(FENCE_OR_GAP)) {
    if (match[1]) fence = fenceAfter(fence, match);
    if (match[1] || fence) continue;
    const gap = offset + match.index;
    const isHeading = HEADING.test(text.slice(start, start + 7)) && text.indexOf("\n", start) === gap;
    start = gap + match[0].length;
    if (!isHeading && start < text.length) yield start;
  }
  yield text.length;
}

/** The marks of the code block that is open after a line of marks; empty if none is. */
function fenceAfter(open: string, [, marks = "", rest = ""]: RegExpMatchArray): string {
  if (open) return marks.startsWith(open) && rest.trim() === "" ? "" : open;
  return rest.includes("`") ? "" : marks;
}

/** Where to cut a block that is longer than `maxChars`: after a line, else a sentence, a word or a character. */
export function cutInside(text: string, start: number, maxChars: number): number {
  const room = text.slice(start, start + maxChars);
  for (const mark of ["\n", ". ", "。", " "]) {
    const at = room.lastIndexOf(mark);
    if (at >= room.length / 2) return start + at + mark.length;
  }
  if (!/[\ud800-\udbff]$/.test(room)) return start + room.length;
  return start + room.length + (room.length > 1 ? -1 : 1);
}

/** Where a reply that starts at `offset` ends. */
export function pageEnd(text: string, offset: number, maxChars: number): number {
  const limit = offset + maxChars;
  if (text.length <= limit) return text.length;
  let last = offset;
  let next = offset;
  for (next of blockEnds(text.slice(0, limit + maxChars + 1), offset)) {
    if (next > limit) break;
    last = next;
  }
  // A block that no reply could hold has to be cut anyway, so a nearly empty reply before it would gain nothing.
  const wasteful = next - last > maxChars && last - offset < maxChars / 2;
  return last > offset && !wasteful ? last : cutInside(text, offset, maxChars);
}

/** The text from `offset`, with a notice if more follows. */
export function pageOf(text: string, offset: number, maxChars: number): string {
  checkOffset(text, offset);
  const end = pageEnd(text, offset, maxChars);
  const shown = text.slice(offset, end);
  if (end === text.length) return shown;
  const notice = `[Content truncated: characters ${offset}-${end} of ${text.length}. Continue with offset=${end}.]`;
  return `${shown.replace(/\r?\n(\r?\n)?$/, "")}\n\n${notice}`;
}

export function checkOffset(text: string, offset: number): void {
  if (offset > 0 && offset >= text.length) {
    const message = `offset ${offset} is past the end: the content has ${text.length} characters. Start from 0.`;
    throw new PinfoldError("invalid", message);
  }
}
