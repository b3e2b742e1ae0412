// Signs that are drawn as lines, and so are missing from the text: a fraction's bar, a root's roof, TeX's underscore.
import type { Drawing } from "../engine/drawings.js";
import type { Glyph } from "../engine/glyphs.js";
import { boxAround, centreOf, heightOf, middleOf, widthOf } from "../geometry.js";
import { joinLines, linesOf } from "./lines.js";
import { wordsOf } from "./words.js";

/** In points. */
const MAX_THICKNESS = 1.3;
/** Of lines times characters. A page with more is a plan or a chart. */
const MAX_COMPARISONS = 5_000_000;
/** In ems. A fraction's bar is level with a minus, this far above the baseline. */
const AXIS = 0.27;

/** The glyphs from `start` up to `end` give way to one. */
interface Sign {
  start: number;
  end: number;
  glyph: Glyph;
}

/** Writes such signs into the text, as `(a + b)/2`, and takes their lines out of the drawings. */
export function withDrawnSigns(
  drawn: readonly Glyph[],
  drawings: readonly Drawing[],
): { glyphs: Glyph[]; drawings: Drawing[] } {
  const glyphs = [...drawn];
  const bars = drawings.filter(
    (bar) => bar.kind === "rule" && heightOf(bar) < MAX_THICKNESS && widthOf(bar) > 2 * heightOf(bar),
  );
  const used = new Set<Drawing>();
  if (bars.length * glyphs.length <= MAX_COMPARISONS) {
    // The inner ones first.
    for (const bar of bars.sort((a, b) => widthOf(a) - widthOf(b))) {
      const sign = rootAt(bar, glyphs) ?? fractionAt(bar, glyphs) ?? underscoreAt(bar, glyphs);
      if (!sign) continue;
      glyphs.splice(sign.start, sign.end - sign.start, sign.glyph);
      used.add(bar);
    }
  }
  return { glyphs, drawings: drawings.filter((drawing) => !used.has(drawing)) };
}

const spans = (bar: Drawing, { left, right, face }: Glyph): boolean =>
  face.turn === 0 && left > bar.left - 1 && right < bar.right + 0.2 * face.size;
/** How far a glyph's baseline is below a bar, in ems. */
const depthOf = (bar: Drawing, glyph: Glyph): number => (glyph.bottom - middleOf(bar)) / glyph.face.size;
const isUnder = (bar: Drawing, glyph: Glyph): boolean =>
  spans(bar, glyph) && depthOf(bar, glyph) > 0.3 && depthOf(bar, glyph) < 2;
const isOver = (bar: Drawing, glyph: Glyph): boolean =>
  spans(bar, glyph) && depthOf(bar, glyph) < 0 && depthOf(bar, glyph) > -1.5;

/** The glyphs from `start` on, for as long as they pass a test. */
function runFrom(glyphs: readonly Glyph[], start: number, test: (glyph: Glyph) => boolean, step = 1): Glyph[] {
  const run: Glyph[] = [];
  for (let at = start, glyph = glyphs[at]; glyph && test(glyph); at += step, glyph = glyphs[at]) run.push(glyph);
  return step > 0 ? run : run.reverse();
}

/** In brackets, unless it is one number or one letter. */
function operand(glyphs: readonly Glyph[]): string {
  const text = joinLines(linesOf(wordsOf(glyphs, [])), () => " ");
  return /^(?:[\d.,]+|.\p{M}*)(?:<(su[bp])>[^<]*<\/\1>)?$/u.test(text) ? text : `(${text})`;
}

function rootAt(bar: Drawing, glyphs: readonly Glyph[]): Sign | undefined {
  const start = glyphs.findIndex(
    (glyph) => glyph.text === "√" && Math.abs(glyph.right - bar.left) < 1 && Math.abs(depthOf(bar, glyph)) < 1.2,
  );
  const radical = glyphs[start];
  const under = radical ? runFrom(glyphs, start + 1, (glyph) => isUnder(bar, glyph)) : [];
  if (!radical || !under[0]) return undefined;
  const term = { ...under[0], left: radical.left, right: bar.right, text: `√${operand(under)}` };
  return signOf(glyphs, start, start + 1 + under.length, term);
}

/** A sum under a column of figures looks alike, but no text goes on at the height of its line. */
function fractionAt(bar: Drawing, glyphs: readonly Glyph[]): Sign | undefined {
  const middle = glyphs.findIndex((glyph, i) => isUnder(bar, glyph) && isOver(bar, glyphs[i - 1] ?? glyph));
  if (middle < 0) return undefined;
  const over = runFrom(glyphs, middle - 1, (glyph) => isOver(bar, glyph), -1);
  const under = runFrom(glyphs, middle, (glyph) => isUnder(bar, glyph));
  const [start, end] = [middle - over.length, middle + under.length];
  const beside = [glyphs[start - 1], glyphs[end]].find(
    (glyph) =>
      glyph &&
      Math.abs(depthOf(bar, glyph) - AXIS) < 0.1 &&
      Math.max(bar.left - glyph.right, glyph.left - bar.right) < 0.8 * glyph.face.size,
  );
  if (!beside) return undefined;
  const { size } = beside.face;
  const isCentred = [over, under].every((part) => Math.abs(centreOf(boxAround(part)) - centreOf(bar)) < 0.2 * size);
  if (!isCentred || widthOf(bar) - widthOf(boxAround([...over, ...under])) > 0.5 * size) return undefined;

  const text = `${operand(over)}/${operand(under)}`;
  return signOf(glyphs, start, end, { ...beside, left: bar.left, right: bar.right, text });
}

/** Keeps a term apart from what touches it: 3¼ is not 31/4, and ½x is not 1/2x. */
function signOf(glyphs: readonly Glyph[], start: number, end: number, term: Glyph): Sign {
  const next = glyphs[end];
  const isFactor =
    next && Math.abs(next.left - term.right) < 0.3 * term.face.size && /^[\p{L}\p{N}(√]/u.test(next.text);
  const afterSpace = !/[([]/.test(glyphs[start - 1]?.text ?? "");
  return { start, end, glyph: { ...term, text: isFactor ? `(${term.text})` : term.text, afterSpace } };
}

function underscoreAt(bar: Drawing, glyphs: readonly Glyph[]): Sign | undefined {
  const fills = (last: Glyph, next: Glyph | undefined): boolean =>
    Math.abs(depthOf(bar, last)) < 0.1 &&
    Math.abs(bar.left - last.right) < 0.15 * last.face.size &&
    widthOf(bar) < 0.7 * last.face.size &&
    !(next && next.left > last.left && next.left < centreOf(bar));
  const at = glyphs.findIndex((glyph, i) => fills(glyph, glyphs[i + 1]));
  const last = glyphs[at];
  if (!last) return undefined;
  const next = glyphs[at + 1];
  const isJoined = next && Math.abs(next.left - bar.right) < 0.15 * last.face.size;
  const glyph = isJoined
    ? { ...last, right: next.right, text: `${last.text}_${next.text}` }
    : { ...last, right: bar.right, text: `${last.text}_` };
  return { start: at, end: at + (isJoined ? 2 : 1), glyph };
}
