// What a table's lines leave open: rows and columns that have none between them.
import { isFlush, shareOf } from "../geometry.js";
import { linesOf } from "../layout/lines.js";
import type { Rules } from "../layout/rules.js";
import type { Word } from "../layout/words.js";
import { type Grid, trimmed } from "./cells.js";
import { cellsIn } from "./cutting.js";
import { alignedGrid } from "./grid.js";
import { areDrawnAcross, hasNumber, isRecord, rowsOf, type Strip, withLabelFirst } from "./rows.js";

export function refined(drawn: Grid, rules: Rules): Grid {
  const lines = linesOf(drawn.flat(2));
  if (hasUnruledColumns(drawn)) return trimmed(alignedGrid(lines, rules));
  return drawn
    .flatMap((row) => splitAtBlankLines(row))
    .flatMap((row, y) => splitBand(row, drawn.length <= 3 ? lines.length : Infinity, y === 0));
}

/** Some tables rule only their groups of columns. Then many lines hold several numbers, or text under a second heading. */
function hasUnruledColumns(grid: Grid): boolean {
  return (grid[0] ?? []).some((_, x) => {
    const lines = grid.flatMap((row) => linesOf(row[x] ?? [])).map(cellsIn);
    const heading = lines[0]?.[1];
    const split = lines.filter(
      ([, ...rest]) =>
        (rest.length > 0 && rest.every(({ words }) => hasNumber(words))) ||
        rest.some((cell) => heading && isFlush(cell, heading)),
    );
    return split.length >= 3 && split.length > 0.5 * lines.length;
  });
}

function stripsOf(band: Word[][]): Strip[] {
  const columnOf = new Map(band.flatMap((cell, x) => cell.map((word) => [word, x] as const)));
  return linesOf(band.flat()).map((line) => ({
    line,
    cells: band.map((_, x) => line.words.filter((word) => columnOf.get(word) === x)),
  }));
}

/** After an empty line through all cells, a new label with text beside it starts a row. */
function splitAtBlankLines(band: Word[][]): Grid {
  const strips = stripsOf(band);
  const rows: Grid = [];
  for (const [i, { line, cells }] of strips.entries()) {
    const [label = [], ...values] = cells;
    const isFresh =
      line.baseline - (strips[i - 1]?.line.baseline ?? 0) > 1.9 * line.size && /^\P{Ll}/u.test(label[0]?.text ?? "");
    const row = rows.at(-1);
    if (!row || (isFresh && row[0]?.length && values.some((cell) => cell.length > 0))) rows.push(cells);
    else for (const [x, cell] of cells.entries()) row[x]?.push(...cell);
  }
  return band.flat().every(({ upright }) => upright) ? rows : [band];
}

/** Some tables rule only their header and their total. Then one band holds many rows. */
function splitBand(band: Word[][], tableLines: number, isHeader: boolean): Grid {
  const strips = stripsOf(band);
  const records = strips.filter(({ cells }) => {
    const [, ...values] = cells.filter((cell) => cell.length > 0);
    return shareOf(values, hasNumber) >= 0.5;
  });
  const labelled = records.filter(({ cells }) => cells[band.findIndex((cell) => cell.length > 0)]?.length);
  const isStacked =
    records.length > 2 || (labelled.length > 1 && !/^[\p{Ll}(]/u.test(labelled[1]?.line.words[0]?.text ?? ""));
  const isMostOfTable = strips.length > 5 && strips.length > 0.7 * tableLines;
  const fewest = Number.isFinite(tableLines) ? 2 : 3;
  const isListed = !isHeader && strips.filter(isRecord).length >= fewest && areDrawnAcross(strips);
  return isStacked || isMostOfTable || isListed ? withLabelFirst(rowsOf(strips, [])) : [band];
}
