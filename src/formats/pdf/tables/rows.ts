import { type Box, boxAround, centreOf, median, middleOf, overlapOf, widthOf } from "../geometry.js";
import { type Line, plainText } from "../layout/lines.js";
import type { Word } from "../layout/words.js";
import { type Grid, isNumeric } from "./cells.js";

/** One line of a table, with its words by column. */
export interface Strip {
  line: Line;
  cells: Word[][];
}

export const hasNumber = (cell: Word[] | undefined): boolean =>
  cell !== undefined && isNumeric(plainText({ words: cell.filter(({ marks }) => !marks.includes("raised")) }));

/** Joins the lines that are one row because a cell's text is wrapped. */
export function rowsOf(strips: readonly Strip[], across: readonly Box[]): Grid {
  const columns = strips[0]?.cells.map((_, x) => boxAround(strips.flatMap(({ cells }) => cells[x] ?? []))) ?? [];
  const steps = strips.slice(1).map(({ line }, i) => line.baseline - (strips[i]?.line.baseline ?? 0));
  const isFull = ({ cells }: Strip): boolean =>
    Boolean(cells[0]?.length) && cells.slice(1).some((cell) => cell.length > 0);
  const pitch = median(steps.filter((_, i) => strips.slice(i, i + 2).every(isFull)));
  const ruled = strips.map(({ line }, i) => isRuledBetween(strips[i - 1]?.line ?? line, line, across));
  const isEachRuled = isEachRowRuled(strips, ruled);
  const rows: Grid = [];
  for (const [i, strip] of strips.entries()) {
    const [row, above] = [rows.at(-1), strips[i - 1]?.line];
    if (row && above && !ruled[i] && (isEachRuled || goesOn(row, above, strip, columns, pitch))) {
      for (const [x, cell] of strip.cells.entries()) row[x]?.push(...cell);
    } else rows.push(strip.cells.map((cell) => [...cell]));
  }
  return rows;
}

/** Rules may also part groups of rows. Then some group has numbers above each other, or all its lines are full. */
function isEachRowRuled(strips: readonly Strip[], ruled: readonly boolean[]): boolean {
  const starts = ruled.flatMap((isRuled, i) => (isRuled || i === 0 ? i : []));
  const bands = starts.map((start, i) => strips.slice(start, starts[i + 1]));
  const isGroup = (band: readonly Strip[]): boolean =>
    band.filter(({ cells }) => cells.slice(1).some(hasNumber)).length > 1 ||
    band.filter(({ cells }) => cells.every((cell) => cell.length > 0 && !startsInSentence(cell))).length > 2;
  return bands.length > 2 && !bands.some(isGroup);
}

export function isRuledBetween(above: Box, below: Box, across: readonly Box[]): boolean {
  // A line that is no longer than the text above it only underlines that.
  const isUnderline = (rule: Box): boolean =>
    Math.abs(rule.left - above.left) < 2 && Math.abs(rule.right - above.right) < 4;
  return across.some(
    (rule) =>
      middleOf(rule) > middleOf(above) &&
      middleOf(rule) < middleOf(below) &&
      overlapOf(rule, below) > 0 &&
      overlapOf(rule, above) > 0 &&
      !isUnderline(rule),
  );
}

function goesOn(row: Word[][], above: Line, { line, cells }: Strip, columns: readonly Box[], pitch: number): boolean {
  const step = line.baseline - above.baseline;
  const shared = cells.flatMap((cell, x) => (cell.length > 0 && row[x]?.length ? x : []));
  if (step > 1.6 * line.size || shared.some((x) => x > 0 && hasNumber(cells[x]) && hasNumber(row[x]))) return false;
  // Cells that are centred beside a wrapped one lie between its lines.
  if (step < 0.8 * line.size) return true;
  const isTight = step < 0.88 * pitch;
  const hasValues = (some: Word[][]): boolean => some.slice(1).some((cell) => cell.length > 0);
  const [label = [], more = []] = [row[0], cells[0]];
  if (more.length === 0)
    return shared.length === 0
      ? !hasValues(row)
      : !cells.some(hasNumber) && shared.some((x) => isTight || wraps(row[x] ?? [], cells[x] ?? [], columns[x], true));
  if (label.length === 0) return false;
  if (hasValues(row) && hasValues(cells))
    return (
      !cells.some(hasNumber) &&
      startsInSentence(more) &&
      !startsInSentence(label) &&
      wraps(label, more, columns[0], true)
    );
  return wraps(label, more, columns[0], isTight);
}

const startsInSentence = (words: readonly Word[]): boolean => /^[\p{Ll}(&]/u.test(words[0]?.text ?? "");

/** Whether `more` is the rest of a cell's text. A capital may start a new cell, unless that is `unlikely`. */
function wraps(cell: readonly Word[], more: readonly Word[], column: Box | undefined, unlikely: boolean): boolean {
  const [last, next] = [cell.at(-1), more[0]];
  if (!last || !next || !column || last.text.endsWith(":")) return false;
  // A heading stands further out than the labels under it.
  if (
    !startsInSentence(more) &&
    next.left < boxAround(cell).left - 2 &&
    Math.abs(centreOf(boxAround(cell)) - centreOf(boxAround(more))) > 2 &&
    boxAround(more).right < boxAround(cell).right - 2
  )
    return false;
  if (/[-,/&]$|^(?:and|or|of|for|the|in|to|with|by|from)$/.test(last.text)) return true;
  if (startsInSentence(more) && !startsInSentence(cell)) return true;
  const lastLine = boxAround(cell.filter(({ baseline }) => baseline === last.baseline));
  return unlikely && widthOf(lastLine) + widthOf(next) + next.size > 0.9 * widthOf(column);
}
