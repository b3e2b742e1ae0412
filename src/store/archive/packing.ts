// A chunk and a list as they are stored. These layouts are part of the format.
import zlib from "node:zlib";
import { asBuffer } from "../../text/encoding/codec.js";
import type { Veil } from "../store.js";

/** One chunk of a large content. Its name is its hash, as the records have it. */
export interface Part {
  name: string;
  size: number;
}

/** A stored chunk's first byte says what the rest is. */
const FORM = { plain: 0, brotli: 1, sealed: 2 };
/** Compressing less than this takes longer than writing it, and it takes no more room here than its file did. */
const LEAST_COMPRESSED = 4096;
/** What is still more than this share of its size is stored as it is. */
const WORTHWHILE = 0.9;
const QUICKLY = { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 0, [zlib.constants.BROTLI_PARAM_LGWIN]: 16 } };

export function packChunk(bytes: Uint8Array, veil: Veil | undefined): Buffer {
  const small = bytes.length < LEAST_COMPRESSED ? bytes : zlib.brotliCompressSync(bytes, QUICKLY);
  const packed = small.length < bytes.length * WORTHWHILE ? tagged(FORM.brotli, small) : tagged(FORM.plain, bytes);
  const sealed = veil?.seal(packed);
  return sealed ? tagged(FORM.sealed, sealed) : packed;
}

/** Gives nothing for what it cannot make out. The caller checks the rest against its hash. */
export function unpackChunk(stored: Uint8Array, veil: Veil | undefined): Buffer | undefined {
  const rest = asBuffer(stored).subarray(1);
  if (stored[0] === FORM.plain) return rest;
  if (stored[0] === FORM.sealed) {
    const packed = veil?.unseal(rest);
    return packed && unpackChunk(packed, undefined);
  }
  try {
    return zlib.brotliDecompressSync(rest);
  } catch {
    return undefined;
  }
}

function tagged(form: number, bytes: Uint8Array): Buffer {
  return Buffer.concat([Buffer.of(form), bytes]);
}

/** A list is the length of a name in one byte, and then each part's name with its size in three bytes. */
export function packList(parts: readonly Part[]): Buffer {
  const nameBytes = (parts[0]?.name.length ?? 0) / 2;
  const list = Buffer.allocUnsafe(1 + parts.length * (nameBytes + 3));
  let at = list.writeUInt8(nameBytes);
  for (const { name, size } of parts) at = list.writeUIntLE(size, at + list.write(name, at, "hex"), 3);
  return list;
}

export function unpackList(stored: Uint8Array): Part[] {
  const list = asBuffer(stored);
  const nameBytes = list[0] ?? 0;
  const parts: Part[] = [];
  for (let at = 1; at + nameBytes + 3 <= list.length; at += nameBytes + 3) {
    parts.push({ name: list.toString("hex", at, at + nameBytes), size: list.readUIntLE(at + nameBytes, 3) });
  }
  return parts;
}
