import { commonEnds } from "../diff/common-ends.js";
import type { Region } from "../diff/regions.js";
import type { LineBreaks, LineEnd } from "../lines/ends.js";

/** What takes the place of a match, and how many line ends each of the two holds. */
export interface Patch {
  old: Buffer;
  lineEnd: LineEnd | undefined;
  bytes: Buffer;
  oldBreaks: number;
  newBreaks: number;
  /** The lines at the start and at the end of the match that stay as they are. */
  sameHead: number;
  sameTail: number;
  /** Both stop at the end of a line, or are empty. */
  endsLines: boolean;
}

export function patchOf(old: Buffer, bytes: Buffer, lineEnd: LineEnd | undefined, breaks: LineBreaks): Patch {
  const { head, tail } = commonEnds(old, bytes);
  const stopsAtBreak = (part: Buffer): boolean =>
    part.length === 0 || breaks.count(part, Math.max(0, part.length - breaks.size)) > 0;
  const endsLines = stopsAtBreak(old) && stopsAtBreak(bytes);
  const tailBreaks = breaks.count(old, Math.ceil((old.length - tail) / breaks.size) * breaks.size);
  return {
    old,
    lineEnd,
    bytes,
    oldBreaks: breaks.count(old),
    newBreaks: breaks.count(bytes),
    sameHead: breaks.count(old, 0, head),
    sameTail: Math.max(0, tailBreaks - (endsLines ? 1 : 0)),
    endsLines,
  };
}

/** Adds the lines that a patch at `matchLine` changes, to the last region if the two touch. */
export function addRegion(regions: Region[], matchLine: number, patch: Patch, endsLines: boolean): void {
  const line = matchLine + patch.sameHead;
  const rest = (endsLines ? 0 : 1) - patch.sameHead - patch.sameTail;
  const added = patch.newBreaks + rest;
  const removed = patch.oldBreaks + rest;
  const last = regions.at(-1);
  if (last && line <= last.line + last.added) {
    const shared = last.line + last.added - line;
    last.added += added - shared;
    last.removed += removed - shared;
  } else regions.push({ line, added, removed });
}
