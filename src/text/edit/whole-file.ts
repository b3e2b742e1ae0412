import { asBuffer, BOM, type Codec, encodeExactly, startsWith, UTF8 } from "../encoding/codec.js";
import { binaryRefusal, type DecodeOptions, detectEncoding, judgeHead, layoutOf } from "../encoding/detect.js";
import { breaksAtEdges, EDGE_BYTES, judgeEdges } from "../encoding/edges.js";
import { asksForBom, codecFor } from "../encoding/names.js";
import { HEAD_BYTES } from "../encoding/sniff.js";
import { LineBreaks, withLineEnd } from "../lines/ends.js";
import { type ByteSource, readEnd } from "../source.js";
import { respell } from "./respell.js";

export interface EncodeFileOptions {
  /** The encoding to convert to. */
  encoding?: string | undefined;
  /** Overrides the detection of the previous content's encoding. */
  readAs?: string | undefined;
}

const withoutBom = (text: string): string => (text.startsWith(BOM) ? text.slice(1) : text);

/** The bytes of a file that holds `text`, in the encoding and with the BOM and line ends of the text it replaces. */
export async function encodeFile(
  text: string,
  previous: Uint8Array | undefined,
  { encoding: asked, readAs }: EncodeFileOptions = {},
): Promise<Buffer> {
  const found = previous && (await detectEncoding(previous, { encoding: readAs }));
  const old = found && (await layoutOf(found));
  const body = old ? asBuffer(previous).subarray(old.start) : Buffer.alloc(0);
  const codec = asked ? await codecFor(asked, old?.codec.bom) : (old?.codec ?? UTF8);
  const hasBom = asked ? wantsBom(asked, codec, old?.codec === codec ? found?.bom : undefined) : found?.bom;
  const bom = hasBom || (body.length === 0 && text.startsWith(BOM)) ? codec.bom : Buffer.alloc(0);
  const lineEnd = old && LineBreaks.of(body, old.codec).usualEnd(body);
  const template = !old || old.codec === codec ? body : codec.encode(old.codec.decode(body));
  // A second BOM that the file already has is a character of its text.
  const isText = codec.bom.length > 0 && startsWith(template, codec.bom);
  const bytes = await respell(template, isText ? text : withoutBom(text), codec, lineEnd);
  return bom.length > 0 ? Buffer.concat([bom, bytes]) : bytes;
}

/** Plain "utf-8" drops a BOM. UTF-16 and UTF-32 are hard to tell without one, so they get it unless they had none. */
function wantsBom(name: string, codec: Codec, hadBom: boolean | undefined): boolean {
  return asksForBom(name) || (codec.unit > 1 && (hadBom ?? true));
}

/** The bytes that add `text` to a file, in its encoding and with its line ends. Only the file's two ends are read. */
export async function encodeAppended(text: string, source: ByteSource, options: DecodeOptions = {}): Promise<Buffer> {
  let verdict = await judgeHead(source, options);
  if (!verdict) throw binaryRefusal();
  // ASCII is the same in every encoding that is still possible.
  if (verdict === "open" && /\P{ASCII}/u.test(text)) verdict = await judgeEdges(source, EDGE_BYTES, options);
  const codec = verdict === "open" ? UTF8 : (await layoutOf(verdict)).codec;
  const head = await source.read(0, Math.min(HEAD_BYTES, source.size));
  const tail = source.size > head.length ? await readEnd(source, HEAD_BYTES) : head;
  const breaks = breaksAtEdges(head, tail, codec);
  const lineEnd = breaks.usualEnd(tail) ?? breaks.usualEnd(head);
  const added = source.size > 0 ? withoutBom(text) : text;
  return encodeExactly(withLineEnd(added, lineEnd), codec);
}
