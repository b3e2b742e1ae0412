import type { Line } from "../diff/pair-lines.js";
import { type Region, snippetOf } from "../diff/regions.js";
import { asBuffer, type Codec, refuseLoneSurrogates } from "../encoding/codec.js";
import { binaryRefusal, type DecodeOptions, detectEncoding, layoutOf } from "../encoding/detect.js";
import { LineBreaks } from "../lines/ends.js";
import type { Replaced } from "./by-text.js";
import { encodedLinesOf, respell } from "./respell.js";
import { lineEndFinder } from "./splice.js";

/** From the index `start` on, `added` takes the place of `removed` lines. */
export interface LineChange {
  start: number;
  removed: number;
  added: string[];
}

/**
 * Gives changes that are in order and do not overlap. `lines` are the parts between line ends, so a text with a final
 * line end has an empty last one.
 */
export type FindChanges = (lines: string[]) => LineChange[] | Promise<LineChange[]>;

/** Replaces whole lines. Every other byte stays as it is, and new lines take the ending used at their place. */
export async function replaceLines(
  bytes: Uint8Array,
  find: FindChanges,
  options: DecodeOptions = {},
): Promise<Replaced> {
  const encoding = await detectEncoding(bytes, options);
  if (!encoding) throw binaryRefusal();
  const { codec, start } = await layoutOf(encoding);
  const body = asBuffer(bytes).subarray(start);
  const breaks = LineBreaks.of(body, codec);
  const lines = await encodedLinesOf(body, codec, breaks);
  const changes = joinNeighbours(await find(lines.map((line) => line.text)));
  const replaced = Buffer.concat([bytes.subarray(0, start), ...(await partsOf(body, codec, breaks, lines, changes))]);
  const regions = regionsOf(changes);
  return {
    bytes: replaced,
    count: changes.length,
    regions,
    snippet: (maxChars) => snippetOf(replaced.subarray(start), codec, regions, maxChars),
  };
}

function joinNeighbours(changes: LineChange[]): LineChange[] {
  const joined: LineChange[] = [];
  for (const change of changes) {
    const last = joined.at(-1);
    if (last && last.start + last.removed === change.start) {
      last.removed += change.removed;
      last.added = last.added.concat(change.added);
    } else joined.push({ ...change });
  }
  return joined;
}

async function partsOf(
  body: Buffer,
  codec: Codec,
  breaks: LineBreaks,
  lines: Line[],
  changes: LineChange[],
): Promise<Buffer[]> {
  const startOf = (line: Line | undefined): number => (line ? line.bytes.byteOffset - body.byteOffset : body.length);
  const lineEndAt = lineEndFinder(body, breaks);
  const parts: Buffer[] = [];
  let kept = 0;
  for (const { start, removed, added } of changes) {
    const before = lines[start - 1];
    const after = lines[start + removed];
    // The last line has no end of its own, so a change that reaches it starts at the end of the line before.
    const from = before && !after ? startOf(before) + before.bytes.length : startOf(lines[start]);
    const to = startOf(after);
    const lead = before && !after ? [""] : [];
    const text = [...lead, ...added, ...(after ? [""] : [])].join("\n");
    refuseLoneSurrogates(text);
    const lineEnd = lineEndAt(to - breaks.size);
    parts.push(body.subarray(kept, from), await respell(body.subarray(from, to), text, codec, lineEnd));
    kept = to;
  }
  return [...parts, body.subarray(kept)];
}

function regionsOf(changes: LineChange[]): Region[] {
  let shift = 0;
  return changes.map(({ start, removed, added }) => {
    const line = start + 1 + shift;
    shift += added.length - removed;
    return { line, added: added.length, removed };
  });
}
