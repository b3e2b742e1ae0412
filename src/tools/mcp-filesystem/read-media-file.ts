import { extname } from "node:path";
import { pathToFileURL } from "node:url";
import * as z from "zod";
import { PinfoldError } from "../../errors.js";
import { sniffImage } from "../../formats/kind.js";
import { formatSize } from "../../text/quantities.js";
import { locate } from "../../workspace/access/locate.js";
import { loadBytes, withFile } from "../../workspace/files/read.js";
import type { Block } from "../reply.js";
import { READS, tool } from "../tool.js";

/** A block cannot be cut, and is sent twice in base64. */
const MOST_BYTES = 32 << 20;

const TYPES = new Map(
  Object.entries({
    png: "image/png",
    jpg: "image/jpeg",
    jpeg: "image/jpeg",
    gif: "image/gif",
    webp: "image/webp",
    bmp: "image/bmp",
    svg: "image/svg+xml",
    mp3: "audio/mpeg",
    wav: "audio/wav",
    ogg: "audio/ogg",
    flac: "audio/flac",
  }),
);

const block = z.looseObject({ type: z.enum(["image", "audio", "resource"]) });

export const readMediaFile = tool({
  name: "read_media_file",
  description: "Reads an image, a sound or any other file as it is, in base64 with its type.",
  input: z.object({ path: z.string() }),
  op: "read",
  annotations: READS,
  paths: "relative",
  structured: { schema: z.object({ content: z.array(block) }), of: (content) => ({ content }) },

  async run({ path }, call): Promise<Block> {
    const place = await locate(call, path, "read");
    const bytes = await withFile(call, place, (file) => {
      if (file.size <= MOST_BYTES || !Number.isFinite(call.replyChars)) return loadBytes(call, file);
      const message = `${place.shown} is too large for a reply: ${formatSize(file.size)}, above ${formatSize(MOST_BYTES)}. Use a smaller file.`;
      throw new PinfoldError("too_large", message);
    });
    const mimeType = typeOf(place.path, bytes);
    const data = bytes.toString("base64");
    const [type] = mimeType.split("/");
    if (type === "image" || type === "audio") return { type, data, mimeType };
    return { type: "resource", resource: { uri: pathToFileURL(place.path).href, mimeType, blob: data } };
  },

  show: (result) => result,
});

/** A model's API refuses a picture under the wrong type, so there the bytes count for more than the name. */
function typeOf(path: string, bytes: Buffer): string {
  return (
    TYPES.get(sniffImage(bytes) ?? "") ?? TYPES.get(extname(path).slice(1).toLowerCase()) ?? "application/octet-stream"
  );
}
