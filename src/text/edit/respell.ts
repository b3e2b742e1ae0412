import { isTimeToPace, pace } from "../../threads/pace.js";
import { commonEnds } from "../diff/common-ends.js";
import { type Line, pairLines } from "../diff/pair-lines.js";
import { type Codec, encodeExactly, STRAY } from "../encoding/codec.js";
import { piecesOf, textPiecesOf } from "../encoding/pieces.js";
import { LineBreaks, type LineEnd, splitAtLineEnds, withLineEnd } from "../lines/ends.js";

/**
 * The bytes for `text` where it takes the place of `old`. Decoding loses stray bytes, the choice between two codes for
 * one character, and each line's own end, so what stays the same is copied from `old` and only the rest is encoded.
 * `lineEnd` is the one used at that place; without one, the text's own are kept.
 */
export async function respell(old: Buffer, text: string, codec: Codec, lineEnd: LineEnd | undefined): Promise<Buffer> {
  if (await isPlain(old, codec, lineEnd)) return encodeAll(text, codec, lineEnd);
  if (!lineEnd) return respellLine(old, text, codec);

  const breaks = new LineBreaks(codec, lineEnd === "\r" ? lineEnd : "\n");
  const oldLines = await encodedLinesOf(old, codec, breaks);
  const newLines = splitAtLineEnds(text, breaks.terminator);
  const ends = { "\n": codec.encode("\n"), "\r\n": codec.encode("\r\n"), "\r": codec.encode("\r") };
  const parts: Buffer[] = [];
  for (const [index, { line, end = lineEnd }] of (await pairLines(oldLines, newLines)).entries()) {
    const wanted = newLines[index] ?? "";
    if (!line) parts.push(encodeExactly(wanted, codec));
    else parts.push(line.text === wanted ? line.bytes : respellLine(line.bytes, wanted, codec));
    if (index < newLines.length - 1) parts.push(ends[end]);
    if (isTimeToPace(index)) await pace();
  }
  return Buffer.concat(parts);
}

/** Whether encoding the text of `bytes` afresh gives the same bytes. */
async function isPlain(bytes: Buffer, codec: Codec, lineEnd: LineEnd | undefined): Promise<boolean> {
  for await (const piece of piecesOf(bytes, codec)) {
    const text = codec.decode(piece);
    if (text.includes(STRAY) || !codec.encode(withLineEnd(text, lineEnd)).equals(piece)) return false;
  }
  return true;
}

async function encodeAll(text: string, codec: Codec, lineEnd: LineEnd | undefined): Promise<Buffer> {
  const parts: Buffer[] = [];
  for await (const piece of textPiecesOf(text)) parts.push(encodeExactly(withLineEnd(piece, lineEnd), codec));
  return Buffer.concat(parts);
}

/** One more than there are line ends, so the last may be empty. */
export async function encodedLinesOf(bytes: Buffer, codec: Codec, breaks: LineBreaks): Promise<Line[]> {
  const lines: Line[] = [];
  for (let start = 0, at = 0; at >= 0; start = at + breaks.size) {
    at = breaks.next(bytes, start);
    const end = at < 0 ? undefined : breaks.endAt(bytes, at);
    const body = bytes.subarray(start, end ? at - (end.length - 1) * breaks.size : bytes.length);
    if (isTimeToPace(lines.push({ text: codec.decode(body), bytes: body, end }))) await pace();
  }
  return lines;
}

/** Keeps the bytes of the common start and end, and between them those of characters that would encode otherwise. */
function respellLine(old: Buffer, text: string, codec: Codec): Buffer {
  const oldText = codec.decode(old);
  if (!oldText.includes(STRAY) && codec.encode(oldText).equals(old)) return encodeExactly(text, codec);
  const { head, tail } = commonEnds(oldText, text);
  const spellings = new Map<string, Buffer[]>();
  let headBytes = 0;
  let headChars = 0;
  let at = 0;
  let position = 0;
  while (at < old.length && (position < oldText.length - tail || position < head)) {
    const bytes = old.subarray(at, at + codec.sizeAt(old, at));
    const char = codec.decode(bytes);
    at += bytes.length;
    position += char.length;
    if (position <= head) {
      headBytes = at;
      headChars = position;
    } else if (char === STRAY || !codec.encode(char).equals(bytes)) {
      const queue = spellings.get(char) ?? [];
      queue.push(bytes);
      spellings.set(char, queue);
    }
  }
  for (const queue of spellings.values()) queue.reverse();
  const parts = [old.subarray(0, headBytes)];
  let run = "";
  for (const char of text.slice(headChars, text.length - (oldText.length - position))) {
    const own = spellings.get(char)?.pop();
    if (own) parts.push(encodeExactly(run, codec), own);
    run = own ? "" : run + char;
  }
  return Buffer.concat([...parts, encodeExactly(run, codec), old.subarray(at)]);
}
