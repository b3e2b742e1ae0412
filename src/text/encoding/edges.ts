import { isAscii, isUtf8 } from "node:buffer";
import { LineBreaks } from "../lines/ends.js";
import { type ByteSource, bytesSource, readEnd } from "../source.js";
import { type Codec, characterStart, UTF8 } from "./codec.js";
import { type DecodeOptions, type Encoding, judgeBody } from "./detect.js";

/** How much of each end of a file is sampled where a whole pass would cost too much. */
export const EDGE_BYTES = 1 << 16;
/** The same, once the first sample has shown only ASCII. */
const WIDE_EDGE_BYTES = 1 << 23;

/** Stands in for `judgeBody`, from the file's start and at least its last `tailBytes`. */
export async function judgeEdges(source: ByteSource, tailBytes: number, options: DecodeOptions): Promise<Encoding> {
  let sample = await readEdges(source, EDGE_BYTES, Math.max(tailBytes, EDGE_BYTES));
  // Only valid UTF-8 is sure from little evidence.
  if (sample.length < source.size && (isAscii(sample) || !isUtf8(sample))) {
    sample = await readEdges(source, WIDE_EDGE_BYTES, Math.max(tailBytes, WIDE_EDGE_BYTES));
  }
  return judgeBody(bytesSource(sample), isUtf8(sample), options);
}

async function readEdges(source: ByteSource, headBytes: number, tailBytes: number): Promise<Buffer> {
  if (source.size <= headBytes + tailBytes + 4) return source.read(0, source.size);
  const head = await source.read(0, headBytes);
  const tail = await readEnd(source, tailBytes);
  const tailStart = Math.max(tail.subarray(0, EDGE_BYTES).indexOf(0x0a), 0) || characterStart(tail, 3, UTF8);
  return Buffer.concat([head.subarray(0, characterStart(head, head.length - 1, UTF8)), tail.subarray(tailStart)]);
}

/** The line breaks of a file, as far as its two ends show them. */
export function breaksAtEdges(head: Buffer, tail: Buffer, codec: Codec): LineBreaks {
  const feeds = new LineBreaks(codec, "\n");
  if (feeds.next(head, 0) >= 0 || feeds.next(tail, 0) >= 0) return feeds;
  const inTail = LineBreaks.of(tail, codec);
  return inTail.terminator === "\r" ? inTail : LineBreaks.of(head, codec);
}
