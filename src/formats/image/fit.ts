import sharp, { type Metadata, type Sharp } from "sharp";
import { hasCode, messageOf, PinfoldError, toPinfoldError } from "../../errors.js";
import { WorkerPool } from "../../threads/pool.js";
import type { Picture } from "../content.js";
import { PARSE_MS, parseDeadline } from "../deadline.js";
import { sniffImage } from "../kind.js";
import { type Bitmap, checkPixels } from "./bitmap.js";
import type { BitmapJobs } from "./bitmap.worker.js";

const MAX_SIDE = 2000;
const MAX_BYTES = 3_500_000;
const TYPES_MODELS_TAKE = new Set(["png", "jpeg", "gif", "webp"]);

export interface Size {
  width: number;
  height: number;
}

export interface Fitted {
  picture: Picture;
  size: Size;
  /** The size is that of the upright image. */
  original: Size & { type: string; pages: number; turned: boolean };
}

const pool = new WorkerPool<BitmapJobs>("bitmap", { size: 1 });
let queue: Promise<unknown> = Promise.resolve();

// Each image is seen once, so a cache would only hold memory.
sharp.cache(false);

/** sharp works on the few threads that also serve file access, so images take turns. */
function inTurn<T>(signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
  const result = queue.then(() => (signal?.aborted ? Promise.reject(toPinfoldError(signal.reason)) : work()));
  queue = result.catch(() => undefined);
  return result;
}

/** An image file as a picture that models take: upright, still, small enough, and of a type that they know. */
export async function fitImage(bytes: Uint8Array, page: number, signal: AbortSignal | undefined): Promise<Fitted> {
  const type = sniffImage(bytes);
  if (!type) throw new PinfoldError("damaged", "The image is damaged: its bytes are of no known image type.");
  try {
    const needsDecoder = type === "bmp" || type === "ico";
    const source = needsDecoder
      ? await pool.run(type, [bytes], parseDeadline("image", "Use a smaller copy.", signal))
      : bytes;
    return await inTurn(signal, () => fitSource(source, type, page));
  } catch (error) {
    throw explain(error, type);
  }
}

/** Drawn pages are mostly scans, which are far smaller as JPEG. */
export function encodePage(bitmap: Bitmap, signal: AbortSignal | undefined): Promise<Picture> {
  return inTurn(signal, async () => (await encode(bitmap, "jpeg")).picture);
}

async function fitSource(source: Uint8Array | Bitmap, type: string, page: number): Promise<Fitted> {
  const image =
    "pixels" in source
      ? fromBitmap(source)
      : sharp(source, { page: page - 1, failOn: "error", limitInputPixels: false });
  const metadata = await image.metadata();
  const { width, height } = metadata.autoOrient;
  checkPixels(width, height);
  const original = { type, width, height, pages: metadata.pages ?? 1, turned: (metadata.orientation ?? 1) > 1 };
  // A file that is sent as it is gets decoded too: one broken picture makes a model's API refuse the whole chat.
  const bitmap = await decode(image);
  if ("pixels" in source || original.turned || original.pages > 1 || !isReady(source, type, metadata)) {
    return { ...(await encode(bitmap, type === "jpeg" ? "jpeg" : "png")), original };
  }
  return { picture: toPicture(source, type), size: { width, height }, original };
}

function isReady(bytes: Uint8Array, type: string, { width, height, space, depth }: Metadata): boolean {
  const small = bytes.length <= MAX_BYTES && Math.max(width, height) <= MAX_SIDE;
  const animatedPng = type === "png" && Buffer.from(bytes.subarray(0, 1024)).includes("acTL");
  return small && TYPES_MODELS_TAKE.has(type) && space !== "cmyk" && depth === "uchar" && !animatedPng;
}

async function decode(image: Sharp): Promise<Bitmap> {
  const { data, info } = await image
    .timeout({ seconds: PARSE_MS / 1000 })
    .autoOrient()
    .resize(MAX_SIDE, MAX_SIDE, { fit: "inside", withoutEnlargement: true })
    .toColourspace("srgb")
    .ensureAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, pixels: data };
}

async function encode(bitmap: Bitmap, type: "jpeg" | "png"): Promise<Omit<Fitted, "original">> {
  const opaque = isOpaque(bitmap);
  for (let side = Math.max(bitmap.width, bitmap.height); ; ) {
    const image = fromBitmap(bitmap).resize(side, side, { fit: "inside" });
    const { data, info } = await (opaque ? image.removeAlpha() : image)
      .toFormat(type, type === "jpeg" ? { quality: 85 } : { adaptiveFiltering: true })
      .toBuffer({ resolveWithObject: true });
    if (data.length <= MAX_BYTES) return { picture: toPicture(data, type), size: info };
    side = Math.floor(side * Math.sqrt(MAX_BYTES / data.length) * 0.95);
  }
}

function isOpaque({ pixels }: Bitmap): boolean {
  for (let i = 3; i < pixels.length; i += 4) if (pixels[i] !== 255) return false;
  return true;
}

function fromBitmap({ width, height, pixels }: Bitmap): Sharp {
  return sharp(pixels, { raw: { width, height, channels: 4 } });
}

function toPicture(bytes: Uint8Array, type: string): Picture {
  return { data: Buffer.from(bytes).toString("base64"), mimeType: `image/${type}` };
}

function explain(cause: unknown, type: string): PinfoldError {
  if (hasCode(cause, "too_large", "timeout", "cancelled")) return cause;
  const [firstLine = ""] = messageOf(cause).split("\n", 1);
  const reason = firstLine.replace(/[:. ]+$/, "");
  if (reason.startsWith("timeout")) {
    return new PinfoldError("timeout", "The image takes too long to decode. Use a smaller copy.");
  }
  if (type === "heic") {
    return new PinfoldError("unsupported", "HEIC images cannot be decoded. Convert it to JPEG or PNG, and read that.");
  }
  const message = `The ${type.toUpperCase()} image is damaged or cut short (${reason}). Get a fresh copy.`;
  return new PinfoldError("damaged", message, { cause });
}
