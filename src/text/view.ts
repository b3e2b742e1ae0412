import { isUtf8 } from "node:buffer";
import { type Codec, STRAY, UTF8 } from "./codec.js";

/** A text as UTF-8, where a search of the bytes can only match whole characters, with the way back to its own bytes. */
export interface View {
  readonly bytes: Buffer;
  /** The offset in the original for one in the view, or -1 inside a character. Offsets must not decrease. */
  originalOffset(offset: number): number;
}

/** A view in which to look for `wanted`. UTF-8 is its own view, unless its stray bytes are to match U+FFFD. */
export function viewOf(original: Buffer, codec: Codec, wanted: string): View {
  if (codec === UTF8 && (!wanted.includes(STRAY) || isUtf8(original))) {
    return { bytes: original, originalOffset: (offset) => offset };
  }
  const sizesInView = new Map<number, number>();
  let [at, inView] = [0, 0];
  return {
    bytes: Buffer.from(codec.decode(original)),
    originalOffset(offset) {
      while (inView < offset && at < original.length) {
        if (codec.unit === 1 && (original[at] ?? 0) < 0x80) {
          at++;
          inView++;
          continue;
        }
        const size = codec.sizeAt(original, at);
        let key = size;
        for (let index = 0; index < size; index++) key = key * 256 + (original[at + index] ?? 0);
        let sizeInView = sizesInView.get(key);
        if (sizeInView === undefined) {
          sizeInView = Buffer.byteLength(codec.decode(original.subarray(at, at + size)));
          sizesInView.set(key, sizeInView);
        }
        at += size;
        inView += sizeInView;
      }
      return inView === offset ? at : -1;
    },
  };
}
