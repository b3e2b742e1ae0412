import { asBuffer } from "../text/encoding/codec.js";
import { decodeText } from "../text/encoding/detect.js";
import { HEAD_BYTES, markedCodec, sniff } from "../text/encoding/sniff.js";

/** The standard stops at 1024 bytes, but browsers also obey a declaration that comes later. */
const DECLARATION_BYTES = 1 << 16;
const COMMENT = /<!--[\s\S]*?(?:-->|$)/g;
const DECLARATION = /^<\?xml\s[^<>]*?encoding\s*=\s*["']([\w.:-]+)|<meta\s[^<>]*?charset\s*=\s*["']?\s*([\w.:-]+)/i;

/** Pages that name the first use the characters that the second adds. */
const SUPERSETS: Record<string, string> = {
  gbk: "gb18030",
  "iso-8859-8-i": "iso-8859-8",
  "x-mac-cyrillic": "maccyrillic",
};
/** It has shift states, which the codecs for files do not take. */
const STATEFUL = "iso-2022-jp";

/** `text/html` from `Text/HTML; charset=utf-8`. */
export const mediaTypeOf = (contentType = ""): string =>
  contentType
    .replace(/[;,].*/s, "")
    .trim()
    .toLowerCase();

/** A body as text, in the charset of its BOM, its header, its markup, or else a guess. Nothing if it is binary. */
export async function decodeBody(body: Uint8Array, contentType = ""): Promise<string | undefined> {
  const bytes = asBuffer(body);
  if (markedCodec(bytes)) return decodeText(bytes);
  const encoding =
    standardName(/charset\s*=\s*["']?([\w.:-]+)/i.exec(contentType)?.[1]) ?? declared(bytes, contentType);
  if (encoding === STATEFUL) return new TextDecoder(encoding).decode(bytes);
  // Servers add their default charset to downloads too.
  const binary = !encoding?.startsWith("utf-16") && sniff(bytes.subarray(0, HEAD_BYTES)) === "binary";
  return binary ? undefined : decodeText(bytes, { encoding });
}

function declared(bytes: Buffer, contentType: string): string | undefined {
  if (!/^$|html|xml|octet-stream/.test(mediaTypeOf(contentType))) return undefined;
  const [, xml, meta] = DECLARATION.exec(bytes.toString("latin1", 0, DECLARATION_BYTES).replace(COMMENT, "")) ?? [];
  const name = standardName(xml ?? meta);
  // A declaration that could be read as ASCII is not in UTF-16.
  return name?.startsWith("utf-16") ? "utf-8" : name;
}

/** What the web means by a label: "ISO-8859-1", for one, is windows-1252. */
function standardName(label: string | undefined): string | undefined {
  if (!label) return undefined;
  try {
    const { encoding } = new TextDecoder(label);
    return SUPERSETS[encoding] ?? encoding;
  } catch {
    return undefined;
  }
}
