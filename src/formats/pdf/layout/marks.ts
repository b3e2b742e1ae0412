// What says something without being text is read as one more word: a field, a drawn tick box, an icon in a cell.
import type { Drawing } from "../engine/drawings.js";
import { type Box, boxAround, heightOf, holds, median, middleOf, overlapOf, touches, widthOf } from "../geometry.js";
import type { Rules } from "./rules.js";
import { lineHeightAt, type Word } from "./words.js";

export const FIGURE = "[Figure]";
// In points.
const MIN_BOX = 6;
const MAX_BOX = 18;
/** Smaller rings are bullets, or the points of a chart. */
const MIN_ROUNDED = 7.5;
/** A page with more such short lines is a plan or a pattern. */
const MAX_BOX_EDGES = 1000;

/** It stands on the line of the nearest of the `words` beside it. */
export function wordAt(box: Box, text: string, words: readonly Word[]): Word {
  const beside = words.filter(
    (word) => word.upright && middleOf(word) > box.top - 2 && middleOf(word) < box.bottom + 2,
  );
  const [label] = beside.sort((a, b) => overlapOf(b, box) - overlapOf(a, box));
  const size = label?.size ?? (median(words.map((word) => word.size)) || 10);
  const baseline =
    label && heightOf(box) < 3 * size ? label.baseline : Math.min(box.top + size, middleOf(box) + size / 3);
  const left = box.left + Math.min(2, widthOf(box) / 2);
  const right = Math.min(box.right, left + size);
  const order = (label?.order ?? words.length) + 0.5;
  return {
    left,
    right,
    ...lineHeightAt(baseline, size),
    text,
    size,
    order,
    place: left,
    glued: false,
    upright: true,
    marks: [],
  };
}

/** The small boxes beside text in a form that was printed, each with the tick that is drawn in it or without one. */
export function tickBoxesOf(rules: Rules, drawings: readonly Drawing[], words: readonly Word[]): Word[] {
  const rounded = roundedOf(drawings, words);
  const squares = squaresOf(rules).filter((square) => !rounded.some((box) => holds(box, square)));
  return [...squares, ...rounded].flatMap((box) => {
    // A tick that is a character speaks for itself, and a square of colour is the key to a chart.
    const inside = drawings.filter(
      (drawing) => drawing !== box && drawing.kind !== "rule" && holds(box, drawing) && widthOf(drawing) < 2 * MAX_BOX,
    );
    const isKey = inside.some((drawing) => drawing.kind === "shade" && widthOf(drawing) > widthOf(box) - 2);
    const isLabelled = words.some((word) => touches(word, box, 2 * MAX_BOX) && /\p{L}/u.test(word.text));
    if (isKey || !isLabelled || words.some((word) => holds(box, word))) return [];
    return wordAt(box, inside.length > 0 ? "☒" : "☐", words);
  });
}

const isNear = (a: number, b: number): boolean => Math.abs(a - b) < 1.5;

function squaresOf({ across, down }: Rules): Box[] {
  const edges = across.filter((rule) => widthOf(rule) >= MIN_BOX && widthOf(rule) <= MAX_BOX);
  if (edges.length > MAX_BOX_EDGES) return [];
  return edges.flatMap((top) => {
    const bottom = edges.find((edge) => isNear(edge.left, top.left) && isNear(edge.bottom - top.top, widthOf(top)));
    const box = bottom && boxAround([top, bottom]);
    const sides = box && down.filter((rule) => touches(rule, box, 1) && isNear(heightOf(rule), heightOf(box)));
    return box && sides && sides.length > 1 ? box : [];
  });
}

/** A browser draws a ring or a box with round corners just before its label, and fills one that it puts a tick on. */
function roundedOf(drawings: readonly Drawing[], words: readonly Word[]): Box[] {
  const small = drawings.filter((drawing) => drawing.kind === "shape" && widthOf(drawing) <= MAX_BOX);
  if (small.length > MAX_BOX_EDGES) return [];
  return small.filter((box) => {
    const side = widthOf(box);
    if (side < MIN_ROUNDED || Math.abs(heightOf(box) - side) > 0.3) return false;
    const isLabel = (word: Word): boolean =>
      word.left > box.right &&
      word.left < box.right + 1.5 * side &&
      Math.abs(middleOf(word) - middleOf(box)) < side / 2;
    const others = small.filter((other) => other !== box && touches(box, other, 0));
    const isMark = (mark: Drawing): boolean =>
      holds(box, mark) && widthOf(mark) < 0.8 * side && widthOf(mark) > 0.4 * side && box.isHollow !== mark.isHollow;
    return (others.length === 0 ? box.isHollow : others.every(isMark)) && words.some(isLabel);
  });
}
