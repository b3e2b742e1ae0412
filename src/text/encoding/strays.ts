import { isAscii } from "node:buffer";
import { type ByteSource, chunksOf } from "../source.js";
import { announcedSize, UTF8 } from "./codec.js";
import { Utf8Pieces } from "./utf8-stream.js";

/** How much text around the first bytes above 127 a legacy encoding is guessed from. */
const SAMPLE_BYTES = 4096;
/** Runs of ASCII are skipped in blocks of this size. */
const BLOCK_BYTES = 4096;

/**
 * Weighs content that is not wholly valid UTF-8. It gives nothing if the valid multi-byte characters outnumber the
 * stray bytes, and otherwise a sample of words to guess the legacy encoding from.
 */
export async function legacySample(source: ByteSource, signal: AbortSignal | undefined): Promise<string[] | undefined> {
  const pieces = new Utf8Pieces();
  const sample = new WordSample();
  let lead = 0;
  let left = source.size;
  for await (const chunk of chunksOf(source, signal)) {
    for (const piece of pieces.of(chunk)) lead += validLead(piece);
    sample.add(chunk);
    left -= chunk.length;
    // The rest cannot turn the balance, even if it is all strays or all two-byte characters.
    if (sample.isFull && (lead > left + 3 || -lead > left / 2 + 1)) break;
  }
  return lead - pieces.rest.length > 0 ? undefined : [...sample.words];
}

/** Valid multi-byte characters, less stray bytes. */
function validLead(bytes: Buffer): number {
  let lead = 0;
  for (let at = 0; at < bytes.length; ) {
    const stop = Math.min(at + BLOCK_BYTES, bytes.length);
    if (isAscii(bytes.subarray(at, stop))) at = stop;
    while (at < stop) {
      const byte = bytes[at] ?? 0;
      const size = byte < 0x80 ? 1 : UTF8.sizeAt(bytes, at);
      if (byte >= 0x80) lead += size > 1 && size === announcedSize(byte) ? 1 : -size;
      at += size;
    }
  }
  return lead;
}

/** The bytes that words are made of, and that can follow a lead byte in East Asian encodings. */
const isWordByte = (byte: number): boolean => byte >= 0x40 || (byte >= 0x30 && byte <= 0x39);

/** The distinct words that hold a byte above 127. Since the rest is left out, editing it cannot change the guess. */
class WordSample {
  readonly words = new Set<string>();
  #size = 0;
  #seen = 0;

  /** Text that repeats a few words would never fill the sample. */
  get isFull(): boolean {
    return this.#size >= SAMPLE_BYTES || this.#seen >= SAMPLE_BYTES * 8;
  }

  add(chunk: Buffer): void {
    if (this.isFull || isAscii(chunk)) return;
    for (let at = 0; at < chunk.length && !this.isFull; at++) {
      if ((chunk[at] ?? 0) < 0x80) continue;
      let start = at;
      while (at - start < 32 && isWordByte(chunk[start - 1] ?? 0)) start--;
      while (at - start < SAMPLE_BYTES && isWordByte(chunk[at] ?? 0)) at++;
      const word = chunk.toString("latin1", start, at);
      if (!this.words.has(word)) this.#size += word.length;
      this.words.add(word);
      this.#seen++;
    }
  }
}
