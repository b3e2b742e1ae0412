// Where a table without lines around it begins and ends.
import { type Box, boxAround, centreOf, isFlush, median, middleOf, overlapOf, shareOf, widthOf } from "../geometry.js";
import { type Line, plainText } from "../layout/lines.js";
import type { Rules } from "../layout/rules.js";

/** In ems, from one line to the next. */
const MAX_STEP = 3.6;
/** Of lines with one phrase, such as headings and wrapped cells, between two rows. */
const MAX_LONE_LINES = 6;
/** So many lines on each side of a gap tell whether they are of one table. */
const SEAM_LINES = 8;

/** From the line above, in ems. */
const stepTo = (lines: readonly Line[], at: number): number =>
  ((lines[at]?.baseline ?? 0) - (lines[at - 1]?.baseline ?? 0)) / (lines[at]?.size ?? 1);

/** Whether a rule runs between two lines, across most of a table. */
export function isRuledAcross(upper: Box | undefined, lower: Box | undefined, table: Box, { across }: Rules): boolean {
  if (!upper || !lower) return false;
  return across.some(
    (rule) =>
      middleOf(rule) > middleOf(upper) &&
      middleOf(rule) < middleOf(lower) &&
      overlapOf(rule, table) > 0.8 * widthOf(table),
  );
}

/** Whether a table may start with this line. A page's header has its number far to one side, and space below it. */
export function mayStart(lines: readonly Line[], phrases: readonly Line[][], at: number): boolean {
  const [own = [], next = []] = phrases.slice(at, at + 2);
  const texts = own.map(plainText);
  const isNumbered = at === 0 && texts.some((text) => /^\d{1,3}$/.test(text));
  const isApart = next.length > 2 && stepTo(lines, at + 1) > 1.8 * stepTo(lines, at + 2);
  const isPageHeader =
    own.length === 2 && /\p{L}/u.test(texts.join()) && stepTo(lines, at + 1) > 2.4 && (isNumbered || isApart);
  return own.length > 1 && !isPageHeader && !isCaption(lines[at]);
}

/** The lines around `first` that may be one table, from `start` up to `end`. */
export function extentOf(
  lines: readonly Line[],
  phrases: readonly Line[][],
  first: number,
  floor: number,
  rules: Rules,
): [start: number, end: number] {
  const rows: Line[][] = [];
  let last = first;
  for (let at = first; at < lines.length && at - last <= MAX_LONE_LINES + 1; at++) {
    const own = phrases[at] ?? [];
    if (at > first && (stepTo(lines, at) > MAX_STEP || isCaption(lines[at]) || isProse(own, rows))) break;
    if (isSeam(lines, phrases, first, at)) break;
    if (own.length < 2) continue;
    rows.push(own);
    last = at;
  }
  const box = boxAround(rows.flat());
  const isRuled = (upper: Box | undefined, lower: Box | undefined): boolean => isRuledAcross(upper, lower, box, rules);
  const body = rows.reduce((most, row) => (row.length > most.length ? row : most));
  // A heading over the numbers, and the rest of the last row's cells.
  let start = first;
  for (; start > floor && first - start < 4 && stepTo(lines, start) < 2.2; start--) {
    const line = lines[start - 1];
    if (!line || isRuled(line, lines[start]) || line.left < (body[0]?.right ?? 0) || isCaption(line)) break;
    if (
      phrases[start - 1]?.length === 1 &&
      widthOf(line) > 0.4 * widthOf(box) &&
      !isRuled(lines[start - 2] ?? { ...line, top: line.top - 40 }, line)
    )
      break;
  }
  let end = last + 1;
  for (; end < lines.length && stepTo(lines, end) < 1.35; end++) {
    const line = lines[end];
    if (!line || isRuled(lines[end - 1], line) || body.filter((cell) => overlapOf(cell, line) > 0).length > 1) break;
    if (line.left < (body[0]?.right ?? 0) && !/^[\p{Ll}(]/u.test(plainText(line))) break;
  }
  return [start, end];
}

/** Such as `Table 4-2. Rainfall by month`. */
function isCaption(line: Line | undefined): boolean {
  return (
    line !== undefined &&
    /^\p{L}+\.? [A-Z]{0,3}[-.]?\d{1,2}(?:[-–.]\d+)*[a-z]?[.:—–] ?\p{Lu}\S* \P{N}+ /u.test(plainText(line))
  );
}

/** A line that runs from the first column through the next ones. */
function isProse(phrases: readonly Line[], rows: readonly Line[][]): boolean {
  const body = rows.reduce((most, row) => (row.length >= most.length ? row : most));
  const [label, second] = body;
  const [phrase] = phrases;
  if (!phrase || !label || !second) return false;
  const table = boxAround(body);
  return (
    phrase.left < label.right &&
    phrase.right > centreOf(second) &&
    widthOf(phrase) > 0.6 * widthOf(table) &&
    (phrases.length === 1 || rows.length > 1)
  );
}

/** A gap with rows above and below it whose cells are in other places: an address over a bill, or two tables. */
function isSeam(lines: readonly Line[], phrases: readonly Line[][], first: number, at: number): boolean {
  const from = Math.max(first, at - SEAM_LINES);
  const above = lines.slice(from, at);
  const usual = median(above.slice(1).map((_, i) => stepTo(lines, from + i + 1)));
  if (stepTo(lines, at) < Math.max(1.4, 1.2 * usual)) return false;
  // The lines of a header are rarely flush with what they head, but neither do many of them start at the margin.
  const { left } = boxAround(above);
  if (above.filter((line) => line.left < left + 1).length < 3) return false;
  const valuesIn = (rows: readonly Line[][]): Line[] => rows.flatMap((row) => row.slice(1));
  const [upper, lower] = [valuesIn(phrases.slice(first, at)), valuesIn(phrases.slice(at, at + 3))];
  return (
    upper.length > 1 && lower.length > 1 && shareOf(lower, (cell) => upper.some((other) => isFlush(cell, other))) < 0.25
  );
}
