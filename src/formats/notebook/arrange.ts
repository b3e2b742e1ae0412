// Adds, replaces and removes whole cells. Every byte outside the cell stays as it is.
import { randomBytes } from "node:crypto";
import { findNodeAtLocation, type Node, parseTree } from "jsonc-parser";
import { PinfoldError } from "../../errors.js";
import { count } from "../../text/quantities.js";
import { type Cell, type Json, toStrictJson } from "./cells.js";
import { linesOf, styleOf, writeSource } from "./source.js";
import { openNotebook, repeatedKey } from "./stored.js";

export interface CellChange {
  mode: "replace" | "insert" | "delete";
  /** A number from 1, or an id. A new cell comes after it: first with 0, and last without one. */
  cell?: number | string | undefined;
  source?: string | undefined;
  type?: string | undefined;
}

export interface Arranged {
  bytes: Uint8Array;
  /** Of the cell that came, changed or went. */
  number: number;
  total: number;
  /** The source of the cell that changed or went. */
  old: string;
}

export async function changeCell(bytes: Uint8Array, change: CellChange): Promise<Arranged | undefined> {
  const notebook = await openNotebook(bytes);
  if (!notebook) return undefined;
  const { text, cells } = notebook;
  const tree = parseTree(toStrictJson(text));
  const list = tree && findNodeAtLocation(tree, ["cells"]);
  if (!tree || !list) {
    throw new PinfoldError(
      "unsupported",
      "The notebook is in format 3. Edit its cells' text, or save it again from Jupyter.",
    );
  }
  const nodes = list.children ?? [];
  if (nodes.length !== cells.length) throw repeatedKey();
  const number = numberOf(change, cells);
  const [cell, node] = [cells[number - 1], nodes[number - 1]];
  const layout = layoutOf(text, list);
  const done = (from: number, to: number, json: string, total: number): Arranged => ({
    bytes: notebook.encode(text.slice(0, from) + json + text.slice(to)),
    number: change.mode === "insert" ? number + 1 : number,
    total,
    old: change.mode === "insert" ? "" : (cell?.source ?? ""),
  });

  if (change.mode === "insert" || !cell || !node) {
    const json = layout.write(newCell(change, hasIds(tree) ? { id: randomBytes(4).toString("hex") } : {}));
    if (node) return done(endOf(node), endOf(node), layout.gap + json, cells.length + 1);
    if (nodes[0]) return done(nodes[0].offset, nodes[0].offset, json + layout.gap, cells.length + 1);
    return done(list.offset, endOf(list), `[${layout.opening}${json}${layout.closing}]`, 1);
  }
  if (change.mode === "delete") {
    const [previous, next] = [nodes[number - 2], nodes[number]];
    if (next) return done(node.offset, next.offset, "", cells.length - 1);
    return previous
      ? done(endOf(previous), endOf(node), "", cells.length - 1)
      : done(list.offset, endOf(list), "[]", 0);
  }
  const source = findNodeAtLocation(node, ["source"]);
  if (source && (change.type ?? cell.json.cell_type) === cell.json.cell_type) {
    const json = writeSource(text, source, change.source ?? cell.source, styleOf(text));
    return done(source.offset, endOf(source), json, cells.length);
  }
  const { outputs, execution_count, attachments, ...kept } = cell.json;
  const retyped = { source: change.source ?? cell.source, type: change.type ?? String(cell.json.cell_type) };
  const json = layout.write(newCell(retyped, retyped.type === "code" ? kept : { ...kept, attachments }));
  return done(node.offset, endOf(node), json, cells.length);
}

const endOf = (node: Node): number => node.offset + node.length;

/** Format 4.5 demands an id for each cell, and earlier ones forbid it. */
const hasIds = (tree: Node): boolean => findNodeAtLocation(tree, ["nbformat_minor"])?.value >= 5;

function numberOf({ mode, cell }: CellChange, cells: Cell[]): number {
  const first = mode === "insert" ? 0 : 1;
  const byId = cells.findIndex(({ json }) => cell !== undefined && json.id === cell) + 1;
  // Claude Code calls a cell without an id by its index from 0.
  const byIndex = Number(/^cell-(\d+)$/.exec(String(cell))?.[1]) + 1;
  const number = typeof cell === "string" ? byId || byIndex : (cell ?? (mode === "insert" ? cells.length : Number.NaN));
  if (number >= first && number <= cells.length) return number;
  const problem = cell === undefined ? "No cell is named" : `There is no cell ${JSON.stringify(cell)}`;
  throw new PinfoldError(
    "invalid",
    `${problem}. The notebook has ${count(cells.length, "cell")}: set cell to a number that Read shows.`,
  );
}

/** With its keys sorted, as Jupyter saves them. */
function newCell({ type = "code", source = "" }: Pick<CellChange, "type" | "source">, kept: Json): Json {
  const ofCode = type === "code" ? { execution_count: null, outputs: [] } : {};
  const cell = { metadata: {}, ...kept, ...ofCode, cell_type: type, source: linesOf(source) };
  return Object.fromEntries(Object.entries(cell).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** How the file sets out its cells, judged by the line that their list starts on. */
function layoutOf(
  text: string,
  list: Node,
): { opening: string; gap: string; closing: string; write(cell: Json): string } {
  const [closing = "", step = ""] = /\r?\n([ \t]*)(?="cells"\s*:\s*$)/.exec(text.slice(0, list.offset)) ?? [];
  const opening = closing + step;
  const [first, second] = list.children ?? [];
  const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return {
    opening,
    closing,
    gap: first && second ? text.slice(endOf(first), second.offset) : `,${opening}`,
    write(cell) {
      const json = JSON.stringify(cell, null, step).replaceAll("\n", opening);
      return styleOf(text).asciiOnly ? json.replace(/[\u0080-\uffff]/g, escaped) : json;
    },
  };
}
