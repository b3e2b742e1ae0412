import { isAscii, isUtf8 } from "node:buffer";
import { type Codec, STRAY, UTF8 } from "../encoding/codec.js";
import { piecesOf } from "../encoding/pieces.js";

/** A text as UTF-8, where a search of the bytes can only match whole characters, with the way back to its own bytes. */
export interface View {
  readonly bytes: Buffer;
  /** The offset in the original for one in the view, or -1 inside a character. Offsets must not decrease. */
  originalOffset(offset: number): number;
}

/** One place, as an offset in the original and in the view. */
interface Mark {
  at: number;
  inView: number;
}

/** A view in which to look for `wanted`. UTF-8 is its own view, unless its stray bytes are to match U+FFFD. */
export async function viewOf(original: Buffer, codec: Codec, wanted: string, signal?: AbortSignal): Promise<View> {
  if (codec === UTF8 && (!wanted.includes(STRAY) || isUtf8(original))) {
    return { bytes: original, originalOffset: (offset) => offset };
  }
  const parts: Buffer[] = [];
  const marks: Mark[] = [];
  let at = 0;
  let inView = 0;
  for await (const piece of piecesOf(original, codec, signal)) {
    const part = codec.unit === 1 && isAscii(piece) ? piece : Buffer.from(codec.decode(piece));
    parts.push(part);
    at += piece.length;
    inView += part.length;
    marks.push({ at, inView });
  }
  return { bytes: Buffer.concat(parts), originalOffset: wayBack(original, codec, marks) };
}

/** Jumps to the last mark before an offset, and goes on from there character by character. */
function wayBack(original: Buffer, codec: Codec, marks: Mark[]): View["originalOffset"] {
  const sizesInView = new Map<number, number>();
  const sizeInView = (start: number, size: number): number => {
    let key = size;
    for (let index = 0; index < size; index++) key = key * 256 + (original[start + index] ?? 0);
    const known = sizesInView.get(key) ?? Buffer.byteLength(codec.decode(original.subarray(start, start + size)));
    sizesInView.set(key, known);
    return known;
  };
  let at = 0;
  let inView = 0;
  let passed = 0;
  return (offset) => {
    for (let mark = marks[passed]; mark && mark.inView <= offset; mark = marks[++passed]) ({ at, inView } = mark);
    while (inView < offset && at < original.length) {
      const isAsciiByte = codec.unit === 1 && (original[at] ?? 0) < 0x80;
      const size = isAsciiByte ? 1 : codec.sizeAt(original, at);
      inView += isAsciiByte ? 1 : sizeInView(at, size);
      at += size;
    }
    return inView === offset ? at : -1;
  };
}
