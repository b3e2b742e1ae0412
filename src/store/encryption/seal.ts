import { type ByteSource, bytesSource, CHUNK_BYTES, joinSources } from "../../text/source.js";
import { pace } from "../../threads/pace.js";
import { changedMeanwhile } from "../errors.js";
import { type Chunk, FIRST_SEAM, layOut, type Seam, sealChunk, TAG_BYTES } from "./chunk.js";
import { newHeader } from "./header.js";
import type { Keyring } from "./keyring.js";

/** Where an encrypted file ends, with what it takes to go on from there. */
export interface End extends Seam {
  key: Buffer;
  /** The file's last 16 bytes. */
  tag: Buffer;
}

/** `plain` as a whole encrypted file with a key of its own, or as it is if the keyring does not encrypt. */
export function seal(plain: ByteSource, keyring: Keyring, subject: string): ByteSource {
  const fresh = newHeader(keyring);
  if (!fresh) return plain;
  const end = { ...FIRST_SEAM, key: fresh.key, tag: fresh.header.subarray(-TAG_BYTES) };
  return joinSources(bytesSource(fresh.header), sealAfter(end, plain, subject));
}

/**
 * The bytes that add `plain` to an encrypted file. Each chunk depends on the one before, so they must be read in
 * order. Going back to 0 seals everything again, with new nonces.
 */
export function sealAfter(end: End, plain: ByteSource, subject: string): ByteSource {
  let size = 0;
  for (const { to } of layOut(end, plain.size)) size = to.position - end.position;
  let pieces: AsyncGenerator<Buffer, undefined> | undefined;
  /** What has been sealed from `windowAt` on. A writer asks again for what it could not write. */
  let window = Buffer.alloc(0);
  let windowAt = 0;
  return {
    size,
    async read(offset, wanted) {
      if (offset === 0) {
        pieces = sealedPieces(end, plain, subject);
        window = Buffer.alloc(0);
        windowAt = 0;
      }
      if (offset < windowAt || offset > windowAt + window.length) throw new RangeError("Read sealed bytes in order.");
      const parts: Buffer[] = [window.subarray(offset - windowAt)];
      for (let held = windowAt + window.length - offset; held < wanted; ) {
        const piece = (await pieces?.next())?.value;
        if (!piece) break;
        parts.push(piece);
        held += piece.length;
      }
      window = Buffer.concat(parts);
      windowAt = offset;
      return window.subarray(0, wanted);
    },
  };
}

async function* sealedPieces(end: End, plain: ByteSource, subject: string): AsyncGenerator<Buffer, undefined> {
  const scratch = plain.size > CHUNK_BYTES ? Buffer.allocUnsafeSlow(CHUNK_BYTES) : undefined;
  let batch: Buffer = Buffer.alloc(0);
  let batchAt = end.offset;
  async function plainOf({ from, to }: Chunk): Promise<Buffer> {
    if (to.offset > batchAt + batch.length) {
      await pace();
      batch = await plain.read(from.offset - end.offset, CHUNK_BYTES, scratch);
      batchAt = from.offset;
      if (to.offset > batchAt + batch.length) throw changedMeanwhile(subject);
    }
    return batch.subarray(from.offset - batchAt, to.offset - batchAt);
  }
  let before = end.tag;
  for (const chunk of layOut(end, plain.size)) {
    const pieces = sealChunk(end.key, chunk, await plainOf(chunk), before);
    before = pieces.at(-1) ?? before;
    yield* pieces;
  }
}
