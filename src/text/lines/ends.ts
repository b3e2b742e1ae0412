import { type Codec, holdsAt } from "../encoding/codec.js";
import { countByte } from "./count-byte.js";

export type LineEnd = "\n" | "\r\n" | "\r";

/** The character that lines are split at: LF, or CR in a text without LF. */
export type Terminator = "\n" | "\r";

export const terminatorOf = (text: string): Terminator => (text.includes("\n") || !text.includes("\r") ? "\n" : "\r");

/** The parts between line ends, so one more than there are line ends. */
export function splitAtLineEnds(text: string, terminator: Terminator): string[] {
  if (!text.includes("\r")) return text.split("\n");
  return text.split(terminator === "\n" ? /\r?\n/ : /\r\n?|\n/);
}

/** Without an `end`, the text keeps its own. */
export function withLineEnd(text: string, end: LineEnd | undefined): string {
  if (!end) return text;
  if (end === "\n") return text.replaceAll("\r\n", end);
  return splitAtLineEnds(text, end === "\r" ? end : "\n").join(end);
}

/** More lines than this are skipped in blocks of this size. */
const SKIP = { lines: 64, bytes: 1 << 13 };

/** Finds and counts a terminator in encoded bytes, which must start at a code unit. */
export class LineBreaks {
  readonly terminator: Terminator;
  readonly size: number;
  readonly #bytes: Buffer;
  /** Which of those bytes is not zero. */
  readonly #low: number;
  readonly #carriageReturn: Buffer;

  constructor(codec: Codec, terminator: Terminator) {
    this.terminator = terminator;
    this.size = codec.unit;
    this.#bytes = codec.encode(terminator);
    this.#low = this.#bytes.indexOf(terminator);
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
    let left = count;
    // Counting is much faster than finding each one.
    for (; left > SKIP.lines && offset + SKIP.bytes < bytes.length; offset += SKIP.bytes) {
      const inBlock = this.count(bytes, offset, offset + SKIP.bytes);
      if (inBlock >= left) break;
      left -= inBlock;
    }
    for (; left > 0; left--) {
      const at = this.next(bytes, offset);
      if (at < 0) return bytes.length;
      offset = at + this.size;
    }
    return offset;
  }

  count(bytes: Buffer, start = 0, end = bytes.length): number {
    const code = this.terminator.charCodeAt(0);
    if (this.size === 1) return countByte(bytes, code, start, end);
    let total = 0;
    for (let at = start; at + this.size <= end; at += this.size) {
      if (bytes[at + this.#low] === code && holdsAt(bytes, at, this.#bytes)) total++;
    }
    return total;
  }

  /** The whole line end whose terminator is at `at`. */
  endAt(bytes: Buffer, at: number): LineEnd {
    if (this.terminator === "\r" || at < this.size) return this.terminator;
    return holdsAt(bytes, at - this.size, this.#carriageReturn) ? "\r\n" : "\n";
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
