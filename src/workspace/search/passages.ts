import type { Section } from "../../formats/content.js";
import { splitLines } from "../../text/lines/read.js";

/** A passage is cut at the best place that it reaches: a heading, then a blank line, then any line or word. */
const HEADING_AFTER_CHARS = 60;
const BLANK_AFTER_CHARS = 400;
const MAX_CHARS = 1000;

export type Line = [number: number, text: string];

export interface Passage {
  page?: number;
  cell?: number;
  /** Without the blank ones. A very long line is spread over several passages. */
  lines: Line[];
}

export function passagesOf(sections: readonly Section[]): Passage[] {
  return sections.flatMap(({ text, ...place }) =>
    groupLines(splitLines(text).map((line, i) => [i + 1, line])).map((passage) => ({ ...place, ...passage })),
  );
}

export function groupLines(lines: Iterable<Line>): Passage[] {
  const passages: Passage[] = [];
  let current: Line[] = [];
  let chars = 0;
  for (const [number, line] of lines) {
    const isBlank = line.trim() === "";
    if (isBlank ? chars >= BLANK_AFTER_CHARS : chars >= HEADING_AFTER_CHARS && /^#{1,6} /.test(line)) chars = 0;
    if (isBlank) continue;
    for (const piece of line.length > MAX_CHARS ? splitLongLine(line) : [line]) {
      if (chars === 0 || chars + piece.length > MAX_CHARS) {
        [current, chars] = [[], 0];
        passages.push({ lines: current });
      }
      current.push([number, piece]);
      chars += piece.length + 1;
    }
  }
  return passages;
}

function* splitLongLine(line: string): Generator<string> {
  for (let start = 0; start < line.length; ) {
    const room = line.slice(start, start + MAX_CHARS);
    const piece = start + room.length === line.length ? room : upToLastBreak(room);
    if (piece.trim() !== "") yield piece;
    start += piece.length;
  }
}

function upToLastBreak(room: string): string {
  const ending = /^.{500,}(?:[.!?] |。)/s.exec(room) ?? /^.{500,}[\s,;>、，]/s.exec(room);
  return ending?.[0] ?? room.replace(/[\ud800-\udbff]$/, "");
}

export function textOf({ lines }: Passage): string {
  return lines.map(([, text]) => text).join("\n");
}
