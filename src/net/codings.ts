// Content codings, undone as the bytes come.
import { pipeline, type Transform } from "node:stream";
import { buffer } from "node:stream/consumers";
import { createBrotliDecompress, createGunzip, createInflate, createInflateRaw } from "node:zlib";

export const ACCEPT_ENCODING = "gzip, deflate, br";

interface Format {
  decoder(): Transform;
  /** For a deflate stream between a header and a checksum: their sizes. */
  wrapping?: { header(bytes: Buffer): number; trailer: number };
}

/** Tells the format from the body's first bytes. */
type Coding = (start: Buffer) => Format;

const GZIP: Format = { decoder: createGunzip, wrapping: { header: gzipHeaderSize, trailer: 8 } };
const ZLIB: Format = { decoder: createInflate, wrapping: { header: () => 2, trailer: 4 } };

const CODINGS = new Map<string, Coding>([
  ["gzip", () => GZIP],
  ["x-gzip", () => GZIP],
  ["br", () => ({ decoder: createBrotliDecompress })],
  // Some servers leave out the zlib header that "deflate" calls for.
  ["deflate", (start) => (((start[0] ?? 0) & 0x0f) === 8 ? ZLIB : { decoder: createInflateRaw })],
]);

/** Browsers ignore a coding that they do not know, such as "none" or "utf-8". */
export function codingsIn(header = ""): Coding[] {
  return header.split(",").flatMap((name) => CODINGS.get(name.trim().toLowerCase()) ?? []);
}

export async function* decompress(source: AsyncIterable<Buffer>, coding: Coding): AsyncIterable<Buffer> {
  const rest = source[Symbol.asyncIterator]();
  const first = await rest.next();
  if (first.done) return;
  const format = coding(first.value);
  const received: Buffer[] = [first.value];
  async function* whole(): AsyncIterable<Buffer> {
    yield first.value;
    for await (const chunk of { [Symbol.asyncIterator]: () => rest }) {
      received.push(chunk);
      yield chunk;
    }
  }
  let given = 0;
  try {
    // A failure of either stage reaches the reader through the last one.
    for await (const chunk of pipeline(whole(), format.decoder(), () => {})) {
      given += chunk.length;
      yield chunk;
    }
  } catch (error) {
    const endedEarly = (error as NodeJS.ErrnoException).code === "Z_BUF_ERROR";
    const content = endedEarly && (await withoutTrailer(Buffer.concat(received), format));
    if (!content) throw error;
    yield content.subarray(given);
  }
}

/**
 * The content, if only the checksum is missing. zlib reports that as it does a cut, but the deflate stream inside
 * marks its own end.
 */
async function withoutTrailer(bytes: Buffer, { wrapping }: Format): Promise<Buffer | undefined> {
  if (!wrapping) return undefined;
  const inner = bytes.subarray(wrapping.header(bytes));
  if (inner.length === 0) return undefined;
  const inflater = createInflateRaw();
  const content = await buffer(inflater.end(inner));
  // More than a trailer after the end is a further member, which was cut.
  return inner.length - inflater.bytesWritten < wrapping.trailer ? content : undefined;
}

/** RFC 1952: ten bytes, then the extra field, the name, the comment and a checksum, each if its flag is set. */
function gzipHeaderSize(bytes: Buffer): number {
  const has = (flag: number): boolean => ((bytes[3] ?? 0) & flag) !== 0;
  let size = 10;
  if (has(4)) size += 2 + (bytes[size] ?? 0) + 256 * (bytes[size + 1] ?? 0);
  for (const text of [8, 16]) if (has(text)) size = bytes.indexOf(0, size) + 1 || bytes.length;
  return has(2) ? size + 2 : size;
}
