import { setImmediate } from "node:timers/promises";
import { announcedSize, isContinuation } from "./codec.js";
import { type ByteSource, CHUNK_BYTES } from "./source.js";

const TURN_MS = 15;

/** A function for long loops to await: it lets other calls run now and then, and throws once cancelled. */
export function pacer(signal: AbortSignal | undefined): () => Promise<void> {
  let turnStart = performance.now();
  return async () => {
    if (performance.now() - turnStart > TURN_MS) {
      await setImmediate();
      turnStart = performance.now();
    }
    signal?.throwIfAborted();
  };
}

/** Like `chunksOf`, but the next chunk is being read while the caller works on this one. */
export async function* readAhead(source: ByteSource, signal: AbortSignal | undefined): AsyncGenerator<Buffer> {
  const pace = pacer(signal);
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
      await pace();
      offset += chunk.length;
      next = chunk.length === CHUNK_BYTES ? read(offset) : undefined;
      yield chunk;
    }
  } finally {
    // The caller may close the file as soon as this returns.
    await next?.catch(() => {});
  }
}

/** The last `length` bytes, or a few more so that they start at a code unit of any encoding. */
export async function readEnd(source: ByteSource, length: number): Promise<Buffer> {
  const wanted = Math.max(0, source.size - length);
  const offset = wanted - (wanted % 4);
  return source.read(offset, source.size - offset);
}

/** Cuts a stream of chunks anew, so that no UTF-8 character is split. */
export class Utf8Pieces {
  /** The start of a character that the last chunk left unfinished. */
  rest = Buffer.alloc(0);

  of(chunk: Buffer): Buffer[] {
    let start = 0;
    while (this.rest.length > 0 && start < 3 && isContinuation(chunk[start])) start++;
    let lead = chunk.length - 1;
    while (lead > chunk.length - 3 && isContinuation(chunk[lead])) lead--;
    const end = lead >= start && lead + announcedSize(chunk[lead] ?? 0) > chunk.length ? lead : chunk.length;
    const seam = this.rest.length > 0 ? [Buffer.concat([this.rest, chunk.subarray(0, start)])] : [];
    this.rest = Buffer.from(chunk.subarray(end));
    return [...seam, chunk.subarray(start, end)];
  }
}
