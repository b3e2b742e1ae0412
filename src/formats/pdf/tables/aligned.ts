// Tables that have no lines between their columns, and are known by the white space that runs down through them.
import { boxAround, centreOf, middleOf, overlapOf, shareOf, widthOf } from "../geometry.js";
import { LABEL, type Line, plainText } from "../layout/lines.js";
import type { Rules } from "../layout/rules.js";
import { type Grid, isNumeric, trimmed } from "./cells.js";
import { cellsIn } from "./cutting.js";
import { alignedGrid } from "./grid.js";

/** In ems, from one line to the next. */
const MAX_STEP = 3.6;
/** Of lines with one phrase, such as headings and wrapped cells, between two rows. */
const MAX_LONE_LINES = 6;
const MAX_CELLS_RETRIED = 400;
/** A sign of algebra, or a piece of a large bracket. A sample's size is no formula. */
const FORMULA = /(?<!\b[Nn] ?)=|[⇒⇔↦∈⊆∪∩∀∃∑∫∂]|(?:^| )\ufffd+(?: |$)/;

/** Splits lines into tables, and the runs of lines between them. */
export function alignedTables(lines: readonly Line[], rules: Rules): (Line[] | { grid: Grid })[] {
  const blocks: (Line[] | { grid: Grid })[] = [];
  const phrases = lines.map(cellsIn);
  let done = 0;
  for (let first = 0; first < lines.length; first++) {
    if ((phrases[first]?.length ?? 0) < 2 || isCaption(lines[first])) continue;
    const [start, end] = extentOf(lines, phrases, first, done, rules);
    const grid = trimmed(alignedGrid(lines.slice(start, end), rules));
    if (!isTable(grid)) {
      // A table may start a line or two later. Trying each line of a map's labels would take minutes.
      if (phrases.slice(start, end).flat().length > MAX_CELLS_RETRIED) first += (end - first) >> 1;
      continue;
    }
    blocks.push(lines.slice(done, start), { grid });
    done = end;
    first = end - 1;
  }
  return [...blocks, lines.slice(done)];
}

/** The lines around `first` that may be one table, from `start` up to `end`. */
function extentOf(
  lines: readonly Line[],
  phrases: readonly Line[][],
  first: number,
  floor: number,
  { across }: Rules,
): [start: number, end: number] {
  const rows: Line[][] = [];
  let last = first;
  const stepTo = (at: number): number =>
    ((lines[at]?.baseline ?? 0) - (lines[at - 1]?.baseline ?? 0)) / (lines[at]?.size ?? 1);
  for (let at = first; at < lines.length && at - last <= MAX_LONE_LINES + 1; at++) {
    const own = phrases[at] ?? [];
    if (at > first && (stepTo(at) > MAX_STEP || isCaption(lines[at]) || isProse(own, rows))) break;
    if (own.length < 2) continue;
    rows.push(own);
    last = at;
  }
  const box = boxAround(rows.flat());
  const isRuled = (upper: Line | undefined, lower: Line | undefined): boolean =>
    across.some(
      (rule) =>
        upper &&
        lower &&
        middleOf(rule) > middleOf(upper) &&
        middleOf(rule) < middleOf(lower) &&
        overlapOf(rule, box) > 0.8 * widthOf(box),
    );
  const body = rows.reduce((most, row) => (row.length > most.length ? row : most));
  // A heading over the numbers, and the rest of the last row's cells.
  let start = first;
  for (; start > floor && first - start < 4 && stepTo(start) < 2.2; start--) {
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
  for (; end < lines.length && stepTo(end) < 1.35; end++) {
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

/** Lists, formulas, the labels of a drawing and justified prose line up by chance. */
function isTable(grid: Grid): boolean {
  const width = grid[0]?.length ?? 0;
  const texts = grid.map((row) => row.map((words) => plainText({ words })));
  const rows = texts.filter((row) => row.filter(Boolean).length > 1);
  const density = shareOf(rows.flat(), Boolean);
  const values = rows.flatMap((row) => row.slice(1)).filter(Boolean);
  const numeric = shareOf(values, isNumeric);
  const isTitled = rows[0]?.every((text) => /^\p{Lu}/u.test(text)) && !values.some((text) => /^\p{Ll}/u.test(text));
  if (
    rows.length < (width > 2 && density > 0.8 && (numeric >= 0.3 || isTitled) ? 2 : 3) ||
    rows.length < 0.5 * grid.length
  )
    return false;
  if (density < (rows.length > 5 && rows[0]?.slice(1).every(Boolean) ? 0.3 : 0.55)) return false;
  if (shareOf(rows, (row) => row.some((text) => FORMULA.test(text))) > 0.3) return false;
  if (shareOf(rows.flat().filter(Boolean), (text) => /\p{N}|\p{L}{2}/u.test(text)) < 0.25) return false;
  if (numeric > 0.5) return true;
  const labels = rows.map(([first, second]) => first || second || "");
  return width > 2
    ? width > 3 || shareOf(labels, (label) => LABEL.test(label)) < 0.7
    : shareOf(labels, (label) => /\p{L}{2}/u.test(label)) > 0.7;
}
