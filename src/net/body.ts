import { formatSize } from "../text/quantities.js";
import { codingsIn, decompress } from "./codings.js";
import { NetworkError } from "./failures.js";
import { type HttpRequest, type HttpResponse, raising } from "./messages.js";

const MAX_CODINGS = 3;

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
