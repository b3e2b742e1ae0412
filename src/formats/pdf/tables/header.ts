import { type Box, boxAround, centreOf, isFlush, middleOf, overlapOf, shareOf, widthOf } from "../geometry.js";
import { type Line, lineOf } from "../layout/lines.js";
import type { Word } from "../layout/words.js";
import type { Grid } from "./cells.js";
import { spanOf, splitAtGaps } from "./cutting.js";
import { hasNumber, isRuledBetween } from "./rows.js";

/** The header ends at the first rule across the table, or else above the first line with a label and numbers. */
export function headerLength(lines: readonly Line[], cells: readonly Line[][], across: readonly Box[]): number {
  const table = boxAround(lines);
  const isRecord = ([label, ...values]: Line[]): boolean =>
    label !== undefined &&
    label.left < table.left + 0.2 * widthOf(table) &&
    shareOf(values, ({ words }) => hasNumber(words) && !/^(?:19|20)\d\d\b/.test(words[0]?.text ?? "")) >= 0.5;
  // Numbers may stand beside the middle of a wrapped label.
  const besideMiddle = (i: number): Line[] => cells[i + 1]?.filter(({ top }) => top < (lines[i]?.bottom ?? 0)) ?? [];
  const record = cells.findIndex(
    (row, i) => isRecord(row) || (row.length === 1 && isRecord([...row, ...besideMiddle(i)])),
  );
  const isRuledAbove = (line: Line, i: number): boolean => {
    const between = across.filter(
      (rule) => i > 0 && middleOf(rule) < middleOf(line) && middleOf(rule) > middleOf(lines[i - 1] ?? line),
    );
    return between.reduce((length, rule) => length + Math.max(0, overlapOf(rule, table)), 0) > 0.9 * widthOf(table);
  };
  const ruled = lines.findIndex(isRuledAbove);
  if (ruled > 0 && ruled <= 10 && ruled < lines.length - 1 && (record < 0 || ruled <= record + 1)) return ruled;
  if (record < 0 || record > 10) return 0;
  // Several lines that each fill the table from its margin are rows of text, and a number only happens to follow.
  const width = Math.max(...cells.map((row) => row.length));
  const isFull = (row: Line[]): boolean => row.length === width && (row[0]?.left ?? 0) < table.left + 1;
  if (cells.slice(0, record).filter(isFull).length > 3) return 0;
  // The headings of a first group of rows belong to the body.
  let length = record;
  while (
    length > 1 &&
    cells[length - 1]?.length === 1 &&
    (lines[length - 1]?.left ?? 0) < table.left + 0.1 * widthOf(table)
  )
    length--;
  return length;
}

/** The lines of a heading are joined, and each heading stands above those that it spans. */
export function headerRows(lines: readonly Line[][], columns: readonly Box[], across: readonly Box[]): Grid {
  const headings: { first: number; last: number; words: Word[]; level: number }[] = [];
  for (const cell of lines.flat().flatMap((whole) => splitAtGaps(whole, columns))) {
    const underline = underlineOf(cell, lines, across);
    const [first, last] = underline ? spanOf(underline, columns) : centredSpan(cell, lines, columns);
    const above = headings.findLast((other) => other.first <= last && other.last >= first);
    const isSame = above?.first === first && above.last === last;
    if (above && isSame && !isRuledBetween(lineOf(above.words.slice(-1)), cell, across))
      above.words.push(...cell.words);
    else headings.push({ first, last, words: [...cell.words], level: above ? above.level + 1 : 0 });
  }
  const depth = Math.max(0, ...headings.map(({ level }) => level + 1));
  const rows: Grid = Array.from({ length: depth }, () => columns.map(() => []));
  for (const heading of headings) {
    const isLowest = !headings.some(
      ({ first, last, level }) => level > heading.level && first <= heading.last && last >= heading.first,
    );
    rows[isLowest ? depth - 1 : heading.level]?.[heading.first]?.push(...heading.words);
  }
  return rows;
}

/** A rule under one heading alone shows which columns it spans. */
function underlineOf(cell: Line, lines: readonly Line[][], across: readonly Box[]): Box | undefined {
  const others = lines.flat().filter((other) => other !== cell);
  return across.find((rule) => {
    const depth = (middleOf(rule) - cell.baseline) / cell.size;
    if (depth < 0 || depth > 2.4 || rule.left > cell.left + 2 || rule.right < cell.right - 2) return false;
    const over = others.filter((other) => overlapOf(other, rule) > 2);
    const isAlone = over.every(
      (other) => other.baseline < cell.top || other.baseline > rule.top || overlapOf(other, cell) > 0,
    );
    return isAlone && over.some((other) => other.baseline > rule.top);
  });
}

/** A heading that is not flush with the text below it spans the columns over whose middle it stands. */
function centredSpan(cell: Line, lines: readonly Line[][], columns: readonly Box[]): [first: number, last: number] {
  const own = spanOf(cell, columns);
  const below = lines.flat().filter(({ top }) => top > cell.baseline);
  if (below.length === 0 || below.some((other) => isFlush(other, cell))) return own;
  const beside = lines.flat().filter((other) => other.baseline === cell.baseline && overlapOf(other, cell) < 0);
  const isFree = (column: Box | undefined): boolean =>
    column !== undefined && beside.every((other) => -overlapOf(other, column) > -overlapOf(cell, column));
  // Where numbers are flush right, a column starts at the end of the one before.
  const offCentre = ([first, last]: [number, number]): number => {
    const { left, right } = boxAround(columns.slice(first, last + 1));
    return Math.min(
      ...[left, columns[first - 1]?.right ?? left].map((start) => Math.abs((start + right) / 2 - centreOf(cell))),
    );
  };
  let best = own;
  for (let first = own[0]; first > 0 && (first === own[0] || isFree(columns[first])); first--) {
    for (let last = own[1]; last === own[1] || isFree(columns[last]); last++) {
      if (offCentre([first, last]) < offCentre(best) - 1) best = [first, last];
    }
  }
  return best;
}
