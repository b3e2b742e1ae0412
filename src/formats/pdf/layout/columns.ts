import { type Box, boxAround, groupsOf, heightOf, median, middleOf, shareOf, widthOf } from "../geometry.js";
import { isNumeric } from "../tables/cells.js";
import { isMostlyRightToLeft } from "./direction.js";
import { type Line, plainText } from "./lines.js";
import type { Word } from "./words.js";

/** In ems, on the side where the lines are flush. */
const GUTTER = 0.6;
const MAX_DEPTH = 40;
/** Of each side, the edges that most phrases share. */
const MAX_GUTTERS = 16;

/** What is laid out already: a table, a figure, or text that is turned. */
export interface Inset extends Box {
  text: string;
}

export type Piece = Line | Inset;

export const isLine = (piece: Piece): piece is Line => "words" in piece;

export function wordsIn(pieces: readonly Piece[]): Word[] {
  const words: Word[] = [];
  for (const piece of pieces) if (isLine(piece)) words.push(...piece.words);
  return words;
}

interface Split {
  left: Piece[];
  right: Piece[];
}

/** Splits a page's phrases into parts without columns of text, in the order in which they are read. */
export function partsOf(pieces: readonly Piece[], depth = 0): Piece[][] {
  const downwards = pieces.toSorted((a, b) => a.top - b.top);
  const stretches = depth < MAX_DEPTH ? guttersOf(pieces).flatMap((x) => stretchesAt(downwards, x)) : [];
  // Neighbouring gutters mostly part the same pieces.
  const distinct = new Map(
    stretches.map((split) => [`${split.left[0]?.top} ${split.left.length} ${split.right.length}`, split]),
  );
  const splits = [...distinct.values()].flatMap(withoutMargins);
  const reach = ({ left, right }: Split): number => Math.min(heightOf(boxAround(left)), heightOf(boxAround(right)));
  const best = splits.sort((a, b) => reach(b) - reach(a)).find(isColumns);
  if (!best) return pieces.length > 0 ? [[...pieces]] : [];
  const taken = new Set([...best.left, ...best.right]);
  const { top } = boxAround([...taken]);
  const rest = pieces.filter((piece) => !taken.has(piece));
  const sides = [best.left, best.right];
  if (isMostlyRightToLeft(plainText({ words: wordsIn([...taken]) }))) sides.reverse();
  return [rest.filter((piece) => piece.top <= top), ...sides, rest.filter((piece) => piece.top > top)].flatMap((part) =>
    partsOf(part, depth + 1),
  );
}

/** Just outside the edges that several phrases share. */
function guttersOf(pieces: readonly Piece[]): number[] {
  const margin = GUTTER * median(pieces.filter(isLine).map(({ size }) => size));
  const shared = (edge: (piece: Piece) => number): number[][] =>
    groupsOf(pieces, edge, 1)
      .filter((group) => group.length > 1 || !isLine(group[0]))
      .sort((a, b) => Number(isLine(a[0])) - Number(isLine(b[0])) || b.length - a.length)
      .slice(0, MAX_GUTTERS)
      .map((group) => group.map(edge));
  return [
    ...shared(({ left }) => left).map((edges) => (edges[0] ?? 0) - margin),
    ...shared(({ right }) => right).map((edges) => (edges.at(-1) ?? 0) + margin),
  ];
}

/** The stretches of the page in which nothing crosses `x`, and something lies on each side. */
function stretchesAt(pieces: readonly Piece[], x: number): Split[] {
  const stretches: Split[] = [];
  let floor = -Infinity;
  for (const piece of pieces) {
    const crosses = piece.left < x && piece.right > x;
    if (crosses) floor = Math.max(floor, piece.bottom);
    if (crosses || stretches.length === 0) stretches.push({ left: [], right: [] });
    if (!crosses && middleOf(piece) > floor) stretches.at(-1)?.[piece.right <= x ? "left" : "right"].push(piece);
  }
  return stretches.filter(isTwoSided);
}

const isTwoSided = ({ left, right }: Split): boolean => left.length > 0 && right.length > 0;

/** The sets of pieces that more than `gap` of white space parts, from the top down. */
function bandsOf(pieces: readonly Piece[], gap: number): Piece[][] {
  const bands: Piece[][] = [];
  let bottom = -Infinity;
  for (const piece of pieces.toSorted((a, b) => a.top - b.top)) {
    if (piece.top - bottom > gap) bands.push([piece]);
    else bands.at(-1)?.push(piece);
    bottom = Math.max(bottom, piece.bottom);
  }
  return bands;
}

/** Leaves out what only happens to have a gap at the same place: a page's header, a table, the next heading. */
function withoutMargins({ left, right }: Split): Split[] {
  const isLeft = new Set(left);
  const bands = bandsOf([...left, ...right], median(left.filter(isLine).map(({ size }) => size)));
  const lastRight = right.filter(isLine).reduce((last, line) => Math.max(last, orderOf(line)), -1);
  const lastShared = bands.findLastIndex((band) => band.some((piece) => !isLeft.has(piece)));
  const splits: Split[] = [{ left: [], right: [] }];
  for (const [i, band] of bands.entries()) {
    const split = {
      left: band.filter((piece) => isLeft.has(piece)),
      right: band.filter((piece) => !isLeft.has(piece)),
    };
    const lines = lineCountOf(band);
    const isEdge = (i === 0 || i === bands.length - 1) && lines === 1 && band.every(isLine) && split.right.length > 0;
    const isAfter =
      i > lastShared && lastRight >= 0 && band.every((piece) => isLine(piece) && orderOf(piece) > lastRight);
    const isAcross = lines > 2 && switchesOf(split) >= lines && !isColumns(split);
    if (isEdge || isAfter || isAcross) splits.push({ left: [], right: [] });
    else for (const side of ["left", "right"] as const) splits.at(-1)?.[side].push(...split[side]);
  }
  return splits.filter(isTwoSided);
}

const orderOf = ({ words }: Line): number => words[0]?.order ?? 0;
const rowsIn = (pieces: readonly Piece[]): [Line, ...Line[]][] =>
  groupsOf(pieces.filter(isLine), ({ baseline }) => baseline, 2);
const lineCountOf = (pieces: readonly Piece[]): number => rowsIn(pieces).length;

/** How often the file's order changes sides. Columns are mostly drawn one after the other, and tables row by row. */
function switchesOf({ left, right }: Split): number {
  const firsts = (side: Piece[], isLeft: boolean): { order: number; isLeft: boolean }[] =>
    side.filter(isLine).map((line) => ({ order: orderOf(line), isLeft }));
  const drawn = [...firsts(left, true), ...firsts(right, false)].sort((a, b) => a.order - b.order);
  return drawn.filter(({ isLeft }, i) => i > 0 && isLeft !== drawn[i - 1]?.isLeft).length;
}

function isColumns(split: Split): boolean {
  // Of each line, the phrase beside the gutter.
  const left = rowsIn(split.left).map((row) => row.reduce((a, b) => (b.right > a.right ? b : a)));
  const right = rowsIn(split.right).map((row) => row.reduce((a, b) => (b.left < a.left ? b : a)));
  const flows = [flowOf(left), flowOf(right)];
  const [most, least] = [Math.max(...flows), Math.min(...flows)];
  const fewer = Math.min(left.length, right.length);
  const hasInset = [split.left, split.right].some((side) =>
    side.some((piece) => !isLine(piece) && widthOf(piece) > 40),
  );
  if (fewer < 2) return hasInset && (fewer === 0 || most > 0.3);
  const switches = switchesOf(split);
  if (switches > 3 && switches > fewer / 8) return least >= 0.5 && switches >= 1.5 * fewer;
  if (switches > 1 && fewer < 4 && !hasInset) return least >= 0.5;
  if (most >= 0.3 || hasInset) return true;
  if (fewer < 6) return false;
  // Either two lists, or a table that is drawn column by column.
  const [short, long] = left.length < right.length ? [left, right] : [right, left];
  const isLevel =
    shareOf(short, (line) => long.some(({ baseline }) => Math.abs(baseline - line.baseline) < 0.2 * line.size)) > 0.7;
  const hasNumbers =
    shareOf([...split.left, ...split.right].filter(isLine), (phrase) => isNumeric(plainText(phrase))) > 0.2;
  return (
    !hasNumbers && (!isLevel || [left, right].every((side) => shareOf(side, ({ words }) => words.length > 3) > 0.5))
  );
}

/** The share of lines whose sentence goes on in the next. */
function flowOf(lines: readonly Line[]): number {
  const widest = lines.reduce((width, line) => Math.max(width, widthOf(line)), 0);
  return shareOf(lines.slice(1), (next, i) => {
    const line = lines[i] ?? next;
    const isFull = widthOf(line) > 0.75 * widest && (line.words.length > 3 || widthOf(line) > 11 * line.size);
    return isFull && next.baseline - line.baseline < 2.2 * line.size && /^[\p{Ll}\p{Lo}]/u.test(plainText(next));
  });
}
