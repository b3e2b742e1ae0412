import { isTimeToPace, pace } from "../../threads/pace.js";
import type { Region } from "../diff/regions.js";
import { type Codec, holdsAt } from "../encoding/codec.js";
import { LineBreaks, type LineEnd } from "../lines/ends.js";
import { CHUNK_BYTES } from "../source.js";
import type { Match } from "./matches.js";
import { addRegion, type Patch, patchOf } from "./patch.js";
import { respell } from "./respell.js";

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
  // Many matches share a few patches.
  const known = new Map<string, Patch>();
  const patches: Patch[] = [];
  for (const { start, end } of matches) {
    const lineEnd = lineEndAt(end - breaks.size);
    let patch = patches.at(-1);
    if (!patch || patch.lineEnd !== lineEnd || patch.old.length !== end - start || !holdsAt(bytes, start, patch.old)) {
      const old = bytes.subarray(start, end);
      const key = `${lineEnd}:${old.toString("latin1")}`;
      patch = known.get(key) ?? patchOf(old, await respell(old, textFor(old), codec, lineEnd), lineEnd, breaks);
      known.set(key, patch);
    }
    if (isTimeToPace(patches.push(patch))) await pace(signal);
  }
  return assemble(bytes, breaks, matches, patches, signal);
}

/** The new content, with one patch for each match, and the lines that changed. */
async function assemble(
  bytes: Buffer,
  breaks: LineBreaks,
  matches: Match[],
  patches: Patch[],
  signal: AbortSignal | undefined,
): Promise<{ bytes: Buffer; regions: Region[] }> {
  const result = Buffer.allocUnsafe(
    patches.reduce((size, patch) => size + patch.bytes.length - patch.old.length, bytes.length),
  );
  const regions: Region[] = [];
  let read = 0;
  let written = 0;
  let line = 1;
  for (let index = 0; read < bytes.length; ) {
    const patch = patches[index];
    const start = matches[index]?.start ?? bytes.length;
    const stop = Math.min(start, read + CHUNK_BYTES);
    if (patch) line += breaks.count(bytes, read, stop);
    written = copy(bytes, read, stop, result, written);
    read = stop;
    if (stop < start || isTimeToPace(index)) await pace(signal);
    if (stop < start || !patch) continue;
    const startsLine = written === 0 || breaks.count(result, written - breaks.size, written) > 0;
    addRegion(regions, line, patch, patch.endsLines && (startsLine || patch.bytes.length > 0));
    written = copy(patch.bytes, 0, patch.bytes.length, result, written);
    read += patch.old.length;
    line += patch.newBreaks;
    index++;
  }
  return { bytes: result, regions };
}

/** The end of the line that holds an offset or, on a last line without one, of the line before. Offsets must rise. */
export function lineEndFinder(bytes: Buffer, breaks: LineBreaks): (offset: number) => LineEnd | undefined {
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

/** Gives the offset in `target` after the copy. */
function copy(source: Buffer, start: number, end: number, target: Buffer, at: number): number {
  if (end - start > SHORT_BYTES) return at + source.copy(target, at, start, end);
  for (let index = start; index < end; index++) target[at + index - start] = source[index] ?? 0;
  return at + end - start;
}
