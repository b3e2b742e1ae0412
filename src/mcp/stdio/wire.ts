// A message as one line of JSON. Long strings are written in ASCII, by hand: every page of Read has an arrow on each
// line, and Node takes several times as long to stringify, encode and decode a text that is not Latin-1.
import { randomUUID } from "node:crypto";

const LONG_CHARS = 4096;
const BLOCK_CHARS = 1 << 15;
const STAND_IN = randomUUID();

const HEX = Buffer.from("0123456789abcdef");
const [BACKSLASH, U] = [0x5c, 0x75];
/** For each ASCII character, what follows the backslash in its escape, or 0 if it needs none. */
const ESCAPES = Uint8Array.from({ length: 128 }, (_, code) => {
  const json = JSON.stringify(String.fromCharCode(code));
  return json.length > 3 ? json.charCodeAt(2) : 0;
});

const escaped = Buffer.allocUnsafeSlow(6 * BLOCK_CHARS);

export function toLine(message: object): Buffer {
  const long: string[] = [];
  const setAside = (_: string, value: unknown): unknown =>
    typeof value === "string" && value.length >= LONG_CHARS && long.push(value) ? STAND_IN : value;
  const between = `${JSON.stringify(message, setAside)}\n`.split(STAND_IN);
  return Buffer.concat(between.flatMap((json, i) => [Buffer.from(json), ...escapeInBlocks(long[i] ?? "")]));
}

function* escapeInBlocks(text: string): Generator<Buffer> {
  for (let start = 0; start < text.length; start += BLOCK_CHARS) {
    yield Buffer.from(escaped.subarray(0, escapeBlock(text, start, Math.min(start + BLOCK_CHARS, text.length))));
  }
}

function escapeBlock(text: string, start: number, end: number): number {
  let size = 0;
  for (let i = start; i < end; i++) {
    const code = text.charCodeAt(i);
    const letter = code < 128 ? (ESCAPES[code] ?? 0) : U;
    if (letter === 0) {
      escaped[size++] = code;
      continue;
    }
    escaped[size++] = BACKSLASH;
    escaped[size++] = letter;
    if (letter === U) for (let shift = 12; shift >= 0; shift -= 4) escaped[size++] = HEX[(code >> shift) & 15] ?? 0;
  }
  return size;
}
