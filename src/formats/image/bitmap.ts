import { PinfoldError } from "../../errors.js";

/** A 200-megapixel photo passes. */
const MAX_PIXELS = 250_000_000;

/** Rows of red, green, blue and alpha bytes. */
export interface Bitmap {
  width: number;
  height: number;
  pixels: Uint8Array;
}

export function checkPixels(width: number, height: number, limit = MAX_PIXELS): void {
  if (width * height <= limit) return;
  throw new PinfoldError(
    "too_large",
    `The image is too large: ${width}×${height} pixels, and the limit is ${limit / 1e6} million. Use a smaller copy.`,
  );
}
