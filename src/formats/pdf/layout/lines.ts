import { joinSpans, type Span } from "../../spans.js";
import { type Box, boxAround, median } from "../geometry.js";
import { spokenOrder } from "./direction.js";
import { SPACE, type Word } from "./words.js";

// In ems.
const SAME_BASELINE = 0.35;
const PHRASE_GAP = 0.9;
/** A bullet, or the number of an item or a heading. */
export const LABEL = /^(?:[^\w$€£¥%#\p{sc=Han}]|o|\(?(?:\d{1,2}|[a-z]|[ivx]+)[.)]|\[\d+\])$/iu;
/** As after the first half of "pre- and post-war". */
const CONJUNCTION = /^(?:and|or|und|oder) /;

/** Words side by side, from left to right. */
export interface Line extends Box {
  words: Word[];
  baseline: number;
  size: number;
}

export function lineOf(words: Word[]): Line {
  const { left, top, right, bottom } = boxAround(words);
  return {
    left,
    top,
    right,
    bottom,
    words,
    baseline: median(words.map((word) => word.baseline)),
    size: median(words.map((word) => word.size)),
  };
}

/** From the top down. */
export function linesOf(words: readonly Word[]): Line[] {
  const groups: [Word, ...Word[]][] = [];
  for (const word of words.toSorted((a, b) => a.baseline - b.baseline)) {
    const group = groups.at(-1);
    if (group && word.baseline - group[0].baseline <= SAME_BASELINE * Math.min(word.size, group[0].size))
      group.push(word);
    else groups.push([word]);
  }
  return groups.map((group) => lineOf(group.sort((a, b) => a.place - b.place || a.order - b.order)));
}

/** Splits a line where a gap is wider than a space. The gap after a bullet does not count. */
export function phrasesOf({ words }: Line): Line[] {
  const phrases: Word[][] = [];
  let right = -Infinity;
  for (const word of words) {
    const phrase = phrases.at(-1);
    const gap = (word.left - right) / word.size;
    const isLabelled =
      phrase?.length === 1 && gap < 3.5 && LABEL.test(phrase[0]?.text ?? "") && /^\P{N}?\p{L}/u.test(word.text);
    // A typewriter's space is as wide as its letters, and so looks like a gap.
    if (phrase && (gap < (word.pitch ? 1.2 : 1) * PHRASE_GAP || isLabelled)) phrase.push(word);
    else phrases.push([word]);
    right = Math.max(right, word.right);
  }
  return phrases.map(lineOf);
}

/** All of it is in a typewriter's font, as a program's text or output is. */
export const isTypewritten = ({ words }: { words: readonly Word[] }): boolean => words.every(({ pitch }) => pitch);

export const plainText = ({ words }: { words: readonly Word[] }): string => words.map(({ text }) => text).join(" ");

/** With its marks, in the order in which it is read. */
export function lineText(line: Line): string {
  const words = isOverprinted(line) ? line.words.toSorted((a, b) => a.order - b.order) : line.words;
  const isMixed = words.some(({ units }) => units);
  const spans = words.flatMap((word, i): Span[] => {
    const last = words[i - 1];
    const own = (isMixed ? (word.units ?? [...word.text]) : [word.text]).map((text) => ({ text, marks: word.marks }));
    if (!last || !isSpaced(last, word, isMixed)) return own;
    return [{ text: " ", marks: word.marks.filter((mark) => last.marks.includes(mark)) }, ...own];
  });
  return joinSpans(isMixed ? spokenOrder(spans) : spans);
}

/** Two texts lie over each other, and would be shuffled if they were read from left to right. */
function isOverprinted({ words }: Line): boolean {
  const plain = words.filter(({ marks }) => marks.length === 0);
  return plain.some((word, i) => word.left < (plain[i - 1]?.right ?? -Infinity) - word.size);
}

function isSpaced(last: Word, next: Word, isMixed: boolean): boolean {
  const gap = (next.left - last.right) / next.size;
  if (gap < -1 && next.marks.length === 0) return true;
  // PDFium takes a step up or down for the end of a line, and moves the spaces in right-to-left text.
  if (next.order !== last.order + 1 || isMixed || last.marks.join() !== next.marks.join())
    return gap > SPACE || !last.upright || !next.upright;
  return !next.glued || gap > 0.4;
}

/** A word that was broken at the end of a line is made whole. */
export function joinLines(
  lines: readonly Line[],
  separator: (above: Line, below: Line) => string,
  texts = lines.map(lineText),
): string {
  const joined = texts.map((text, i) => {
    const [line, next, rest = ""] = [lines[i], lines[i + 1], texts[i + 1]];
    if (!line || !next) return text;
    const gap = separator(line, next);
    const isBroken = /\p{L}-$/u.test(text) && /^[\p{L}\p{N}]/u.test(rest) && !CONJUNCTION.test(rest);
    if (!isBroken || gap === "\n\n") return text + gap;
    const isSoft =
      /\p{L}\p{Ll}-$/u.test(text) && /^\p{Ll}/u.test(rest) && !isCompound(line.words.at(-1), next.words[0]);
    return isSoft ? text.slice(0, -1) : text;
  });
  return joined.join("");
}

/** Typesetters break a word that has hyphens only at those. */
function isCompound(start: Word | undefined, end: Word | undefined): boolean {
  if (!start || !end) return false;
  return Boolean(start.hyphenated) || /-.|^(?:self|well|non)-$/i.test(start.text) || /-./.test(end.text);
}
