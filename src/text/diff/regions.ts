import type { Codec } from "../encoding/codec.js";
import { LineBreaks } from "../lines/ends.js";
import { LINE_CHARS, numberLine } from "../lines/numbering.js";
import { splitLines } from "../lines/read.js";
import { count } from "../quantities.js";

/** From `line` on, `added` lines of the new content stand where `removed` lines stood. */
export interface Region {
  line: number;
  added: number;
  removed: number;
}

const CONTEXT_LINES = 5;
const GAP = "...";
/** Room for the sentence that says a snippet was cut. */
const NOTICE_CHARS = 100;

/** The regions of two changes in a row, as those of one. */
export function combineRegions(earlier: Region[], later: Region[]): Region[] {
  if (earlier.length === 0) return later;
  // Both are placed in the content between the two changes.
  const spans = earlier.map(({ line, added, removed }) => ({ line, size: added, before: removed - added, after: 0 }));
  let shift = 0;
  for (const { line, added, removed } of later) {
    spans.push({ line: line - shift, size: removed, before: 0, after: added - removed });
    shift += added - removed;
  }
  const merged: typeof spans = [];
  for (const span of spans.sort((a, b) => a.line - b.line)) {
    const last = merged.at(-1);
    if (last && span.line <= last.line + last.size) {
      last.size = Math.max(last.size, span.line + span.size - last.line);
      last.before += span.before;
      last.after += span.after;
    } else merged.push(span);
  }
  shift = 0;
  return merged.map(({ line, size, before, after }) => {
    shift += after;
    return { line: line + shift - after, added: size + after, removed: size + before };
  });
}

/** The regions' lines and those around them, numbered as in Read. */
export function snippetOf(bytes: Buffer, codec: Codec, regions: Region[], maxChars: number): string {
  const breaks = LineBreaks.of(bytes, codec);
  const rows: string[] = [];
  let line = 1;
  let offset = 0;
  let size = 0;
  for (const [index, region] of regions.entries()) {
    const first = region.line - CONTEXT_LINES;
    if (first > line) {
      offset = breaks.skip(bytes, offset, first - line);
      line = first;
      if (rows.length > 0) {
        rows.push(GAP);
        size += GAP.length + 1;
      }
    }
    for (; line < region.line + region.added + CONTEXT_LINES && offset < bytes.length; line++) {
      const next = breaks.skip(bytes, offset, 1);
      const text = codec.decode(bytes.subarray(offset, Math.min(next, offset + (LINE_CHARS + 2) * 4)));
      const row = numberLine(line, text.endsWith(breaks.terminator) ? (splitLines(text)[0] ?? "") : text);
      size += row.length + 1;
      if (size > maxChars - NOTICE_CHARS) {
        const left = count(regions.length - index, "changed place");
        return [...rows, `(The snippet stops here, with ${left} to go. Read on from offset ${line}.)`].join("\n");
      }
      rows.push(row);
      offset = next;
    }
  }
  return rows.join("\n");
}
