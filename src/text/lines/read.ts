import { isAscii } from "node:buffer";
import { PinfoldError } from "../../errors.js";
import { pace } from "../../threads/pace.js";
import { firstCharacters } from "../characters.js";
import { type Codec, characterStart, UTF8 } from "../encoding/codec.js";
import { type DecodeOptions, judgeHead, layoutOf } from "../encoding/detect.js";
import { breaksAtEdges, EDGE_BYTES, judgeEdges } from "../encoding/edges.js";
import { CHECKPOINT_BYTES, type Survey } from "../encoding/survey.js";
import { formatSize } from "../quantities.js";
import { type ByteSource, readEnd } from "../source.js";
import { LineBreaks, splitAtLineEnds, type Terminator, terminatorOf } from "./ends.js";

/** Batches start small, for a short page, and double, for a long scan. V8 makes far larger strings more slowly. */
const BATCH_BYTES = { first: 1 << 14, most: 1 << 16 };
/** The most that is decoded at once. A JavaScript string cannot hold twice as much. */
const STRING_BYTES = 1 << 28;
const CHARACTER_BYTES = 4;
/** How far before a range a sure character boundary is looked for. It is even, as most wide characters are. */
const LOOK_BACK_BYTES = 1 << 16;

/** Lines end at LF or CRLF, or at CR in a text without LF. A final line end adds no line. */
export function splitLines(text: string): string[] {
  return linesOf(text, terminatorOf(text));
}

export function linesOf(text: string, terminator: Terminator): string[] {
  const lines = splitAtLineEnds(text, terminator);
  if (lines.at(-1) === "") lines.pop();
  return lines;
}

/** A line is a view into all the text that it was split from. This copy can be kept without keeping that. */
export const detached = (line: string): string => ` ${line}`.slice(1);

export interface ReadLinesOptions {
  /** The first line to give, from 1. */
  from?: number | undefined;
  /** A longer line is cut to one code point more than this, so that the caller can tell. */
  maxChars?: number | undefined;
  signal?: AbortSignal | undefined;
}

/** Some whole lines of a text, with their line ends. */
export interface TextBlock {
  text: string;
  terminator: Terminator;
  firstLine: number;
}

/** The lines of a text, in batches. */
export async function* readLines(
  source: ByteSource,
  survey: Survey,
  options: ReadLinesOptions = {},
): AsyncGenerator<string[]> {
  const { maxChars = Number.POSITIVE_INFINITY } = options;
  for await (const { text, terminator } of readBlocks(source, survey, options)) {
    const lines = linesOf(text, terminator);
    yield text.length > maxChars ? lines.map((line) => firstCharacters(line, maxChars + 1)) : lines;
  }
}

/** As `readLines`, but not split. Of a line that is far longer than `maxChars`, it gives some more than that. */
export async function* readBlocks(
  source: ByteSource,
  survey: Survey,
  { from = 1, maxChars = Number.POSITIVE_INFINITY, signal }: ReadLinesOptions = {},
): AsyncGenerator<TextBlock> {
  const { codec, start } = await layoutOf(survey.encoding);
  const breaks = new LineBreaks(codec, survey.terminator);
  let line = Math.max(1, from);
  let offset = line === 1 ? start : await seekLine(source, survey, breaks, line);
  for (let length = BATCH_BYTES.first; offset < source.size; length *= 2) {
    await pace(signal);
    if (length > STRING_BYTES) throw tooLong(`Line ${line} is`);
    const bytes = await source.read(offset, Math.min(length, source.size - offset));
    if (bytes.length === 0) return;
    const lastBreak = breaks.previous(bytes, bytes.length);
    let whole = bytes;
    if (bytes.length < length || offset + length === source.size) offset = source.size;
    else if (lastBreak >= 0) {
      whole = bytes.subarray(0, lastBreak + breaks.size);
      offset += whole.length;
    } else if (length > (maxChars + 2) * CHARACTER_BYTES) offset = await seekLine(source, survey, breaks, line + 1);
    else continue;
    yield { text: codec.decode(whole), terminator: survey.terminator, firstLine: line };
    line += breaks.count(whole) || 1;
    length = Math.min(length, BATCH_BYTES.most / 2);
  }
}

/** The offset of a line after the first, or the end of the source if there is no such line. */
async function seekLine(source: ByteSource, survey: Survey, breaks: LineBreaks, line: number): Promise<number> {
  const block = survey.checkpoints.findIndex((ends) => ends >= line - 1);
  if (block < 0) return source.size;
  const offset = block * CHECKPOINT_BYTES;
  const bytes = await source.read(offset, Math.min(CHECKPOINT_BYTES, source.size - offset));
  return offset + breaks.skip(bytes, 0, line - 1 - (survey.checkpoints[block - 1] ?? 0));
}

function tooLong(subject: string): PinfoldError {
  const message = `${subject} longer than ${formatSize(STRING_BYTES)}, too much to hold at once. Read a byte range.`;
  return new PinfoldError("too_large", message);
}

/** The last `count` lines, read from the end; nothing for binary content. */
export async function readTail(
  source: ByteSource,
  count: number,
  options: DecodeOptions = {},
): Promise<string[] | undefined> {
  const verdict = await judgeHead(source, options);
  if (!verdict) return undefined;
  if (count <= 0) return [];
  const head = await source.read(0, Math.min(EDGE_BYTES, source.size));
  const { codec, start } = verdict === "open" ? { codec: UTF8, start: 0 } : await layoutOf(verdict);
  for (let length = EDGE_BYTES; length <= STRING_BYTES; length *= 4) {
    options.signal?.throwIfAborted();
    const tail = await readEnd(source, length);
    const breaks = breaksAtEdges(head, tail, codec);
    // A line end in the last code unit, whole or cut short, starts no line.
    let before = tail.length - (tail.length % breaks.size || breaks.size);
    for (let found = 0; found < count && before >= 0; found++) before = breaks.previous(tail, before);
    if (before < 0 && length < source.size) continue;
    const wanted = tail.subarray(before < 0 ? start : before + breaks.size);
    const isOpen = verdict === "open" && !isAscii(wanted);
    const reader = isOpen ? (await layoutOf(await judgeEdges(source, length, options))).codec : codec;
    return linesOf(reader.decode(wanted), breaks.terminator);
  }
  throw tooLong("The end that was asked for is");
}

/** The text of a byte range, with both ends moved back to the start of a character. It holds at least one. */
export async function readRange(
  source: ByteSource,
  survey: Survey,
  byteOffset: number,
  byteLimit: number,
): Promise<{ text: string; start: number; end: number }> {
  const { codec, start: textStart } = await layoutOf(survey.encoding);
  if (byteOffset >= source.size) return { text: "", start: source.size, end: source.size };
  const base = Math.max(0, byteOffset - (byteOffset % codec.unit) - lookBack(codec));
  const wantedEnd = byteOffset + Math.min(byteLimit, STRING_BYTES);
  const bytes = await source.read(base, Math.min(wantedEnd + 3 * CHARACTER_BYTES, source.size) - base);
  const start = characterStart(bytes, byteOffset - base, codec);
  const first = Math.max(start, textStart - base);
  const least = first < bytes.length ? first + codec.sizeAt(bytes, first) : first;
  const end = Math.max(least, characterStart(bytes, wantedEnd - base, codec));
  return { text: codec.decode(bytes.subarray(first, end)), start: base + start, end: base + end };
}

/** In a Unicode encoding, which is one with a BOM, the bytes nearby show where a character starts. */
const lookBack = (codec: Codec): number => (codec.bom.length > 0 ? CHARACTER_BYTES : LOOK_BACK_BYTES);
