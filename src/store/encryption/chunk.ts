// After the header, a file is a row of chunks, each sealed by itself. An append only adds chunks, so they vary in size.
// None crosses the edge of a block, and so a reader can start at any block. docs/encryption.md has the layout.
import { createCipheriv, createDecipheriv, randomFillSync } from "node:crypto";
import { HEADER_BYTES } from "./header.js";

const FIELDS_BYTES = 10;
const NONCE_BYTES = 12;
const HEAD_BYTES = FIELDS_BYTES + NONCE_BYTES;
export const TAG_BYTES = 16;
export const OVERHEAD = HEAD_BYTES + TAG_BYTES;
/** The most plain bytes in a block. */
export const CAPACITY = 64 * 1024;
export const BLOCK_BYTES = CAPACITY + OVERHEAD;
/** How many bytes of a block tell where it starts in the plain content. */
export const START_BYTES = 6;

/** A point between chunks. */
export interface Seam {
  /** In the encrypted file. */
  position: number;
  /** In the plain content. */
  offset: number;
}

export interface Chunk {
  from: Seam;
  to: Seam;
  /** It ends a write or an append, so the file may end here. */
  last: boolean;
}

export const FIRST_SEAM: Seam = { position: HEADER_BYTES, offset: 0 };

export const blockAt = (position: number): number => Math.floor((position - HEADER_BYTES) / BLOCK_BYTES);
export const positionOf = (block: number): number => HEADER_BYTES + block * BLOCK_BYTES;

/** The chunk at `from` that holds as much of `length` plain bytes as fits in the block. */
function chunkAt(from: Seam, length: number): Chunk {
  const edge = positionOf(blockAt(from.position) + 1);
  const taken = Math.min(length, edge - from.position - OVERHEAD);
  const end = from.position + OVERHEAD + taken;
  // It is padded to the edge if no other chunk would fit before that.
  const to = { position: edge - end > OVERHEAD ? end : edge, offset: from.offset + taken };
  return { from, to, last: taken === length };
}

/** The chunks that hold `length` plain bytes from `from` on. */
export function* layOut(from: Seam, length: number): Generator<Chunk, undefined> {
  const end = from.offset + length;
  for (let chunk = chunkAt(from, length); ; chunk = chunkAt(chunk.to, end - chunk.to.offset)) {
    yield chunk;
    if (chunk.last) return;
  }
}

/** The whole chunks in `bytes`, which start with the block at `position`. They are not yet authenticated. */
export function* chunksIn(bytes: Buffer, position: number): Generator<Chunk, undefined> {
  for (let at = 0; at + OVERHEAD <= bytes.length; ) {
    const from = { position: position + at, offset: bytes.readUIntBE(at, START_BYTES) };
    const { to, last: fits } = chunkAt(from, bytes.readUIntBE(at + START_BYTES, 3));
    if (!fits || to.position - position > bytes.length) return;
    yield { from, to, last: bytes[at + FIELDS_BYTES - 1] === 1 };
    at = to.position - position;
  }
}

/** The tag covers the 16 bytes `before` the chunk too, which ties each chunk to the one that it follows. */
export function sealChunk(key: Buffer, { from, to, last }: Chunk, plain: Buffer, before: Buffer): Buffer[] {
  const head = Buffer.alloc(HEAD_BYTES);
  head.writeUIntBE(from.offset, 0, START_BYTES);
  head.writeUIntBE(plain.length, START_BYTES, 3);
  head[FIELDS_BYTES - 1] = Number(last);
  // A counter would repeat when an append is undone and another takes its place.
  const cipher = createCipheriv("aes-256-gcm", key, randomFillSync(head.subarray(FIELDS_BYTES)));
  cipher.setAAD(Buffer.concat([before, head]));
  const padding = Buffer.alloc(to.position - from.position - OVERHEAD - plain.length);
  return [head, cipher.update(plain), cipher.update(padding), cipher.final(), cipher.getAuthTag()];
}

/** `bytes` are the 16 before the chunk, then the chunk. `undefined` if any of them was altered. */
export function openChunk(key: Buffer, { from, to }: Chunk, bytes: Buffer): Buffer | undefined {
  const bodyAt = TAG_BYTES + HEAD_BYTES;
  const decipher = createDecipheriv("aes-256-gcm", key, bytes.subarray(bodyAt - NONCE_BYTES, bodyAt));
  decipher.setAAD(bytes.subarray(0, bodyAt)).setAuthTag(bytes.subarray(-TAG_BYTES));
  const plain = decipher.update(bytes.subarray(bodyAt, -TAG_BYTES));
  try {
    decipher.final();
  } catch {
    return undefined;
  }
  return plain.subarray(0, to.offset - from.offset);
}
