import { type Box, boxAround, centreOf, median, middleOf, overlapOf, shareOf, widthOf } from "../geometry.js";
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

/** What a table's lines have in common, which tells a new row from the rest of a cell. */
interface Habits {
  columns: Box[];
  /** The usual step from one row to the next. */
  pitch: number;
  /** The file draws each cell whole, and not a whole column. */
  drawsCells: boolean;
  /** Most labels start with a small letter, so one that does need not go on from the line above. */
  isLowerCase: boolean;
}

const hasValues = (cells: Word[][]): boolean => cells.slice(1).some((cell) => cell.length > 0);
export const isRecord = ({ cells }: Strip): boolean => Boolean(cells[0]?.length) && hasValues(cells);
const isDrawnNext = (cell: Word[] = [], more: Word[] = []): boolean =>
  (cell.at(-1)?.order ?? Number.NaN) + 1 === more[0]?.order;

/** The file draws each line whole, before the next. It would not if they were the lines of wrapped cells. */
export function areDrawnAcross(strips: readonly Strip[]): boolean {
  const orders = strips.map(({ line }) => line.words.map(({ order }) => order));
  return orders.every((own, i) => Math.min(...own) > Math.max(...(orders[i - 1] ?? [])));
}

function habitsOf(strips: readonly Strip[]): Habits {
  const pairs = strips.flatMap((below, i) => {
    const above = strips[i - 1];
    return above && isRecord(above) && isRecord(below) ? { above, below } : [];
  });
  return {
    columns: strips[0]?.cells.map((_, x) => boxAround(strips.flatMap(({ cells }) => cells[x] ?? []))) ?? [],
    pitch: median(pairs.map(({ above, below }) => below.line.baseline - above.line.baseline)),
    drawsCells: shareOf(pairs, ({ above, below }) => isDrawnNext(above.cells[0], below.cells[0])) < 0.6,
    isLowerCase: shareOf(strips.filter(isRecord), ({ cells }) => startsInSentence(cells[0] ?? [])) > 0.6,
  };
}

/** Joins the lines that are one row because a cell's text is wrapped. */
export function rowsOf(strips: readonly Strip[], across: readonly Box[]): Grid {
  const habits = habitsOf(strips);
  const starts = strips.flatMap(({ line }, i) =>
    i === 0 || isRuledBetween(strips[i - 1]?.line ?? line, line, across) ? i : [],
  );
  const bands = starts.map((start, i) => strips.slice(start, starts[i + 1]));
  const isEachRuled = bands.length > 2 && !bands.some(isGroup);
  return bands.flatMap((band) => {
    const rows: Grid = [];
    for (const [i, strip] of band.entries()) {
      const [row, above] = [rows.at(-1), band[i - 1]?.line];
      if (row && above && (isEachRuled || goesOn(row, above, strip, habits))) {
        for (const [x, cell] of strip.cells.entries()) row[x]?.push(...cell);
      } else rows.push(strip.cells.map((cell) => [...cell]));
    }
    return bands.length > 1 ? withLabelFirst(rows) : rows;
  });
}

/** Rules may also part groups of rows. Such a group has numbers above each other, or all its lines are full. */
function isGroup(band: readonly Strip[]): boolean {
  const full = band.filter(({ cells }) => cells.every((cell) => cell.length > 0));
  return (
    band.filter(({ cells }) => cells.slice(1).some(hasNumber)).length > 1 ||
    full.filter(({ cells }) => !cells.some(startsInSentence)).length > 2 ||
    (full.filter(({ cells }) => !cells.every(startsInSentence)).length > 2 && areDrawnAcross(band))
  );
}

/** One label beside the middle of its rows is a merged cell. Left there, the rows above it would seem another's. */
export function withLabelFirst(rows: Grid): Grid {
  const [at, other] = rows.flatMap(([label], y) => (label?.length ? y : []));
  if (!at || other !== undefined || rows.length < 3 || Math.abs(at - (rows.length - 1) / 2) > 0.5) return rows;
  return rows.map(([, ...values], y) => [y === 0 ? (rows[at]?.[0] ?? []) : [], ...values]);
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

function goesOn(row: Word[][], above: Line, { line, cells }: Strip, habits: Habits): boolean {
  const { columns, pitch } = habits;
  const step = line.baseline - above.baseline;
  const shared = cells.flatMap((cell, x) => (cell.length > 0 && row[x]?.length ? x : []));
  if (step > 1.6 * line.size || shared.some((x) => x > 0 && hasNumber(cells[x]) && hasNumber(row[x]))) return false;
  // Cells that are centred beside a wrapped one lie between its lines.
  if (step < 0.8 * line.size) return true;
  const isTight = step < 0.88 * pitch;
  const [label = [], more = []] = [row[0], cells[0]];
  if (more.length === 0)
    return shared.length === 0
      ? !hasValues(row)
      : !cells.some(hasNumber) && shared.some((x) => isTight || wraps(row[x] ?? [], cells[x] ?? [], columns[x], true));
  if (label.length === 0) return false;
  if (!hasValues(row) || !hasValues(cells)) return wraps(label, more, columns[0], isTight);
  if (cells.some(hasNumber)) return false;
  if (habits.drawsCells && isDrawnNext(label, more)) return true;
  const readsOn = startsInSentence(more) && !startsInSentence(label) && wraps(label, more, columns[0], true);
  return readsOn && (isTight || (!habits.isLowerCase && shared.every((x) => isFilled(row[x], cells[x], columns[x]))));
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
  return unlikely && isFilled(cell, more, column);
}

/** Whether the last line of a cell had no room for the first word of `more`. */
function isFilled(cell: readonly Word[] = [], [next]: readonly Word[] = [], column?: Box): boolean {
  const lastLine = boxAround(cell.filter(({ baseline }) => baseline === cell.at(-1)?.baseline));
  return !next || !column || widthOf(lastLine) + widthOf(next) + next.size > 0.9 * widthOf(column);
}
