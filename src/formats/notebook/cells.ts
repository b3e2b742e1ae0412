import { parseJson } from "../../text/json.js";

export type Json = Record<string, unknown>;

export interface Cell {
  json: Json;
  /** The keys that lead from the top of the file to the cell's source. */
  sourcePath: (string | number)[];
  source: string;
}

export interface Notebook {
  language: string;
  metadata: Json;
  cells: Cell[];
}

export function asObject(value: unknown): Json {
  return typeof value === "object" && value !== null ? (value as Json) : {};
}

export function asArray(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

/** A notebook stores text as one string or as a list of lines. */
export function asText(value: unknown): string {
  return [value]
    .flat()
    .filter((piece) => typeof piece === "string")
    .join("");
}

/** Python writes `NaN` and `Infinity`, which JSON lacks. They become zeros of the same length. */
export function toStrictJson(text: string): string {
  if (!/NaN|Infinity/.test(text)) return text;
  return text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|(NaN|Infinity)/g, (all, word) => (word ? "0".padEnd(all.length) : all));
}

/** Format 3 has its cells in worksheets, and calls the source of a code cell `input`. */
export function parseNotebook(text: string): Notebook | undefined {
  const root = asObject(parseJson(toStrictJson(text)));
  if (!Array.isArray(root.cells ?? root.worksheets)) return undefined;
  const cells = root.cells
    ? cellsAt(root, [])
    : asArray(root.worksheets).flatMap((sheet, i) => cellsAt(asObject(sheet), ["worksheets", i]));
  const declared = typeof root.nbformat === "number";
  if (!cells.every(({ json }) => typeof json.cell_type === "string") || (!declared && cells.length === 0)) {
    return undefined;
  }
  const metadata = asObject(root.metadata);
  const { kernelspec, language_info } = metadata;
  const language =
    asObject(language_info).name ??
    asObject(kernelspec).language ??
    cells.find(({ json }) => json.language)?.json.language;
  return { language: asText(language), metadata, cells };
}

function cellsAt(parent: Json, path: (string | number)[]): Cell[] {
  return asArray(parent.cells).map((value, i) => {
    const json = asObject(value);
    const key = "input" in json ? "input" : "source";
    return { json, sourcePath: [...path, "cells", i, key], source: asText(json[key]) };
  });
}
