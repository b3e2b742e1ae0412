import { decode as decodeBmp } from "bmp-ts";
import decodeIco from "decode-ico";
import { asBuffer } from "../../text/encoding/codec.js";
import { serveJobs } from "../../threads/serve.js";
import { type Bitmap, checkPixels } from "./bitmap.js";

/** Lower than for other types, because these are unpacked whole. */
const MAX_BMP_PIXELS = 100_000_000;
const INFO_HEADER_BYTES = 40;

function bmp(bytes: Uint8Array): Bitmap {
  const file = asBuffer(bytes);
  if (file.readUInt32LE(14) >= INFO_HEADER_BYTES) {
    checkPixels(file.readInt32LE(18), Math.abs(file.readInt32LE(22)), MAX_BMP_PIXELS);
  }
  const { width, height, data: pixels } = decodeBmp(file, { toRGBA: true });
  // Most files have no alpha channel, which comes out as zero throughout.
  if (!pixels.some((value, i) => i % 4 === 3 && value > 0)) {
    for (let i = 3; i < pixels.length; i += 4) pixels[i] = 255;
  }
  return { width, height, pixels };
}

/** The largest picture in an icon, which may be a PNG file. */
function ico(bytes: Uint8Array): Bitmap | Uint8Array {
  const [best] = decodeIco(bytes).sort((a, b) => b.width - a.width || b.bpp - a.bpp);
  if (!best) throw new Error("the icon holds no picture");
  const data = Uint8Array.from(best.data);
  return best.type === "png" ? data : { width: best.width, height: best.height, pixels: data };
}

const jobs = { bmp, ico };
export type BitmapJobs = typeof jobs;
serveJobs(jobs);
