import iconv from "iconv-lite";
import { PinfoldError } from "../../errors.js";
import { type Codec, STRAY } from "./codec.js";

const LONGEST_CHARACTER = 4;
/** Encodings with shift states, and Base64 and its like, do not store these as themselves. */
const ASCII_PROBE = "\r\n\t +&-09AZaz";

const codecs = new Map<string, Codec>();

/** A code page or an East Asian encoding. All of them store ASCII as ASCII. */
export function legacyCodec(spelling: string): Codec {
  const name = spelling.trim().toLowerCase();
  const codec = codecs.get(name) ?? createCodec(name);
  codecs.set(name, codec);
  return codec;
}

export function isLegacyEncoding(name: string): boolean {
  try {
    return !/cesu|utf/.test(name) && iconv.encode(ASCII_PROBE, name).toString("latin1") === ASCII_PROBE;
  } catch {
    return false;
  }
}

function createCodec(name: string): Codec {
  if (!isLegacyEncoding(name)) {
    throw new PinfoldError(
      "invalid",
      `Unknown encoding "${name}". Use a name such as utf-8, utf-8-bom, utf-16le, windows-1252, iso-8859-2, ` +
        "koi8-r, shift_jis, gb18030, big5 or euc-kr.",
    );
  }
  const decode = (bytes: Buffer): string => iconv.decode(bytes, name, { stripBOM: false });
  const waitsForMore = (...bytes: number[]): boolean => iconv.getDecoder(name).write(Buffer.from(bytes)) === "";
  const isLead = Array.from({ length: 256 }, (_, byte) => waitsForMore(byte));
  const isMultiByte = isLead.includes(true);
  const pairSizes = new Uint8Array(isMultiByte ? 1 << 16 : 0);

  function measure(bytes: Buffer, at: number): number {
    for (let size = 2; size <= LONGEST_CHARACTER && at + size <= bytes.length; size++) {
      const text = decode(bytes.subarray(at, at + size));
      if (text === STRAY || !text.includes(STRAY)) return size;
    }
    return 1;
  }

  return {
    name,
    unit: 1,
    bom: Buffer.alloc(0),
    decode,
    encode: (text) => iconv.encode(text, name),
    sizeAt(bytes, at) {
      if (!isLead[bytes[at] ?? 0] || at + 1 === bytes.length) return 1;
      const pair = bytes.readUInt16BE(at);
      const size = pairSizes[pair] || measure(bytes, at);
      if (size === 2) pairSizes[pair] = size;
      return size;
    },
    surelyStartsAt(bytes, at) {
      // An ASCII byte ends its character, except that GB18030 has digits inside its longest ones.
      const before = bytes[at - 1] ?? 0;
      return !isMultiByte || before < 0x30 || (before > 0x39 && before < 0x80);
    },
  };
}
