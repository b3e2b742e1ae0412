// How a table's lines are cut into cells, and which columns those lie in.
import { type Box, boxAround, centreOf, middleOf, overlapOf, widthOf } from "../geometry.js";
import { type Line, lineOf, phrasesOf, plainText } from "../layout/lines.js";
import type { Word } from "../layout/words.js";
import { isNumeric } from "./cells.js";

/** In ems. Numbers that are further apart than a space are in different cells. */
const NUMBER_GAP = 0.45;
/** Each cell is compared with about this many rows. */
const SAMPLE_ROWS = 60;

/** The phrases of a line, as cells: close numbers are parted, and a currency joins its amount. */
export function cellsIn(line: Line): Line[] {
  const cells: Word[][] = [];
  for (const { words } of phrasesOf(line)) {
    for (const [i, word] of words.entries()) {
      const cell = cells.at(-1);
      const last = cell?.at(-1);
      if (!cell || !last) cells.push([word]);
      else if (isSign(cell, word) || (/^[.·…]+$/.test(word.text) && /[.·…]$/.test(last.text) && i > 0)) cell.push(word);
      else if (i === 0 || isApart(last, word) || /(?:[.·…] ?){4}$/.test(plainText({ words: cell.slice(-4) })))
        cells.push([word]);
      else cell.push(word);
    }
  }
  return cells.map(lineOf);
}

const isSign = (cell: Word[], next: Word): boolean =>
  cell.length === 1 && /^\p{Sc}$/u.test(cell[0]?.text ?? "") && isNumeric(next.text);

/** A file draws a cell's lines one after the other, so a jump in its order is the start of another cell. */
function isApart(last: Word, next: Word): boolean {
  const gap = (next.left - last.right) / next.size;
  if (gap > 0.2 && Math.abs(next.order - last.order) > 1 && !last.units && !next.units) return true;
  return gap > NUMBER_GAP && isNumeric(last.text) && (isNumeric(next.text) || /^\p{Sc}$/u.test(next.text));
}

function splitWhere(cell: Line, isBreak: (last: Word, next: Word) => boolean): Line[] {
  const parts: Word[][] = [];
  for (const [i, word] of cell.words.entries()) {
    const last = cell.words[i - 1];
    if (!last || isBreak(last, word)) parts.push([word]);
    else parts.at(-1)?.push(word);
  }
  return parts.length === 1 ? [cell] : parts.map(lineOf);
}

export function splitAtRules(cell: Line, down: readonly Box[]): Line[] {
  const crossing = down.filter(
    (rule) => rule.top < middleOf(cell) && rule.bottom > middleOf(cell) && overlapOf(rule, cell) >= 0,
  );
  return splitWhere(cell, (last, next) =>
    crossing.some((rule) => centreOf(rule) > centreOf(last) && centreOf(rule) < centreOf(next)),
  );
}

/** Cells that nearly touch were taken for one phrase. Their gap is wider than a space, or both are flush with columns. */
export function splitAtGaps(cell: Line, columns: readonly Box[]): Line[] {
  const isFlush = (box: Box): boolean => columns.some(({ right }) => Math.abs(right - box.right) < 0.15 * cell.size);
  return splitWhere(cell, (last, next) => {
    const isWide = next.left - last.right > (next.pitch ? 0.7 : 0.4) * next.size;
    const [, column] = spanOf(last, columns);
    if (isWide && column < spanOf(next, columns)[0]) return true;
    return isFlush(last) && isFlush(cell) && column < spanOf(cell, columns)[1];
  });
}

/** The first and the last column that a cell lies in, or else the nearest. */
export function spanOf(cell: Box, columns: readonly Box[]): [first: number, last: number] {
  const overlaps = columns.map((column) => overlapOf(column, cell));
  const isIn = (overlap: number, x: number): boolean =>
    overlap > 0.25 * Math.min(widthOf(cell), widthOf(columns[x] ?? cell));
  const nearest = overlaps.indexOf(Math.max(...overlaps));
  return overlaps.some(isIn) ? [overlaps.findIndex(isIn), overlaps.findLastIndex(isIn)] : [nearest, nearest];
}

/** The stretches that cells cover, from left to right. A cell that bridges two cells of other rows is a merged one. */
export function columnsOf(body: readonly Line[][], header: readonly Line[][]): Box[] {
  const rows = body.filter((row) => row.length > 1);
  const sample = rows.filter((_, i) => i % Math.ceil(rows.length / SAMPLE_ROWS) === 0);
  const all = [...sample, ...header];
  const bridged = (cell: Line): number =>
    all.filter((row) => row.filter((other) => overlapOf(cell, other) > 0).length > 1).length;
  // If most rows have one cell there, it is the others that are split by chance.
  const isMerged = (cell: Line): boolean => {
    const bridges = bridged(cell);
    return (
      bridges > 0 && bridges >= 0.25 * sample.filter((row) => row.some((other) => overlapOf(cell, other) > 0)).length
    );
  };
  // A justified line may have a space that looks like a gap. No heading stands over it, and other lines run through it.
  const isWideSpace = (cell: Line, column: Box): boolean =>
    header.length > 0 &&
    !header.flat().some((heading) => heading.right > column.right && heading.left < cell.right) &&
    body.flat().filter((other) => other.left < column.right && other.right > centreOf(cell)).length >
      rows.flat().filter((other) => other.left > column.right && overlapOf(other, cell) > 0).length;
  const columns: Box[] = [];
  for (const cell of rows
    .flat()
    .filter((own) => !isMerged(own))
    .sort((a, b) => a.left - b.left)) {
    const last = columns.at(-1);
    if (last && (cell.left < last.right || isWideSpace(cell, last)))
      columns[columns.length - 1] = boxAround([last, cell]);
    else columns.push(cell);
  }
  // A column may have a heading and nothing else.
  for (const cell of header.at(-1) ?? []) {
    if (columns.length < (header.at(-1)?.length ?? 0) && columns.every((column) => overlapOf(column, cell) < 0))
      columns.push(cell);
  }
  return columns.sort((a, b) => a.left - b.left);
}
