import type { Codec } from "./codec.js";

export type LineEnd = "\n" | "\r\n" | "\r";

/** The character that lines are split at: LF, or CR in a text without LF. */
export type Terminator = "\n" | "\r";

export const terminatorOf = (text: string): Terminator => (text.includes("\n") || !text.includes("\r") ? "\n" : "\r");

/** The parts between line ends, so one more than there are line ends. */
export function splitAtLineEnds(text: string, terminator: Terminator): string[] {
  if (!text.includes("\r")) return text.split("\n");
  return text.split(terminator === "\n" ? /\r?\n/ : /\r\n?|\n/);
}

export function withLineEnd(text: string, end: LineEnd): string {
  if (end === "\n") return text.replaceAll("\r\n", end);
  return splitAtLineEnds(text, end === "\r" ? end : "\n").join(end);
}

/** Finds and counts a terminator in encoded bytes, which must start at a code unit. */
export class LineBreaks {
  readonly terminator: Terminator;
  readonly size: number;
  readonly #bytes: Buffer;
  readonly #carriageReturn: Buffer;

  constructor(codec: Codec, terminator: Terminator) {
    this.terminator = terminator;
    this.size = codec.unit;
    this.#bytes = codec.encode(terminator);
    this.#carriageReturn = codec.encode("\r");
  }

  /** Those of `bytes`, if it is the whole text. */
  static of(bytes: Buffer, codec: Codec): LineBreaks {
    const feeds = new LineBreaks(codec, "\n");
    if (feeds.next(bytes, 0) >= 0) return feeds;
    const returns = new LineBreaks(codec, "\r");
    return returns.next(bytes, 0) >= 0 ? returns : feeds;
  }

  /** The first at or after `from`, or -1. */
  next(bytes: Buffer, from: number): number {
    if (this.size === 1) return bytes.indexOf(this.terminator.charCodeAt(0), from);
    let at = bytes.indexOf(this.#bytes, from);
    while (at > 0 && at % this.size !== 0) at = bytes.indexOf(this.#bytes, at + 1);
    return at;
  }

  /** The last that lies wholly before `end`, or -1. */
  previous(bytes: Buffer, end: number): number {
    let at = end < this.size ? -1 : bytes.lastIndexOf(this.#bytes, end - this.size);
    while (at > 0 && at % this.size !== 0) at = bytes.lastIndexOf(this.#bytes, at - 1);
    return at;
  }

  /** The offset just past the next `count` of them, or the end of the bytes. */
  skip(bytes: Buffer, from: number, count: number): number {
    let offset = from;
    for (let left = count; left > 0; left--) {
      const at = this.next(bytes, offset);
      if (at < 0) return bytes.length;
      offset = at + this.size;
    }
    return offset;
  }

  count(bytes: Buffer, start = 0, end = bytes.length): number {
    if (this.size === 1) return countByte(bytes, this.terminator.charCodeAt(0), start, end);
    const part = bytes.subarray(start, end);
    let total = 0;
    for (let at = this.next(part, 0); at >= 0; at = this.next(part, at + this.size)) total++;
    return total;
  }

  /** The whole line end whose terminator is at `at`. */
  endAt(bytes: Buffer, at: number): LineEnd {
    if (this.terminator === "\r" || at < this.size) return this.terminator;
    return this.#carriageReturn.every((byte, index) => bytes[at - this.size + index] === byte) ? "\r\n" : "\n";
  }

  /** The line end that is most used in `bytes`, if there is any. */
  usualEnd(bytes: Buffer): LineEnd | undefined {
    if (this.next(bytes, 0) < 0) return undefined;
    if (this.terminator === "\r" || !bytes.includes(0x0d)) return this.terminator;
    let lead = 0;
    for (let at = this.next(bytes, 0); at >= 0; at = this.next(bytes, at + this.size)) {
      lead += this.endAt(bytes, at) === "\r\n" ? 1 : -1;
    }
    return lead > 0 ? "\r\n" : "\n";
  }
}

/** Below this, setting up a view of words costs more than it saves. */
const WORDWISE_FROM = 64;
/** Each byte of the sum counts for its own lane, and must not overflow into the next or into the sign. */
const WORDS_PER_SUM = 127;

/** Compares four bytes at a time. A call to `indexOf` for each line is several times slower on short lines. */
function countByte(bytes: Buffer, byte: number, start: number, end: number): number {
  let total = 0;
  if (end - start < WORDWISE_FROM) {
    for (let at = start; at < end; at++) if (bytes[at] === byte) total++;
    return total;
  }
  const first = start + (-(bytes.byteOffset + start) & 3);
  const words = new Int32Array(bytes.buffer, bytes.byteOffset + first, (end - first) >>> 2);
  const pattern = Math.imul(byte, 0x01010101);
  for (let index = 0; index < words.length; ) {
    let sum = 0;
    for (const stop = Math.min(index + WORDS_PER_SUM, words.length); index < stop; index++) {
      const word = (words[index] as number) ^ pattern;
      sum = (sum + ((~(((word & 0x7f7f7f7f) + 0x7f7f7f7f) | word) >>> 7) & 0x01010101)) | 0;
    }
    total += (sum & 0xff) + ((sum >>> 8) & 0xff) + ((sum >>> 16) & 0xff) + (sum >>> 24);
  }
  return total + countByte(bytes, byte, start, first) + countByte(bytes, byte, first + words.byteLength, end);
}
