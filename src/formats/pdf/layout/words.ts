import type { Mark } from "../../spans.js";
import type { Glyph } from "../engine/glyphs.js";
import { type Box, boxAround, centreOf, holds, median, middleOf, overlapOf, widthOf } from "../geometry.js";
import { isRightToLeft, visualUnits } from "./direction.js";

// Distances are in ems, which is to say shares of the font's size.
export const SPACE = 0.13;
const MAX_LETTER_GAP = 0.5;
const MAX_WORD_GAP = 0.8;
/** Text that is shifted less is still on its line, as a power or a fraction is. */
const MAX_SHIFT = 0.8;
const MIN_SHIFT = 0.15;
const SCRIPT_SIZE = 0.88;

export interface Word extends Box {
  text: string;
  /** Its characters from left to right, if it has some of a script that runs the other way. */
  units?: string[] | undefined;
  /** Of the line that it is on, even if it is raised or lowered. */
  baseline: number;
  size: number;
  /** Its place in the file's order. */
  order: number;
  /** What sorts it in its line. A denominator keeps its place after its numerator. */
  place: number;
  /** It follows the word before it in the file's order, without a space. */
  glued: boolean;
  /** It ends in a hyphen that the page also has within a line, as in "well-known". */
  hyphenated?: boolean;
  /** The width of each character, if its font is a typewriter's. */
  pitch?: number | undefined;
  upright: boolean;
  marks: Mark[];
}

export function lineHeightAt(baseline: number, size: number): Pick<Word, "top" | "bottom" | "baseline"> {
  return { top: baseline - 0.75 * size, bottom: baseline + 0.15 * size, baseline };
}

/** `strikes` are the stretches that are struck out. */
export function wordsOf(glyphs: readonly Glyph[], strikes: readonly Box[]): Word[] {
  const runs: { glyphs: [Glyph, ...Glyph[]]; struck: boolean }[] = [];
  for (const glyph of glyphs) {
    const struck = strikes.some((strike) => holds(strike, glyph));
    const run = runs.at(-1);
    const last = run?.glyphs.at(-1);
    if (run && last && run.struck === struck && continues(last, glyph)) run.glyphs.push(glyph);
    else runs.push({ glyphs: [glyph], struck });
  }
  const typewriters = typewritersOf(glyphs);
  const words = runs.map((run, order) => wordOf(run.glyphs, order, run.struck, typewriters));
  for (const line of linesAsDrawn(words)) settle(line);
  markCompounds(words);
  return words;
}

/** The fonts in which narrow letters are as wide as the others. */
function typewritersOf(glyphs: readonly Glyph[]): Set<string> {
  const fonts = new Map<string, Glyph[]>();
  for (const glyph of glyphs.filter(({ text, face }) => face.turn === 0 && /^[A-Za-z.,:]$/.test(text))) {
    if (!fonts.get(glyph.face.font)?.push(glyph)) fonts.set(glyph.face.font, [glyph]);
  }
  const isEven = (letters: Glyph[]): boolean => {
    const ems = (glyph: Glyph): number => widthOf(glyph) / glyph.face.size;
    const usual = median(letters.map(ems));
    const even = letters.filter((glyph) => Math.abs(ems(glyph) - usual) < 0.01).map(({ text }) => text);
    const hasBoth = even.some((text) => /[ijltrI.,:]/.test(text)) && even.some((text) => /[^fijltrI.,:]/.test(text));
    return usual > 0.45 && even.length > 0.9 * letters.length && hasBoth;
  };
  return new Set([...fonts].filter(([, letters]) => isEven(letters)).map(([font]) => font));
}

function markCompounds(words: readonly Word[]): void {
  const page = words.map(({ text }) => text.toLowerCase()).join(" ");
  for (const [i, word] of words.entries()) {
    if (!word.text.endsWith("-")) continue;
    const [compound] = /\p{L}+-\p{L}+/u.exec(word.text + (words[i + 1]?.text ?? "")) ?? [];
    word.hyphenated = compound !== undefined && page.includes(compound.toLowerCase());
  }
}

/** Text that is turned is not laid out, so a whole line of it is one word. */
function continues(last: Glyph, next: Glyph): boolean {
  const { size, turn } = next.face;
  if (turn !== last.face.turn) return false;
  if (turn !== 0)
    return (
      Math.hypot(centreOf(next) - centreOf(last), middleOf(next) - middleOf(last)) < 1.6 * size &&
      (turn % 2 !== 1 || Math.abs(next.left - last.left) < size / 2)
    );
  if (/^\p{M}/u.test(next.text)) return -overlapOf(last, next) < size && Math.abs(next.bottom - last.bottom) < size;
  const goesOn =
    Math.abs(next.bottom - last.bottom) < (size === last.face.size ? MIN_SHIFT : 0.05) * size ||
    /\p{M}$/u.test(last.text);
  // PDFium moves the spaces where the direction changes.
  const gap = isRightToLeft(last.text + next.text) ? SPACE : MAX_LETTER_GAP;
  return !next.afterSpace && goesOn && -overlapOf(last, next) < gap * size;
}

function wordOf(glyphs: [Glyph, ...Glyph[]], order: number, struck: boolean, typewriters: Set<string>): Word {
  const [first] = glyphs;
  const { left, top, right, bottom } = boxAround(glyphs);
  const upright = first.face.turn === 0;
  const size = glyphs.reduce((largest, { face }) => Math.max(largest, face.size), 0);
  const text = glyphs
    .map((glyph, i) => (i > 0 && glyph.afterSpace && !upright ? ` ${glyph.text}` : glyph.text))
    .join("");
  return {
    left,
    right,
    ...(upright ? lineHeightAt(first.bottom, size) : { top, bottom, baseline: bottom }),
    text,
    units: upright && (isRightToLeft(text) || isTurnedRound(glyphs)) ? visualUnits(glyphs) : undefined,
    size,
    order,
    place: left,
    glued: !first.afterSpace,
    pitch: glyphs.every(({ face }) => typewriters.has(face.font)) ? widthOf(first) : undefined,
    upright,
    marks: struck ? ["struck"] : [],
  };
}

/** PDFium moves the signs at the edge of a Latin word or a number, if they border on right-to-left text. */
function isTurnedRound(glyphs: readonly Glyph[]): boolean {
  return glyphs.some((glyph, i) => glyph.right < (glyphs[i - 1]?.left ?? -Infinity) + 0.01 && glyph.right > glyph.left);
}

/** A bracket or a sum may be of any size, and hang from anywhere. Letters and digits tell where a line is. */
const isSpelt = ({ text }: Word): boolean => /[\p{L}\p{N}]/u.test(text);

/** The runs of words that the file draws one after the other, side by side. */
function linesAsDrawn(words: readonly Word[]): Word[][] {
  const lines: Word[][] = [];
  let line: { words: Word[]; main: Word; box: Box } | undefined;
  for (const word of words.filter(({ upright }) => upright)) {
    if (line && isBeside(word, line.main, line.box)) {
      line.words.push(word);
      line.box = boxAround([line.box, word]);
      // Following the last word of full size keeps a skewed scan's line together.
      const leads =
        !isSpelt(line.main) || isSmaller(line.main, word) || (isLevel(word, line.main) && !isSmaller(word, line.main));
      if (leads && isSpelt(word)) line.main = word;
    } else {
      line = { words: [word], main: word, box: word };
      lines.push(line.words);
    }
  }
  return lines;
}

const isSmaller = (word: Word, other: Word): boolean => word.size <= SCRIPT_SIZE * other.size;
const isLevel = (word: Word, other: Word): boolean => Math.abs(word.baseline - other.baseline) < MIN_SHIFT * other.size;

function isBeside(word: Word, main: Word, line: Box): boolean {
  const size = Math.max(word.size, main.size);
  if (Math.min(word.size, main.size) < size / 2.5) return false;
  // The mark of a footnote is raised at the start of the next line.
  if (!isLevel(word, main) && Math.abs(word.left - line.left) < 0.3 * size) return false;
  return -overlapOf(line, word) < MAX_WORD_GAP * size && Math.abs(word.baseline - main.baseline) < MAX_SHIFT * size;
}

/** Puts the words of a line on one baseline, and marks those that were above or below it. */
function settle(line: Word[]): void {
  const spelt = line.some(isSpelt) ? line.filter(isSpelt) : line;
  const largest = spelt.reduce((most, word) => (word.size > most.size ? word : most));
  const full = spelt.filter((word) => !isSmaller(word, largest));
  const { size } = largest;
  const baseline = median(full.map((word) => word.baseline));
  let base = full[0] ?? largest;
  const scripts = line.map((word) => {
    if (isSmaller(word, largest)) return scriptOf(base.baseline - word.baseline, 0.06 * size);
    if (!full.includes(word)) return undefined;
    const drifts = isLevel(word, base) && word !== base;
    base = word;
    return drifts ? undefined : scriptOf(baseline - word.baseline, 0.3 * size);
  });
  let place = -Infinity;
  for (const [i, word] of line.entries()) {
    const script = scripts[i];
    if (script) {
      word.marks.push(script);
      word.size = size;
      if (!word.units) word.place = place = Math.max(place, word.left);
    }
    Object.assign(word, lineHeightAt(baseline, size));
  }
}

function scriptOf(shift: number, least: number): Mark | undefined {
  if (Math.abs(shift) <= least) return undefined;
  return shift > 0 ? "raised" : "lowered";
}
