import { pace } from "../../threads/pace.js";
import { commonEnds } from "../align.js";
import { type Codec, holdsAt } from "../codec.js";
import { LineBreaks, type LineEnd } from "../line-ends.js";
import { isTimeToPace } from "../pieces.js";
import type { Region } from "../regions.js";
import { respell } from "../respell.js";
import type { Match } from "./matches.js";

/** What takes the place of a match, and how many line ends each of the two holds. */
interface Patch {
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

/** Up to this length, a loop copies faster than a call into Node. */
const SHORT_BYTES = 32;

/** Puts `textFor(the matched bytes)` in place of each match. The matches are in order and do not overlap. */
export async function splice(
  bytes: Buffer,
  codec: Codec,
  matches: Match[],
  textFor: (old: Buffer) => string,
  signal: AbortSignal | undefined,
): Promise<{ bytes: Buffer; regions: Region[] }> {
  const breaks = LineBreaks.of(bytes, codec);
  const lineEndAt = lineEndFinder(bytes, breaks);
  const known = new Map<string, Patch>();
  const patches: Patch[] = [];
  let patch: Patch | undefined;
  let size = bytes.length;
  for (const { start, end } of matches) {
    const lineEnd = lineEndAt(end - breaks.size);
    if (!patch || patch.lineEnd !== lineEnd || patch.old.length !== end - start || !holdsAt(bytes, start, patch.old)) {
      const old = bytes.subarray(start, end);
      const key = `${lineEnd}:${old.toString("latin1")}`;
      patch = known.get(key) ?? describe(old, await respell(old, textFor(old), codec, lineEnd), lineEnd, breaks);
      known.set(key, patch);
    }
    size += patch.bytes.length - patch.old.length;
    if (isTimeToPace(patches.push(patch))) await pace(signal);
  }

  const result = Buffer.allocUnsafe(size);
  const regions: Region[] = [];
  let [read, written, line] = [0, 0, 1];
  for (const [index, patch] of patches.entries()) {
    const start = matches[index]?.start ?? 0;
    line += breaks.count(bytes, read, start);
    written = copy(bytes, read, start, result, written);
    const startsLine = written === 0 || breaks.count(result, written - breaks.size, written) > 0;
    written = copy(patch.bytes, 0, patch.bytes.length, result, written);
    read = start + patch.old.length;
    addRegion(regions, line, patch, patch.endsLines && (startsLine || patch.bytes.length > 0));
    line += patch.newBreaks;
    if (isTimeToPace(index)) await pace(signal);
  }
  copy(bytes, read, bytes.length, result, written);
  return { bytes: result, regions };
}

/** The end of the line that holds an offset or, on a last line without one, of the line before. Offsets must rise. */
function lineEndFinder(bytes: Buffer, breaks: LineBreaks): (offset: number) => LineEnd | undefined {
  let reach = Number.NEGATIVE_INFINITY;
  let lineEnd: LineEnd | undefined;
  return (offset) => {
    if (offset <= reach) return lineEnd;
    const next = breaks.next(bytes, Math.max(0, offset));
    const at = next < 0 ? breaks.previous(bytes, bytes.length) : next;
    reach = next < 0 ? bytes.length : next;
    lineEnd = at < 0 ? undefined : breaks.endAt(bytes, at);
    return lineEnd;
  };
}

function describe(old: Buffer, bytes: Buffer, lineEnd: LineEnd | undefined, breaks: LineBreaks): Patch {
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

function addRegion(regions: Region[], matchLine: number, patch: Patch, endsLines: boolean): void {
  const line = matchLine + patch.sameHead;
  const rest = (endsLines ? 0 : 1) - patch.sameHead - patch.sameTail;
  const [added, removed] = [patch.newBreaks + rest, patch.oldBreaks + rest];
  const last = regions.at(-1);
  if (last && line <= last.line + last.added) {
    const shared = last.line + last.added - line;
    last.added += added - shared;
    last.removed += removed - shared;
  } else regions.push({ line, added, removed });
}

/** Gives the offset in `target` after the copy. */
function copy(source: Buffer, start: number, end: number, target: Buffer, at: number): number {
  if (end - start > SHORT_BYTES) return at + source.copy(target, at, start, end);
  for (let index = start; index < end; index++) target[at + index - start] = source[index] ?? 0;
  return at + end - start;
}
