// Cutting a content where its own bytes say, so that an edit moves only the cuts beside it.
import { createHash } from "node:crypto";

/** A content up to this size is one chunk, and needs no list. It is part of the format. */
export const SMALL_BYTES = 32 * 1024;

/** Gives the length of the chunk at the start of `bytes`, which are at least `longest` unless the content ends. */
export interface Cutter {
  longest: number;
  cut(bytes: Uint8Array): number;
}

const gears = new Map<string, Int32Array>();

/**
 * An edit stores one chunk and a new list of all. So chunks grow with the square root of the content: 8 KB on average
 * up to 2 MB, and 64 KB past 32 MB. A secret `seed` keeps their sizes from identifying a content.
 */
export function cutterFor(size: number, seed = ""): Cutter {
  const gear = gearFor(seed);
  const bits = 12 + [2, 8, 32].filter((megabytes) => size > megabytes * 2 ** 20).length;
  const [shortest, longest] = [2 ** bits, 2 ** (bits + 3)];
  return {
    longest,
    cut(bytes) {
      const end = Math.min(bytes.length, longest);
      // Each byte is shifted out after 32 more, so the top bits depend on the last 32 alone.
      for (let at = shortest, rolling = 0; at < end; at++) {
        rolling = ((rolling << 1) + (gear[bytes[at] as number] as number)) | 0;
        if (rolling >>> (32 - bits) === 0) return at + 1;
      }
      return end;
    },
  };
}

/** A random number for each value of a byte. */
function gearFor(seed: string): Int32Array {
  const known = gears.get(seed);
  if (known) return known;
  const random = createHash("shake256", { outputLength: 1024 }).update(seed).digest();
  const gear = Int32Array.from({ length: 256 }, (_, byte) => random.readInt32LE(4 * byte));
  gears.set(seed, gear);
  return gear;
}
