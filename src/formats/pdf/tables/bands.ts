// What a table's lines leave open: rows and columns that have none between them.
import { shareOf } from "../geometry.js";
import { linesOf } from "../layout/lines.js";
import type { Rules } from "../layout/rules.js";
import type { Word } from "../layout/words.js";
import { type Grid, trimmed } from "./cells.js";
import { cellsIn } from "./cutting.js";
import { alignedGrid } from "./grid.js";
import { hasNumber, rowsOf, type Strip } from "./rows.js";

export function refined(drawn: Grid, rules: Rules): Grid {
  const lines = linesOf(drawn.flat(2));
  if (hasUnruledColumns(drawn)) return trimmed(alignedGrid(lines, rules));
  return drawn
    .flatMap((row) => splitAtBlankLines(row))
    .flatMap((row) => splitBand(row, drawn.length <= 3 ? lines.length : Infinity));
}

/** Some tables rule only their groups of columns. Then many lines of a cell hold several numbers. */
function hasUnruledColumns(grid: Grid): boolean {
  return (grid[0] ?? []).some((_, x) => {
    const lines = grid.flatMap((row) => linesOf(row[x] ?? []));
    const split = lines.filter((line) => {
      const cells = cellsIn(line);
      return cells.length > 1 && cells.slice(1).every(({ words }) => hasNumber(words));
    });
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
function splitBand(band: Word[][], tableLines: number): Grid {
  const strips = stripsOf(band);
  const records = strips.filter(({ cells }) => {
    const [, ...values] = cells.filter((cell) => cell.length > 0);
    return shareOf(values, hasNumber) >= 0.5;
  });
  const labelled = records.filter(({ cells }) => cells[band.findIndex((cell) => cell.length > 0)]?.length);
  const isStacked =
    records.length > 2 || (labelled.length > 1 && !/^[\p{Ll}(]/u.test(labelled[1]?.line.words[0]?.text ?? ""));
  return isStacked || (strips.length > 5 && strips.length > 0.7 * tableLines) ? rowsOf(strips, []) : [band];
}
