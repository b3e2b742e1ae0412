import { pace } from "../threads/pace.js";
import { asBuffer } from "./encoding/codec.js";

/** Bytes that can be read by range: an open file, a stored content, or memory. */
export interface ByteSource {
  readonly size: number;
  /**
   * Gives `length` bytes from `offset`, or fewer at the end. A caller that is done with each result before the next
   * read may lend `scratch`, so that a long scan allocates nothing.
   */
  read(offset: number, length: number, scratch?: Buffer): Promise<Buffer>;
}

export const CHUNK_BYTES = 1 << 20;

/** Where a source puts `length` bytes that it reads: in the caller's `scratch`, if that has room. */
export function bufferFor(length: number, scratch: Buffer | undefined): Buffer {
  return scratch && scratch.length >= length ? scratch.subarray(0, length) : Buffer.allocUnsafe(length);
}

export function bytesSource(bytes: Uint8Array): ByteSource {
  const buffer = asBuffer(bytes);
  return { size: buffer.length, read: async (offset, length) => buffer.subarray(offset, offset + length) };
}

/** The part of `source` from `start` up to `end`. */
export function sliceSource(source: ByteSource, start: number, end = source.size): ByteSource {
  const size = Math.max(0, Math.min(end, source.size) - start);
  return {
    size,
    read: (offset, length, scratch) =>
      source.read(start + offset, Math.max(0, Math.min(length, size - offset)), scratch),
  };
}

export function readAll(source: ByteSource): Promise<Buffer> {
  return source.read(0, source.size);
}

/** The last `length` bytes, or a few more so that they start at a code unit of any encoding. */
export async function readEnd(source: ByteSource, length: number): Promise<Buffer> {
  const wanted = Math.max(0, source.size - length);
  const offset = wanted - (wanted % 4);
  return source.read(offset, source.size - offset);
}

/**
 * Every byte of `source`, in order. The next chunk is being read while the caller works on this one, so a chunk is
 * valid only until the next is asked for.
 */
export async function* chunksOf(source: ByteSource, signal?: AbortSignal): AsyncGenerator<Buffer> {
  const scratch = source.size > CHUNK_BYTES ? [0, 1].map(() => Buffer.allocUnsafeSlow(CHUNK_BYTES)) : [];
  const read = (offset: number): Promise<Buffer> | undefined => {
    if (offset >= source.size) return undefined;
    const reading = source.read(offset, Math.min(CHUNK_BYTES, source.size - offset), scratch.reverse()[0]);
    // It may fail before anyone waits for it.
    reading.catch(() => {});
    return reading;
  };
  let next = read(0);
  try {
    for (let offset = 0; next; ) {
      const chunk = await next;
      await pace(signal);
      offset += chunk.length;
      next = chunk.length === CHUNK_BYTES ? read(offset) : undefined;
      yield chunk;
    }
  } finally {
    // The caller may close the file as soon as this returns.
    await next?.catch(() => {});
  }
}

/** `first`, then `second`. */
export function joinSources(first: ByteSource, second: ByteSource): ByteSource {
  return {
    size: first.size + second.size,
    async read(offset, length, scratch) {
      if (offset >= first.size) return second.read(offset - first.size, length, scratch);
      if (offset + length <= first.size) return first.read(offset, length, scratch);
      const head = await first.read(offset, first.size - offset);
      if (offset + head.length < first.size) return head;
      return Buffer.concat([head, await second.read(0, length - head.length)]);
    },
  };
}
