// What says something without being text is read as one more word: a field, a drawn tick box, an icon in a cell.
import type { Drawing } from "../engine/drawings.js";
import { type Box, boxAround, heightOf, holds, median, middleOf, overlapOf, touches, widthOf } from "../geometry.js";
import type { Rules } from "./rules.js";
import { lineHeightAt, type Word } from "./words.js";

export const FIGURE = "[Figure]";
// In points.
const MIN_BOX = 6;
const MAX_BOX = 18;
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
    broken: false,
    upright: true,
    marks: [],
  };
}

/** The small squares beside text in a form that was printed, each with the tick that is drawn in it or without one. */
export function tickBoxesOf({ across, down }: Rules, drawings: readonly Drawing[], words: readonly Word[]): Word[] {
  const isNear = (a: number, b: number): boolean => Math.abs(a - b) < 1.5;
  const edges = across.filter((rule) => widthOf(rule) >= MIN_BOX && widthOf(rule) <= MAX_BOX);
  if (edges.length > MAX_BOX_EDGES) return [];
  return edges.flatMap((top) => {
    const bottom = edges.find((edge) => isNear(edge.left, top.left) && isNear(edge.bottom - top.top, widthOf(top)));
    const box = bottom && boxAround([top, bottom]);
    if (!box || down.filter((rule) => touches(rule, box, 1) && isNear(heightOf(rule), heightOf(box))).length < 2)
      return [];
    // A tick that is a character speaks for itself, and a square of colour is the key to a chart.
    const inside = drawings.filter(
      (drawing) => drawing.kind !== "rule" && holds(box, drawing) && widthOf(drawing) < 2 * MAX_BOX,
    );
    const isKey = inside.some((drawing) => drawing.kind === "shade" && widthOf(drawing) > widthOf(box) - 2);
    if (
      isKey ||
      words.some((word) => holds(box, word)) ||
      !words.some((word) => touches(word, box, 2 * MAX_BOX) && /\p{L}/u.test(word.text))
    )
      return [];
    return wordAt(box, inside.length > 0 ? "☒" : "☐", words);
  });
}
