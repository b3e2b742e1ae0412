import { snippetOf } from "../../text/diff/regions.js";
import type { Replaced, Replacement } from "../../text/edit/by-text.js";
import { asBuffer, UTF8 } from "../../text/encoding/codec.js";
import { type Arranged, type CellChange, changeCell } from "./arrange.js";
import { unseenLosses } from "./losses.js";
import { isSmall, runOnWorker } from "./pool.js";
import { type ChangedCell, replaceInCells } from "./replace.js";

/** Less room than this is not worth starting another cell's snippet in. */
const MIN_SNIPPET_CHARS = 200;

/**
 * Edit for a notebook: matches the sources of its cells, and leaves every other byte alone.
 * Gives `undefined` if the bytes are not a notebook.
 */
export async function editNotebook(
  bytes: Uint8Array,
  replacements: Replacement[],
  signal?: AbortSignal,
): Promise<Pick<Replaced, "bytes" | "count" | "snippet"> | undefined> {
  const edited = await (isSmall(bytes)
    ? replaceInCells(bytes, replacements)
    : runOnWorker("replaceInCells", [bytes, replacements], signal));
  return (
    edited && {
      bytes: asBuffer(edited.bytes),
      count: edited.count,
      snippet: (maxChars) => snippet(edited.cells, maxChars),
    }
  );
}

/** Gives `undefined` if the bytes are not a notebook. */
export async function arrangeNotebook(
  bytes: Uint8Array,
  change: CellChange,
  signal?: AbortSignal,
): Promise<(Arranged & { bytes: Buffer }) | undefined> {
  const arranged = await (isSmall(bytes)
    ? changeCell(bytes, change)
    : runOnWorker("changeCell", [bytes, change], signal));
  return arranged && { ...arranged, bytes: asBuffer(arranged.bytes) };
}

/** What is lost unseen if one notebook is written over another. */
export function lossesBetween(before: Uint8Array, after: Uint8Array, signal?: AbortSignal): Promise<string[]> {
  return isSmall(before) && isSmall(after)
    ? unseenLosses(before, after)
    : runOnWorker("unseenLosses", [before, after], signal);
}

function snippet(cells: ChangedCell[], maxChars: number): string {
  let text = "";
  for (const [i, { number, source, regions }] of cells.entries()) {
    const room = maxChars - text.length - MIN_SNIPPET_CHARS;
    if (i > 0 && room < MIN_SNIPPET_CHARS) return `${text}(The snippet stops here. Read on from offset=${number}.)`;
    text += `--- Cell ${number} ---\n${snippetOf(Buffer.from(source), UTF8, regions, room)}\n`;
  }
  return text.slice(0, -1);
}
