// Takes a change out of a text that has changed again since. It works on bytes, and never writes a conflict marker.
import { isAscii } from "node:buffer";
import { isTimeToPace, pace } from "../../threads/pace.js";
import { type Codec, UTF8 } from "../encoding/codec.js";
import { detectEncoding, layoutOf } from "../encoding/detect.js";
import { LineBreaks, type LineEnd } from "../lines/ends.js";
import { align, type Hunk } from "./align.js";
import { LineTable, numberLines } from "./line-table.js";

/** One thing for each of a text's three versions: before the change, as the change left it, and as it is now. */
export interface Versions<T> {
  before: T;
  after: T;
  now: T;
}

/** Lines that both the change and a later one touched. */
export interface Overlap extends Versions<string[]> {
  /** Where they start in the text as it is now, from 1. */
  line: number;
}

export type Merge = { bytes: Buffer } | { refusal: "binary" | "encoding" | "size" } | { overlaps: Overlap[] };

/** Of each version. */
export const MOST_MERGED = { bytes: 32 << 20, lines: 1_000_000 };

interface Text {
  codec: Codec;
  bom: Buffer;
  lines: LineTable;
  usualEnd: LineEnd | undefined;
}

type Span = [start: number, end: number];

/** A stretch of lines in which the versions differ, and the version that it is taken from. */
interface Region extends Versions<Span> {
  source: "before" | "now" | undefined;
}

export async function mergeOut(versions: Versions<Buffer>, signal?: AbortSignal): Promise<Merge> {
  if (versions.now.equals(versions.after)) return { bytes: versions.before };
  if (versions.now.equals(versions.before) || versions.before.equals(versions.after)) return { bytes: versions.now };
  const [before, after, now] = [await read(versions.before), await read(versions.after), await read(versions.now)];
  if (typeof before === "string") return { refusal: before };
  if (typeof after === "string") return { refusal: after };
  if (typeof now === "string") return { refusal: now };
  const texts = { before, after, now };
  const filled = [before, after, now].filter((text) => text.lines.length > 0);
  if (new Set(filled.map(({ codec }) => codec.encode("\n").join())).size > 1) return { refusal: "encoding" };

  // Lines are compared without their ends, so that converting those, or adding the last one, is no conflict.
  const [beforeIds, afterIds, nowIds] = await numberLines([before.lines, after.lines, now.lines], "without ends");
  const [back, later] = [await align(afterIds, beforeIds, signal), await align(afterIds, nowIds, signal)];
  const regions = regionsOf(back, later, { before: beforeIds, after: afterIds, now: nowIds });
  const clashes = regions.filter((region) => !region.source);
  if (clashes.length > 0) return { overlaps: clashes.map((region) => overlapAt(region, texts)) };
  if (mixesEncodings(regions, texts)) return { refusal: "encoding" };
  return { bytes: await assemble(regions, texts, (filled.at(-1) ?? now).codec) };
}

async function read(bytes: Buffer): Promise<Text | "binary" | "size"> {
  if (bytes.length > MOST_MERGED.bytes) return "size";
  const encoding = await detectEncoding(bytes);
  if (!encoding) return "binary";
  const { codec, start } = await layoutOf(encoding);
  const body = bytes.subarray(start);
  const breaks = LineBreaks.of(body, codec);
  if (breaks.count(body) > MOST_MERGED.lines) return "size";
  const lines = await LineTable.of(body, breaks);
  return { codec, bom: bytes.subarray(0, start), lines, usualEnd: breaks.usualEnd(body) };
}

/** Both lists of hunks start from the lines that the change left. Hunks that meet make one region. */
function regionsOf(back: Hunk[], later: Hunk[], ids: Versions<Int32Array>): Region[] {
  const added = (side: "before" | "now", hunk: Hunk): Int32Array => ids[side].subarray(hunk.newStart, hunk.newEnd);
  const growth = (hunk: Hunk): number => hunk.newEnd - hunk.newStart - (hunk.oldEnd - hunk.oldStart);

  function meet(ours: Hunk | undefined, theirs: Hunk | undefined): boolean {
    if (!ours || !theirs || ours.oldEnd < theirs.oldStart || theirs.oldEnd < ours.oldStart) return false;
    if (ours.oldEnd > theirs.oldStart && theirs.oldEnd > ours.oldStart) return true;
    // Neighbours are independent, unless the later one may already stand for the lines that would come back.
    if (ours.oldStart === ours.oldEnd && growth(theirs) > 0) return true;
    const returning = new Set(added("before", ours));
    return added("now", theirs).some((id) => returning.has(id));
  }

  const regions: Region[] = [];
  const next = { before: 0, now: 0 };
  const shift = { before: 0, now: 0 };
  for (;;) {
    const [ours, theirs] = [back[next.before], later[next.now]];
    const oursLeads = ours && (!theirs || (ours.oldStart - theirs.oldStart || ours.oldEnd - theirs.oldEnd) < 0);
    const first = oursLeads ? ours : theirs;
    if (!first) return regions;
    const starts = { before: first.oldStart + shift.before, now: first.oldStart + shift.now };
    const last: { before?: Hunk; now?: Hunk } = {};
    for (let side: "before" | "now" | undefined = oursLeads ? "before" : "now"; side; ) {
      const hunk = (side === "before" ? back : later)[next[side]++] as Hunk;
      last[side] = hunk;
      shift[side] += growth(hunk);
      side = meet(last.before, later[next.now]) ? "now" : meet(back[next.before], last.now) ? "before" : undefined;
    }
    const end = Math.max(last.before?.oldEnd ?? 0, last.now?.oldEnd ?? 0);
    const before: Span = [starts.before, end + shift.before];
    const now: Span = [starts.now, end + shift.now];
    const isBack = (): boolean => ids.before.subarray(...before).join() === ids.now.subarray(...now).join();
    const source = !last.now ? "before" : !last.before || isBack() ? "now" : undefined;
    regions.push({ before, after: [first.oldStart, end], now, source });
  }
}

function overlapAt(region: Region, texts: Versions<Text>): Overlap {
  function linesIn(version: keyof Versions<Text>): string[] {
    const [{ codec, lines }, [start, end]] = [texts[version], region[version]];
    return Array.from({ length: end - start }, (_, index) =>
      codec.decode(lines.bytes.subarray(lines.startOf(start + index), lines.stopOf(start + index))),
    );
  }
  return { line: region.now[0] + 1, before: linesIn("before"), after: linesIn("after"), now: linesIn("now") };
}

/** Whether the text was converted to or from UTF-8, and lines in the old encoding would join some in the new. */
function mixesEncodings(regions: Region[], { before, now }: Versions<Text>): boolean {
  if ((before.codec === UTF8) === (now.codec === UTF8)) return false;
  const returning = regions.filter((region) => region.source === "before");
  const edges = [0, ...returning.flatMap((region) => region.now), now.lines.length];
  return (
    returning.some((region) => !isAscii(before.lines.slice(...region.before))) &&
    edges.some((start, index) => index % 2 === 0 && !isAscii(now.lines.slice(start, edges[index + 1] as number)))
  );
}

async function assemble(regions: Region[], { before, after, now }: Versions<Text>, codec: Codec): Promise<Buffer> {
  const bom = before.bom.equals(after.bom) ? now.bom : before.bom;
  const usualEnd = now.usualEnd ?? before.usualEnd ?? "\n";
  // Lines that come back into a text whose ends were all converted since are converted too.
  const isConverted = after.usualEnd !== usualEnd && isUniform(after) && isUniform(now);
  const longestEnd = 2 * codec.unit;
  const room = [before, now].reduce((sum, { lines }) => sum + lines.bytes.length + lines.length * longestEnd, 0);
  const output = Buffer.allocUnsafe(bom.length + room);
  const ends = {
    "": Buffer.alloc(0),
    "\n": codec.encode("\n"),
    "\r": codec.encode("\r"),
    "\r\n": codec.encode("\r\n"),
  };
  let size = bom.copy(output);
  let isOpen = false;
  function add({ lines }: Text, line: number, end: LineEnd | ""): void {
    // What was a last line, and had no end, is now followed by another.
    if (isOpen) size += ends[usualEnd].copy(output, size);
    size += lines.bytes.copy(output, size, lines.startOf(line), lines.stopOf(line));
    for (const byte of ends[end]) output[size++] = byte;
    isOpen = end === "";
  }

  let at = { before: 0, after: 0, now: 0 };
  for (const [index, region] of [...regions, undefined].entries()) {
    for (; at.now < (region?.now[0] ?? now.lines.length); at.before++, at.after++, at.now++) {
      const [was, left, is] = [before.lines.endOf(at.before), after.lines.endOf(at.after), now.lines.endOf(at.now)];
      add(now, at.now, is === left ? was : is);
      if (isTimeToPace(at.now)) await pace();
    }
    if (!region) break;
    const [text, [start, stop]] = region.source === "now" ? [now, region.now] : [before, region.before];
    for (let line = start; line < stop; line++) {
      const end = text.lines.endOf(line);
      add(text, line, text === before && isConverted && end === after.usualEnd ? usualEnd : end);
    }
    at = { before: region.before[1], after: region.after[1], now: region.now[1] };
    if (isTimeToPace(index)) await pace();
  }
  return output.subarray(0, size);
}

function isUniform({ lines, usualEnd }: Text): boolean {
  for (let line = 0; line < lines.length; line++) if ((lines.endOf(line) || usualEnd) !== usualEnd) return false;
  return true;
}
