// A message as one line of JSON. Long strings are written in ASCII, by hand: every page of Read has an arrow on each
// line, and Node takes several times as long to stringify, encode and decode a text that is not Latin-1.
import { randomUUID } from "node:crypto";

const LONG_CHARS = 4096;
const STAND_IN = randomUUID();
/** `\u2192`. */
const MOST_BYTES_PER_CHAR = 6;

const HEX = Buffer.from("0123456789abcdef");
const BACKSLASH = 0x5c;
const U = 0x75;
/** For each ASCII character, what follows the backslash in its escape, or 0 if it needs none. */
const ESCAPES = Uint8Array.from({ length: 128 }, (_, code) => {
  const json = JSON.stringify(String.fromCharCode(code));
  return json.length > 3 ? json.charCodeAt(2) : 0;
});

/** The line is written into `scratch` if it is sure to fit, since fresh memory costs more than the writing. */
export function toLine(message: object, scratch: Buffer): Buffer | string {
  const long: string[] = [];
  const setAside = (_: string, value: unknown): unknown =>
    typeof value === "string" && value.length >= LONG_CHARS && long.push(value) ? STAND_IN : value;
  const frame = `${JSON.stringify(message, setAside)}\n`;
  const chars = long.reduce((sum, text) => sum + text.length, frame.length);
  if (chars * MOST_BYTES_PER_CHAR > scratch.length) return `${JSON.stringify(message)}\n`;
  let size = 0;
  for (const [i, json] of frame.split(STAND_IN).entries()) {
    size = writeEscaped(long[i] ?? "", scratch, size + scratch.write(json, size));
  }
  return scratch.subarray(0, size);
}

/** Gives the offset after what it wrote. */
function writeEscaped(text: string, bytes: Buffer, start: number): number {
  let at = start;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    const letter = code < 128 ? (ESCAPES[code] ?? 0) : U;
    if (letter === 0) {
      bytes[at++] = code;
      continue;
    }
    bytes[at++] = BACKSLASH;
    bytes[at++] = letter;
    if (letter === U) for (let shift = 12; shift >= 0; shift -= 4) bytes[at++] = HEX[(code >> shift) & 15] ?? 0;
  }
  return at;
}
