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

export function bytesSource(bytes: Uint8Array): ByteSource {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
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

/** Every byte of `source`, in order. A chunk is valid only until the next one is asked for. */
export async function* chunksOf(source: ByteSource, signal?: AbortSignal): AsyncGenerator<Buffer> {
  const scratch = source.size > CHUNK_BYTES ? Buffer.allocUnsafeSlow(CHUNK_BYTES) : undefined;
  for (let offset = 0; offset < source.size; ) {
    signal?.throwIfAborted();
    const chunk = await source.read(offset, Math.min(CHUNK_BYTES, source.size - offset), scratch);
    if (chunk.length === 0) return;
    offset += chunk.length;
    yield chunk;
  }
}
