// A list of byte strings in one content, each of which can be read alone: the offsets, then the deflated parts.
import { deflateSync, inflateSync } from "node:zlib";
import type { ByteSource } from "../../text/source.js";

const OFFSET_BYTES = 4;

export function packParts(parts: readonly (Uint8Array | string)[]): Buffer {
  const deflated = parts.map((part) => deflateSync(part, { level: 1 }));
  const offsets = Buffer.alloc((parts.length + 1) * OFFSET_BYTES);
  let offset = offsets.length;
  offsets.writeUInt32LE(offset);
  for (const [i, { length }] of deflated.entries()) {
    offset += length;
    offsets.writeUInt32LE(offset, (i + 1) * OFFSET_BYTES);
  }
  return Buffer.concat([offsets, ...deflated]);
}

/** Gives the function that reads a part by its number. A part has a checksum, so a damaged one throws. */
export async function openParts(content: ByteSource): Promise<(part: number) => Promise<Buffer>> {
  const between = (start: number, end: number): Promise<Buffer> =>
    content.read(start, Math.min(end, content.size) - start);
  const offsets = await between(0, (await between(0, OFFSET_BYTES)).readUInt32LE());
  const offsetOf = (part: number): number => offsets.readUInt32LE(part * OFFSET_BYTES);
  return async (part) => inflateSync(await between(offsetOf(part), offsetOf(part + 1)));
}
