import { PinfoldError } from "../../errors.js";

const FENCE_OR_GAP = /^[ >\d.*+-]{0,24}(`{3,}|~{3,})(.*)|\n(?:\r?\n)+/gm;
const HEADING = /^#{1,6} /;

/** Where the blocks of Markdown start, after the first. Code keeps its blank lines, and a heading what follows it. */
export function* blockStarts(text: string): Generator<number, undefined> {
  let fence: string | undefined;
  let start = 0;
  for (const { 0: found, 1: marks, 2: rest = "", index } of text.matchAll(FENCE_OR_GAP)) {
    if (marks && fence) {
      if (marks.startsWith(fence) && rest.trim() === "") fence = undefined;
    } else if (marks) {
      if (!rest.includes("`")) fence = marks;
    } else if (!fence) {
      const heading = HEADING.test(text.slice(start, start + 7)) && text.indexOf("\n", start) === index;
      start = index + found.length;
      if (!heading) yield start;
    }
  }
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
  let [last, next] = [offset, text.length];
  for (const start of blockStarts(text)) {
    if (start > limit) {
      next = start;
      break;
    }
    last = Math.max(last, start);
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
