// A script's `fetch`, on the main thread.
import { isUtf8 } from "node:buffer";
import * as z from "zod";
import { describeIssues } from "../../config/issues.js";
import { PinfoldError } from "../../errors.js";
import { decodeBody } from "../../net/charset.js";
import { characterStart, UTF8 } from "../../text/encoding/codec.js";
import type { Call } from "../../workspace/call.js";
import { ownRequest } from "../own-request.js";
import type { Fetched } from "./protocol.js";
import type { Reach } from "./reach.js";

const options = z.object({
  method: z.string().nullish(),
  headers: z.record(z.string(), z.string()),
  body: z.string().nullish(),
  /** `body` has a character for each byte. */
  isBinary: z.boolean(),
  maxLength: z.number().min(0).nullish(),
  startIndex: z.number().min(0).nullish(),
});

export async function fetchFor(call: Call, reach: Reach, url: unknown, given: unknown): Promise<Fetched> {
  const { data: init, error } = options.safeParse(given);
  if (error) throw new PinfoldError("invalid", `fetch: ${describeIssues(error, options, given, "option")}`);
  const response = await ownRequest(call, String(url), {
    method: init.method ?? undefined,
    headers: init.headers,
    body: typeof init.body === "string" ? Buffer.from(init.body, init.isBinary ? "latin1" : "utf8") : undefined,
    narrower: reach.hosts,
    objection: reach.namesFetch ? undefined : "the script's code never names fetch, so it has no network.",
  });

  const { ok, status, statusText, headers, body } = response;
  const [start, end] = rangeOf(body, init);
  const kept = body.subarray(start, end);
  const text = (await decodeBody(kept, headers["content-type"])) ?? kept.toString();
  const truncated = end < body.length;
  return {
    url: response.url.href,
    ok,
    status,
    statusText,
    headers,
    text,
    truncated,
    bytes: kept.equals(Buffer.from(text)) ? undefined : kept.toString("latin1"),
    nextStartIndex: truncated ? end : null,
  };
}

/** The bytes that the script asked for. Text is cut between characters. */
function rangeOf(body: Buffer, { startIndex, maxLength }: z.output<typeof options>): [number, number] {
  const start = Math.floor(startIndex ?? 0);
  const end = maxLength ? start + Math.ceil(maxLength) : body.length;
  if (end >= body.length) return [start, body.length];
  const boundary = isUtf8(body) ? characterStart(body, end, UTF8) : end;
  return [start, boundary > start ? boundary : end];
}
