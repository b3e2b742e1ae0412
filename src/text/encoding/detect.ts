import { isUtf8 } from "node:buffer";
import { PinfoldError } from "../../errors.js";
import { type ByteSource, bytesSource, readEnd } from "../source.js";
import { asBuffer, type Codec, startsWith, UTF8 } from "./codec.js";
import { codecFor } from "./names.js";
import { HEAD_BYTES, markedCodec, sniff } from "./sniff.js";
import { legacySample } from "./strays.js";

/** How far into a file a declaration of its encoding is looked for. */
const DECLARATION_BYTES = 1024;

export interface Encoding {
  /** Such as "utf-8", "utf-16le" or "windows-1252". */
  name: string;
  bom: boolean;
  guessed: boolean;
}

export interface DecodeOptions {
  /** Overrides detection, also of binary content. */
  encoding?: string | undefined;
  signal?: AbortSignal | undefined;
}

/** The encoding of a whole content, or nothing if it is binary. */
export async function detectEncoding(bytes: Uint8Array, options: DecodeOptions = {}): Promise<Encoding | undefined> {
  const source = bytesSource(bytes);
  const verdict = await judgeHead(source, options);
  return verdict === "open" ? judgeBody(source, isUtf8(bytes), options) : verdict;
}

/** The text without its BOM, with line ends as they are and stray bytes as U+FFFD; nothing if it is binary. */
export async function decodeText(bytes: Uint8Array, options: DecodeOptions = {}): Promise<string | undefined> {
  const encoding = await detectEncoding(bytes, options);
  if (!encoding) return undefined;
  const { codec, start } = await layoutOf(encoding);
  return codec.decode(asBuffer(bytes).subarray(start));
}

/** What the first `HEAD_BYTES` settle: an encoding, or nothing for binary content. "open" leaves it to `judgeBody`. */
export async function judgeHead(source: ByteSource, options: DecodeOptions): Promise<Encoding | "open" | undefined> {
  const head = await source.read(0, Math.min(HEAD_BYTES, source.size));
  const stated = options.encoding ? await codecFor(options.encoding, head) : markedCodec(head);
  if (stated) return { name: stated.name, bom: stated.bom.length > 0 && startsWith(head, stated.bom), guessed: false };
  // A log that was emptied while its writer had it open starts with a hole, so its end is judged.
  const isHole = source.size > HEAD_BYTES && head.every((byte) => byte === 0);
  const kind = sniff(isHole ? await readEnd(source, HEAD_BYTES) : head);
  if (kind === "binary") return undefined;
  return kind === "bytes" ? "open" : { name: kind.name, bom: false, guessed: true };
}

/** UTF-8, perhaps with stray bytes, or else a guess. */
export async function judgeBody(source: ByteSource, validUtf8: boolean, options: DecodeOptions): Promise<Encoding> {
  const sample = validUtf8 ? undefined : await legacySample(source, options.signal);
  if (!sample) return { name: UTF8.name, bom: false, guessed: false };
  const { guessLegacy } = await import("./guess/guess.js");
  return {
    name: guessLegacy(sample, await source.read(0, Math.min(DECLARATION_BYTES, source.size))),
    bom: false,
    guessed: true,
  };
}

/** The codec of an encoding, and the offset at which the text starts. */
export async function layoutOf(encoding: Encoding): Promise<{ codec: Codec; start: number }> {
  const codec = await codecFor(encoding.name);
  return { codec, start: encoding.bom ? codec.bom.length : 0 };
}

export function binaryRefusal(): PinfoldError {
  return new PinfoldError(
    "unsupported",
    "The file is binary, so it cannot be changed as text. If it is text after all, read it with its encoding first.",
  );
}
