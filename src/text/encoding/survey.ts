import { isUtf8 } from "node:buffer";
import { LineBreaks, type Terminator } from "../lines/ends.js";
import { type ByteSource, bytesSource, chunksOf } from "../source.js";
import { type Codec, UTF8 } from "./codec.js";
import { type DecodeOptions, type Encoding, judgeBody, judgeHead, layoutOf } from "./detect.js";
import { Utf8Pieces } from "./utf8-stream.js";

/** The distance between checkpoints, and so the most that is read in vain to reach a line. */
export const CHECKPOINT_BYTES = 1 << 16;

/** What it takes to read any part of a text quickly. It is plain data, and holds while the content is the same. */
export interface Survey {
  encoding: Encoding;
  /** It is known to have no stray bytes, as only UTF-8 without a BOM is checked. */
  isValid: boolean;
  lineCount: number;
  terminator: Terminator;
  /** For each block of `CHECKPOINT_BYTES`, the number of line ends up to its end. */
  checkpoints: number[];
}

/** Surveys a text in flat memory. For binary content it gives nothing, and reads only the start. */
export async function surveyText(
  file: ByteSource,
  options: DecodeOptions & { onProgress?(bytes: number): void } = {},
): Promise<Survey | undefined> {
  const source = file.size <= CHECKPOINT_BYTES ? bytesSource(await file.read(0, file.size)) : file;
  const verdict = await judgeHead(source, options);
  if (!verdict) return undefined;
  // Every encoding that is still possible has the line ends of UTF-8.
  const { codec, start } = verdict === "open" ? { codec: UTF8, start: 0 } : await layoutOf(verdict);
  const feeds = new Tally(codec, "\n");
  const returns = new Tally(codec, "\r");
  const pieces = new Utf8Pieces();
  let validUtf8 = verdict === "open";
  let size = 0;
  for await (const chunk of chunksOf(source, options.signal)) {
    feeds.add(chunk);
    if (feeds.total === 0) returns.add(chunk);
    validUtf8 &&= pieces.of(chunk).every((piece) => isUtf8(piece));
    size += chunk.length;
    options.onProgress?.(size);
  }
  const tally = feeds.total === 0 && returns.total > 0 ? returns : feeds;
  const isValid = validUtf8 && pieces.rest.length === 0;
  return {
    encoding: verdict === "open" ? await judgeBody(source, isValid, options) : verdict,
    isValid,
    lineCount: tally.total + (size > start && !tally.endsInBreak ? 1 : 0),
    terminator: tally.breaks.terminator,
    checkpoints: tally.checkpoints,
  };
}

class Tally {
  readonly breaks: LineBreaks;
  readonly checkpoints: number[] = [];
  total = 0;
  endsInBreak = false;

  constructor(codec: Codec, terminator: Terminator) {
    this.breaks = new LineBreaks(codec, terminator);
  }

  add(chunk: Buffer): void {
    const { breaks } = this;
    for (let at = 0; at < chunk.length; at += CHECKPOINT_BYTES) {
      this.total += breaks.count(chunk, at, Math.min(at + CHECKPOINT_BYTES, chunk.length));
      this.checkpoints.push(this.total);
    }
    const last = chunk.length - breaks.size;
    if (chunk.length > 0) this.endsInBreak = last >= 0 && last % breaks.size === 0 && breaks.next(chunk, last) === last;
  }
}
