import { pace } from "../../threads/pace.js";
import { type Codec, characterStart } from "./codec.js";

/** Well under a millisecond of decoding. */
export const PIECE_BYTES = 1 << 16;

/** Cuts encoded text between characters, but not inside a CRLF, and lets other calls run between the pieces. */
export async function* piecesOf(bytes: Buffer, codec: Codec, signal?: AbortSignal): AsyncGenerator<Buffer> {
  const carriageReturn = codec.encode("\r");
  for (let rest = bytes; rest.length > 0; ) {
    let end = characterStart(rest, PIECE_BYTES, codec);
    if (end < rest.length && carriageReturn.equals(rest.subarray(end - codec.unit, end))) end -= codec.unit;
    yield rest.subarray(0, end);
    rest = rest.subarray(end);
    await pace(signal);
  }
}

/** Cuts a string in the same way. */
export async function* textPiecesOf(text: string): AsyncGenerator<string> {
  for (let start = 0; start < text.length; ) {
    let end = start + PIECE_BYTES;
    if (end < text.length && /[\r\ud800-\udbff]/.test(text.charAt(end - 1))) end--;
    yield text.slice(start, end);
    start = end;
    await pace();
  }
}
