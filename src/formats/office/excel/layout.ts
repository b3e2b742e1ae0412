import { PinfoldError } from "../../../errors.js";
import { table } from "../../markdown.js";
import { formatRanges } from "../../pages.js";
import { columnName } from "./cells.js";

/** In one sheet's table, empty ones included. */
const MAX_CELLS = 20_000_000;
/** A longer run of empty rows or columns is left out. */
const MAX_GAP = 3;

export interface Sheet {
  /** The cells that have a value, by row and column from 1. The size that a sheet declares is often wrong. */
  rows: Map<number, string[]>;
  merged: string[];
  hiddenRows: Set<number>;
  hiddenColumns: { first: number; last: number }[];
  /** What lies over the cells: comments, shapes, charts. */
  notes: string[];
}

export function emptySheet(): Sheet {
  return { rows: new Map(), merged: [], hiddenRows: new Set(), hiddenColumns: [], notes: [] };
}

export function putCell({ rows }: Sheet, row: number, column: number, text: string): void {
  if (text.trim() === "") return;
  const cells = rows.get(row) ?? [];
  cells[column] = text;
  rows.set(row, cells);
}

/** A sheet as Markdown: its name, a line on where its cells lie, the table, and the notes. */
export function layOut(name: string, hidden: boolean, sheet: Sheet): string {
  return [`## ${name}${hidden ? " (hidden)" : ""}`, ...cellBlocks(sheet), ...sheet.notes].join("\n\n");
}

export function checkCells(rows: number, columns: number): void {
  if (rows * columns <= MAX_CELLS) return;
  const size = `${rows} rows by ${columns} columns`;
  throw new PinfoldError("too_large", `A sheet is too large: ${size}, and the limit is ${MAX_CELLS} cells. Split it.`);
}

function cellBlocks(sheet: Sheet): string[] {
  const used = new Set<number>();
  for (const cells of sheet.rows.values()) for (const column in cells) used.add(Number(column));
  const rows = withShortGaps(sheet.rows.keys());
  const columns = withShortGaps(used);
  if (rows.length === 0) return ["(no cells)"];
  checkCells(rows.length, columns.length);

  const top = rows[0] ?? 1;
  const bottom = rows.at(-1) ?? 1;
  const left = columns[0] ?? 1;
  const right = columns.at(-1) ?? 1;
  const isSolid = rows.length === bottom - top + 1 && columns.length === right - left + 1;
  const cellsOf = (row: number): (string | undefined)[] => {
    const cells = sheet.rows.get(row);
    return columns.map((column) => cells?.[column]);
  };
  // Where something is left out, a cell's place no longer tells its address.
  const grid = isSolid
    ? rows.map(cellsOf)
    : [["Row", ...columns.map(columnName)], ...rows.map((row) => [String(row), ...cellsOf(row)])];

  const hiddenRows = rows.filter((row) => sheet.hiddenRows.has(row));
  const hiddenColumns = columns.filter((at) =>
    sheet.hiddenColumns.some(({ first, last }) => first <= at && at <= last),
  );
  const remarks = [
    `Cells ${columnName(left)}${top}:${columnName(right)}${bottom}.`,
    !isSolid && "Long runs of empty rows or columns are left out.",
    sheet.merged.length > 0 && `Merged: ${abridge(sheet.merged.join(", "))}.`,
    hiddenRows.length > 0 && `Hidden rows: ${abridge(formatRanges(hiddenRows, ", "))}.`,
    hiddenColumns.length > 0 && `Hidden columns: ${abridge(formatRanges(hiddenColumns, ", ", columnName))}.`,
  ];
  return [remarks.filter(Boolean).join(" "), table(grid)];
}

function withShortGaps(used: Iterable<number>): number[] {
  const kept: number[] = [];
  for (const number of [...used].sort((a, b) => a - b)) {
    const next = (kept.at(-1) ?? number) + 1;
    if (number - next <= MAX_GAP) for (let empty = next; empty < number; empty++) kept.push(empty);
    kept.push(number);
  }
  return kept;
}

const MAX_LISTED = 40;

function abridge(list: string): string {
  const items = list.split(", ");
  return items.length <= MAX_LISTED
    ? list
    : `${items.slice(0, MAX_LISTED).join(", ")} and ${items.length - MAX_LISTED} more`;
}
