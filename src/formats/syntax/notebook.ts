import { findNodeAtLocation, parseTree } from "jsonc-parser";
import { parseJson } from "../../text/json.js";
import { asObject, type Json, toStrictJson } from "../notebook/cells.js";
import { type Fault, lineAt } from "./fault.js";
import { findFault as findJsonFault } from "./json.js";

const isText = (value: unknown): boolean => [value].flat().every((piece) => typeof piece === "string");

/** What keeps Jupyter from opening a notebook. It mends lesser faults itself. */
export function findFault(given: string): Fault | undefined {
  // Editors make a new notebook of an empty file.
  if (given.trim() === "") return undefined;
  const text = toStrictJson(given);
  const value = parseJson(text);
  if (value === undefined) {
    const fault = findJsonFault(text, "");
    return fault && { ...fault, message: `${fault.message}. A notebook is JSON; NotebookEdit changes its cells` };
  }
  const { cells, worksheets, nbformat } = asObject(value);
  if (!Array.isArray(cells ?? worksheets)) return { line: 1, message: 'It has no list "cells"' };
  if (typeof nbformat !== "number") return { line: 1, message: 'It has no number "nbformat"' };
  for (const [index, cell] of (Array.isArray(cells) ? cells : []).entries()) {
    const problem = problemOf(asObject(cell));
    if (!problem) continue;
    const tree = parseTree(text);
    const offset = (tree && findNodeAtLocation(tree, ["cells", index])?.offset) ?? 0;
    return { line: lineAt(text, offset), message: `Cell ${index + 1} ${problem}` };
  }
  return undefined;
}

function problemOf({ cell_type, source, outputs, metadata }: Json): string | undefined {
  if (!["code", "markdown", "raw"].includes(String(cell_type))) return 'has no "cell_type" of code, markdown or raw';
  if (!isText(source)) return 'has no text as its "source"';
  if (typeof metadata !== "object" || metadata === null) return 'has no "metadata"';
  return cell_type === "code" && !Array.isArray(outputs) ? 'has no list "outputs"' : undefined;
}
