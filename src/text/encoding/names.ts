import { type Codec, startsWith, UNICODE_CODECS } from "./codec.js";

/** The codec for a name in any usual spelling. Where the name leaves the byte order open, `head` may show it. */
export async function codecFor(name: string, head: Buffer = Buffer.alloc(0)): Promise<Codec> {
  const [, bits, order = ""] = /^utf(8|16|32)([lb]e)?(?:bom|sig)?$/.exec(compact(name)) ?? [];
  const family = UNICODE_CODECS.filter((codec) => bits && codec.name.startsWith(`utf-${bits}${order}`));
  const shown = family.find((codec) => startsWith(head, codec.bom));
  const codec = shown ?? family[head[0] === 0 ? family.length - 1 : 0];
  return codec ?? (await import("./legacy.js")).legacyCodec(name);
}

/** Whether a file written under this name starts with a BOM. Without one, the byte order would be unknown. */
export const asksForBom = (name: string): boolean => /^utf(16|32|.*bom|.*sig)$/.test(compact(name));

const compact = (name: string): string =>
  name
    .toLowerCase()
    .replace(/[^a-z\d]|with/g, "")
    .replace("ucs2", "utf16")
    .replace("ucs4", "utf32");
