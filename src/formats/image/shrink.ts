import sharp from "sharp";
import { messageOf, PinfoldError } from "../../errors.js";
import type { Picture } from "../content.js";

/** Models scale a larger picture down anyway. */
const FIRST_SIDE = 1568;

/** The picture as a JPEG of at most `chars` characters in base64. */
export async function shrinkPicture({ data }: Picture, chars: number, signal: AbortSignal): Promise<Picture> {
  const bytes = Buffer.from(data, "base64");
  for (let side = FIRST_SIDE; side > 0; ) {
    signal.throwIfAborted();
    const { data: jpeg, info } = await sharp(bytes, { autoOrient: true })
      .resize(side, side, { fit: "inside", withoutEnlargement: true })
      .flatten({ background: "white" })
      .jpeg({ quality: 80 })
      .toBuffer({ resolveWithObject: true })
      .catch((error) => Promise.reject(tooLarge(messageOf(error))));
    const smaller = jpeg.toString("base64");
    if (smaller.length <= chars) return { data: smaller, mimeType: "image/jpeg" };
    side = Math.floor(Math.max(info.width, info.height) * Math.sqrt(chars / smaller.length) * 0.95);
  }
  throw tooLarge("there is no room");
}

function tooLarge(reason: string): PinfoldError {
  const message = `The picture is too large for this client, and cannot be made smaller (${reason}). Use a smaller copy.`;
  return new PinfoldError("too_large", message);
}
