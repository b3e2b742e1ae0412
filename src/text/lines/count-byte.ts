/** Below this, setting up a view of words costs more than it saves. */
const WORDWISE_FROM = 64;
/** Each byte of the sum counts for its own lane, and must not overflow into the next or into the sign. */
const WORDS_PER_SUM = 127;

/** Compares four bytes at a time. A call to `indexOf` for each line is several times slower on short lines. */
export function countByte(bytes: Buffer, byte: number, start: number, end: number): number {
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
