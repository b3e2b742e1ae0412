import type { Readable } from "node:stream";
import { formatSize } from "../text/quantities.js";
import { codingsIn, decompress } from "./codings.js";
import { NetworkError } from "./failures.js";
import { type HttpRequest, type HttpResponse, raising } from "./messages.js";

const MAX_CODINGS = 3;
const OPENING = { bytes: 256 * 1024, ms: 1000 };

/** Decompresses as the bytes come, and stops at the limit, so that an endless or inflated body costs no more. */
export async function readBody(
  source: AsyncIterable<Buffer>,
  head: Omit<HttpResponse, "body">,
  { maxBytes, divert }: HttpRequest,
): Promise<Buffer> {
  const { url, headers } = head;
  const codings = codingsIn(headers["content-encoding"]);
  if (codings.length > MAX_CODINGS) {
    throw new NetworkError("lasting", `The response from ${url.host} is compressed ${codings.length} times over.`);
  }
  const checkSize = (size: number): void => {
    if (!(size > maxBytes.value)) return;
    const message = `The response from ${url.host} is too large: over ${formatSize(maxBytes.value)}.`;
    throw new NetworkError("lasting", message + raising(maxBytes), "too_large");
  };
  async function* limited(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    let size = 0;
    for await (const chunk of chunks) {
      size += chunk.length;
      checkSize(size);
      yield chunk;
    }
  }

  checkSize(Number(headers["content-length"]));
  const body = codings.reduceRight((coded, coding) => limited(decompress(coded, coding)), limited(source));
  const chunks: Buffer[] = [];
  const take = divert?.(head) ?? ((chunk: Buffer) => chunks.push(chunk));
  for await (const chunk of body) take(chunk);
  return Buffer.concat(chunks);
}

/** What comes of a body at once. It may be endless, slow or broken, and is still not worth a failure. */
export async function readOpening(
  source: Readable,
  head: Omit<HttpResponse, "body">,
  request: HttpRequest,
): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  const take = (chunk: Buffer): void => {
    if (size < OPENING.bytes) chunks.push(chunk);
    else source.destroy();
    size += chunk.length;
  };
  const timer = setTimeout(() => source.destroy(), OPENING.ms);
  await readBody(source, head, { ...request, divert: () => take }).catch(() => {});
  clearTimeout(timer);
  return Buffer.concat(chunks).subarray(0, OPENING.bytes);
}
