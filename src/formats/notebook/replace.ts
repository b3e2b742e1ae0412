import { findNodeAtLocation, parseTree } from "jsonc-parser";
import { hasCode, PinfoldError } from "../../errors.js";
import { combineRegions, type Region } from "../../text/diff/regions.js";
import { nameFailedEdit, type Replaced, type Replacement, replaceText } from "../../text/edit/by-text.js";
import { withLineEnd } from "../../text/lines/ends.js";
import { formatRanges } from "../pages.js";
import { type Cell, toStrictJson } from "./cells.js";
import { styleOf, writeSource } from "./source.js";
import { openNotebook, repeatedKey } from "./stored.js";

export interface ChangedCell {
  number: number;
  source: string;
  regions: Region[];
}

type Draft = Cell & ChangedCell;

export async function replaceInCells(
  bytes: Uint8Array,
  replacements: Replacement[],
): Promise<{ bytes: Uint8Array; count: number; cells: ChangedCell[] } | undefined> {
  const notebook = await openNotebook(bytes);
  if (!notebook) return undefined;
  const drafts = notebook.cells.map((cell, i): Draft => ({ ...cell, number: i + 1, regions: [] }));

  let count = 0;
  for (const [index, replacement] of replacements.entries()) {
    try {
      count += await apply(drafts, replacement);
    } catch (error) {
      throw nameFailedEdit(error, index, replacements.length);
    }
  }
  const changed = drafts.filter(({ regions }) => regions.length > 0);
  return {
    bytes: notebook.encode(withSources(notebook.text, changed)),
    count,
    cells: changed.map(({ number, source, regions }) => ({ number, source, regions })),
  };
}

function replaceIn(source: string, replacement: Replacement): Promise<Replaced> {
  return replaceText(Buffer.from(source), [replacement], { encoding: "utf-8" });
}

/** Gives the number of places that were changed. */
async function apply(drafts: Draft[], replacement: Replacement): Promise<number> {
  const wanted = withLineEnd(replacement.oldText, "\n");
  const holders = drafts.filter(({ source }) => withLineEnd(source, "\n").includes(wanted));
  if (holders.length === 0 || (holders.length > 1 && !replacement.all)) await refuse(drafts, holders, replacement);
  let count = 0;
  for (const draft of holders) {
    const replaced = await replaceIn(draft.source, replacement).catch(() => refuse(drafts, [draft], replacement));
    draft.source = replaced.bytes.toString();
    draft.regions = combineRegions(draft.regions, replaced.regions);
    count += replaced.count;
  }
  return count;
}

/** Throws the error that Edit gives for the cells as one text, with cells named in place of lines. */
async function refuse(drafts: Draft[], holders: Draft[], replacement: Replacement): Promise<never> {
  const isMiss = holders.length === 0;
  const text = (isMiss ? drafts : holders).map(({ source }) => source).join(isMiss ? "\n" : "\0");
  const scope =
    "In a notebook, old_string must lie within the source of one cell; outputs cannot be edited. NotebookEdit adds and removes cells.";
  try {
    await replaceIn(text, { ...replacement, all: isMiss, looseIndent: false });
  } catch (error) {
    if (!hasCode(error, "no_match")) throw error;
    if (isMiss) {
      throw new PinfoldError("no_match", `${error.message}\n${scope} Line numbers here run through all cells.`);
    }
    const numbers = holders.map(({ number }) => number);
    const cells = `${numbers.length > 1 ? "cells" : "cell"} ${formatRanges(numbers, ", ")}`;
    throw new PinfoldError("no_match", `${error.message.split("\n")[0]}\nIt is in ${cells}.`);
  }
  throw new PinfoldError("no_match", `old_string not found in the file. ${scope}`);
}

function withSources(text: string, changed: Draft[]): string {
  const tree = parseTree(toStrictJson(text));
  const style = styleOf(text);
  let result = "";
  let done = 0;
  for (const { sourcePath, source } of changed) {
    const node = tree && findNodeAtLocation(tree, sourcePath);
    if (!node) throw repeatedKey();
    result += text.slice(done, node.offset) + writeSource(text, node, source, style);
    done = node.offset + node.length;
  }
  return result + text.slice(done);
}
