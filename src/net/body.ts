import { pipeline, type Transform } from "node:stream";
import { createBrotliDecompress, createGunzip, createInflate, createInflateRaw } from "node:zlib";
import { formatSize } from "../text/quantities.js";
import { NetworkError } from "./failures.js";
import { type HttpResponse, type Limit, raising } from "./messages.js";

export const ACCEPT_ENCODING = "gzip, deflate, br";
const MAX_CODINGS = 3;

const DECODERS = new Map<string, (start: Buffer) => Transform>([
  ["gzip", () => createGunzip()],
  ["x-gzip", () => createGunzip()],
  ["br", () => createBrotliDecompress()],
  // Some servers leave out the zlib header that "deflate" calls for.
  ["deflate", (start) => (((start[0] ?? 0) & 0x0f) === 8 ? createInflate() : createInflateRaw())],
]);

/** Decompresses as the bytes come, and stops at the limit, so that an endless or inflated body costs no more. */
export async function readBody(
  source: AsyncIterable<Buffer>,
  { url, headers }: Pick<HttpResponse, "url" | "headers">,
  maxBytes: Limit,
): Promise<Buffer> {
  // Browsers ignore a coding that they do not know, such as "none" or "utf-8".
  const codings = (headers["content-encoding"] ?? "").toLowerCase().split(",");
  const decoders = codings.flatMap((name) => DECODERS.get(name.trim()) ?? []);
  if (decoders.length > MAX_CODINGS) {
    throw new NetworkError("lasting", `The response from ${url.host} is compressed ${decoders.length} times over.`);
  }
  const checkSize = (size: number): void => {
    if (!(size > maxBytes.value)) return;
    const message = `The response from ${url.host} is too large: over ${formatSize(maxBytes.value)}.`;
    throw new NetworkError("lasting", message + raising(maxBytes), "too_large");
  };

  checkSize(Number(headers["content-length"]));
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of decoders.reduceRight(decompress, source)) {
    size += chunk.length;
    checkSize(size);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks, size);
}

async function* decompress(
  source: AsyncIterable<Buffer>,
  decoder: (start: Buffer) => Transform,
): AsyncIterable<Buffer> {
  const rest = source[Symbol.asyncIterator]();
  const first = await rest.next();
  if (first.done) return;
  async function* whole(): AsyncIterable<Buffer> {
    yield first.value;
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  // A failure of either stage reaches the reader through the last one.
  yield* pipeline(whole(), decoder(first.value), () => {});
}
