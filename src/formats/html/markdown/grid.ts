import { type Block, type Span, Style } from "../blocks/block.js";
import { attribute, type Element } from "../dom/tree.js";

/** Spans and padding stop at this column, so that a small table cannot become a huge one. */
const MAX_FILLED_COLUMNS = 64;

interface Cell {
  readonly element: Element;
  readonly spans: Span[];
}

function cellsOf(row: Block): Cell[] {
  const cells: Cell[] = [];
  for (const span of row.spans) {
    if (span.kind === "cell") cells.push({ element: span.element, spans: [] });
    else if (cells.length === 0) cells.push({ element: span.element, spans: [span] });
    else cells.at(-1)?.spans.push(span);
  }
  return cells;
}

function extent(cell: Element, name: "colspan" | "rowspan"): number {
  const value = Number.parseInt(attribute(cell, name), 10);
  if (value === 0 && name === "rowspan") return Number.POSITIVE_INFINITY;
  return Math.max(value || 1, 1);
}

export function isHeaderRow(row: Block): boolean {
  return cellsOf(row).every(
    ({ element, spans }) =>
      element.name === "th" ||
      element.parent?.parent?.name === "thead" ||
      spans.every(({ text, style }) => style & Style.strong || text.trim() === ""),
  );
}

/** Puts each cell in its column. The other places that a spanning cell covers stay empty. */
export function layOut(rows: readonly Block[], write: (spans: readonly Span[]) => string): string[][] {
  const coveredUntil: number[] = [];
  const grid = rows.map((row, rowIndex) => {
    const line: string[] = [];
    for (const { element, spans } of cellsOf(row)) {
      while ((coveredUntil[line.length] ?? 0) > rowIndex) line.push("");
      const start = line.length;
      line.push(write(spans));
      const end = Math.min(start + extent(element, "colspan"), MAX_FILLED_COLUMNS);
      for (let column = start; column < end; column++) {
        line[column] ??= "";
        coveredUntil[column] = rowIndex + extent(element, "rowspan");
      }
    }
    return line;
  });
  const width = grid.reduce((widest, line) => Math.max(widest, line.findLastIndex(Boolean) + 1), 0);
  return grid.map((line, index) => {
    const length = index === 0 ? width : Math.min(width, Math.max(line.length, MAX_FILLED_COLUMNS));
    return Array.from({ length }, (_, column) => line[column] ?? "");
  });
}
