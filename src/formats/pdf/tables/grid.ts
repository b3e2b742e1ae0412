import type { Line } from "../layout/lines.js";
import type { Rules } from "../layout/rules.js";
import type { Word } from "../layout/words.js";
import type { Grid } from "./cells.js";
import { cellsIn, columnsOf, spanOf, splitAtGaps, splitAtRules } from "./cutting.js";
import { headerLength, headerRows } from "./header.js";
import { rowsOf, type Strip } from "./rows.js";

/** Sorts the words of a table into cells by where they stand. */
export function alignedGrid(lines: readonly Line[], rules: Rules): Grid {
  const cells = lines.map((line) => cellsIn(line).flatMap((cell) => splitAtRules(cell, rules.down)));
  const headerLines = headerLength(lines, cells, rules.across);
  const columns = columnsOf(cells.slice(headerLines), cells.slice(0, headerLines));
  if (columns.length < 2) return [];
  const strips = lines.slice(headerLines).map((line, i): Strip => {
    const row = columns.map((): Word[] => []);
    for (const cell of (cells[headerLines + i] ?? []).flatMap((whole) => splitAtGaps(whole, columns)))
      row[spanOf(cell, columns)[0]]?.push(...cell.words);
    return { line, cells: row };
  });
  return [...headerRows(cells.slice(0, headerLines), columns, rules.across), ...rowsOf(strips, rules.across)];
}
