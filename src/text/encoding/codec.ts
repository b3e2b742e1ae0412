import { PinfoldError } from "../../errors.js";

/** An encoding without state: any character can be decoded, or spliced in, on its own. */
export interface Codec {
  readonly name: string;
  /** The width of a code unit in bytes. Every character starts at a multiple of it. */
  readonly unit: number;
  /** The byte-order mark; empty where the encoding has none. */
  readonly bom: Buffer;
  /** Bytes that are no character become U+FFFD. */
  decode(bytes: Buffer): string;
  /** Substitutes for what the encoding lacks, so new text goes through `encodeExactly`. */
  encode(text: string): Buffer;
  /** The bytes taken by the character, or the stray sequence, that starts at `at`. */
  sizeAt(bytes: Buffer, at: number): number;
  /** Whether a character is known to start at `at` without reading from the start. */
  surelyStartsAt(bytes: Buffer, at: number): boolean;
}

export const BOM = "\ufeff";
export const STRAY = "\ufffd";

export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);

export function holdsAt(bytes: Buffer, at: number, part: Buffer): boolean {
  for (let index = 0; index < part.length; index++) if (bytes[at + index] !== part[index]) return false;
  return true;
}

export const startsWith = (bytes: Buffer, prefix: Buffer): boolean => holdsAt(bytes, 0, prefix);

export const isContinuation = (byte: number | undefined): boolean => ((byte ?? 0) & 0xc0) === 0x80;

/** The length of the UTF-8 sequence that `lead` announces; 1 if it announces none. */
export function announcedSize(lead: number): number {
  if (lead < 0xc2 || lead > 0xf4) return 1;
  return lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

export const UTF8: Codec = {
  name: "utf-8",
  unit: 1,
  bom: Buffer.from(BOM),
  decode: (bytes) => bytes.toString(),
  encode: (text) => Buffer.from(text),
  sizeAt(bytes, at) {
    const lead = bytes[at] ?? 0;
    const announced = announcedSize(lead);
    if (announced === 1) return 1;
    // The second byte rules out overlong forms, surrogates and what lies past U+10FFFF.
    const second = bytes[at + 1] ?? 0;
    if (second < (lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80)) return 1;
    if (second > (lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf)) return 1;
    let size = 2;
    while (size < announced && isContinuation(bytes[at + size])) size++;
    return size;
  },
  surelyStartsAt: (bytes, at) => !isContinuation(bytes[at]),
};

function utf16(order: "le" | "be"): Codec {
  const high = order === "le" ? 1 : 0;
  const isHalf = (bytes: Buffer, at: number, half: number): boolean =>
    at + 1 < bytes.length && ((bytes[at + high] ?? 0) & 0xfc) === half;
  const encode = (text: string): Buffer => {
    const bytes = Buffer.from(text, "utf16le");
    return order === "le" ? bytes : bytes.swap16();
  };
  return {
    name: `utf-16${order}`,
    unit: 2,
    bom: encode(BOM),
    encode,
    decode(bytes) {
      const whole = bytes.subarray(0, bytes.length - (bytes.length % 2));
      const text = (order === "le" ? whole : Buffer.from(whole).swap16()).toString("utf16le").toWellFormed();
      return whole.length < bytes.length ? text + STRAY : text;
    },
    sizeAt: (bytes, at) =>
      isHalf(bytes, at, 0xd8) && isHalf(bytes, at + 2, 0xdc) ? 4 : Math.min(2, bytes.length - at),
    surelyStartsAt: (bytes, at) => at % 2 === 0 && !isHalf(bytes, at, 0xdc),
  };
}

function utf32(order: "le" | "be"): Codec {
  const encode = (text: string): Buffer => {
    const bytes = Buffer.allocUnsafe(text.length * 4);
    let size = 0;
    for (const char of text) size = bytes.writeUInt32LE(char.codePointAt(0) ?? 0, size);
    return order === "le" ? bytes.subarray(0, size) : bytes.subarray(0, size).swap32();
  };
  return {
    name: `utf-32${order}`,
    unit: 4,
    bom: encode(BOM),
    encode,
    decode(bytes) {
      const units = Buffer.allocUnsafe(bytes.length);
      let size = 0;
      for (let at = 0; at + 4 <= bytes.length; at += 4) {
        const code = order === "le" ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
        if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) size = units.writeUInt16LE(0xfffd, size);
        else if (code <= 0xffff) size = units.writeUInt16LE(code, size);
        else size += units.write(String.fromCodePoint(code), size, "utf16le");
      }
      return units.toString("utf16le", 0, size) + (bytes.length % 4 === 0 ? "" : STRAY);
    },
    sizeAt: (bytes, at) => Math.min(4, bytes.length - at),
    surelyStartsAt: (_, at) => at % 4 === 0,
  };
}

/** UTF-32 comes first, because its little-endian mark begins with that of UTF-16. */
export const UNICODE_CODECS: readonly Codec[] = [utf32("le"), utf32("be"), utf16("le"), utf16("be"), UTF8];

/** The start of the character that holds the byte at `at`. */
export function characterStart(bytes: Buffer, at: number, codec: Codec): number {
  if (at >= bytes.length) return bytes.length;
  let start = at;
  while (start > 0 && !codec.surelyStartsAt(bytes, start)) start--;
  for (let next = start; next <= at; next += codec.sizeAt(bytes, next)) start = next;
  return start;
}

export const codePointName = (char: string): string =>
  `U+${(char.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;

export function refuseLoneSurrogates(text: string): void {
  if (text.isWellFormed()) return;
  const name = codePointName(/\p{Surrogate}/u.exec(text)?.[0] ?? "");
  throw new PinfoldError(
    "unsupported",
    `The text holds ${name}, half of a surrogate pair, which no encoding can store. Send the whole character.`,
  );
}

/** Encodes `text`, or refuses the first character that would not read back as itself. */
export function encodeExactly(text: string, codec: Codec): Buffer {
  refuseLoneSurrogates(text);
  const bytes = codec.encode(text);
  if (UNICODE_CODECS.includes(codec)) return bytes;
  // A code page with gaps would store U+FFFD as one of its unassigned bytes.
  if (!text.includes(STRAY) && codec.decode(bytes) === text) return bytes;
  const lacking = [...new Set(text)].find((char) => char === STRAY || codec.decode(codec.encode(char)) !== char) ?? "";
  throw new PinfoldError(
    "unsupported",
    `The file's encoding, ${codec.name}, has no "${lacking}" (${codePointName(lacking)}). ` +
      'Use another character or an escape, or convert the file by writing it with encoding "utf-8".',
  );
}
