import { isUtf8 } from "node:buffer";
import { type Codec, characterStart, startsWith, UNICODE_CODECS, UTF8 } from "./codec.js";

/** How much of a file's start decides whether it is binary, UTF-16, UTF-32 or bytes of text. */
export const HEAD_BYTES = 8192;

/** The share of control characters above which a head is binary. Compressed data has 10%. */
const CONTROL_SHARE = { utf8: 0.34, utf8WithNul: 0.06, other: 0.03 };

/** Formats that can start with pages of plain text. A sentence that starts with a PDF's header is not one. */
const SIGNATURES = [/^%PDF-\d\.\d(?! +[a-z])/, /^.{257}ustar[\0 ]/s, /^SQLite format 3\0/, /^!<arch>\n/];

/** Logs hold bells, backspaces, form feeds and escapes; DOS files end in SUB; data files use the four separators. */
const isOddControl = (code: number): boolean => code < 0x07 || (code > 0x0f && code < 0x1a);
const ODD_CONTROL = new RegExp(`[${String.fromCharCode(...[...Array(0x20).keys()].filter(isOddControl))}]`);

export const markedCodec = (head: Buffer): Codec | undefined =>
  UNICODE_CODECS.find((codec) => startsWith(head, codec.bom));

/** What the start of a file without a BOM shows. With "bytes", the rest decides between UTF-8 and a legacy encoding. */
export function sniff(head: Buffer): Codec | "binary" | "bytes" {
  const start = head.toString("latin1", 0, 512);
  if (SIGNATURES.some((signature) => signature.test(start))) return "binary";
  const valid = isUtf8(head.length < HEAD_BYTES ? head : head.subarray(0, characterStart(head, head.length - 1, UTF8)));
  const binary = looksBinary(head, valid);
  if (valid && !binary && !head.includes(0)) return "bytes";
  return unmarkedUnicode(head, binary) ?? (binary ? "binary" : "bytes");
}

function looksBinary(head: Buffer, validUtf8: boolean): boolean {
  // Most texts have none, which an expression tells several times sooner than the loop.
  if (!ODD_CONTROL.test(head.toString("latin1"))) return false;
  let nuls = 0;
  let controls = 0;
  for (let at = 0; at < head.length; at++) {
    const byte = head[at] ?? 0;
    if (!isOddControl(byte)) continue;
    if (byte === 0) nuls++;
    // A crash leaves one long run of NULs in a log, so a run counts once.
    if (byte !== 0 || head[at - 1] !== 0) controls++;
  }
  if (nuls > 0 && !head.includes(0x0a) && !head.includes(0x0d)) return true;
  // Compiled files can be mostly text, but they start with a header of small numbers.
  if (!validUtf8 && /\0[^\0]+\0/.test(head.toString("latin1", 0, 32))) return true;
  const share = validUtf8 ? (nuls > 0 ? CONTROL_SHARE.utf8WithNul : CONTROL_SHARE.utf8) : CONTROL_SHARE.other;
  return controls > (head.length - nuls) * share;
}

const NO_TEXT = /[^\P{C}\p{Cf}\p{White_Space}](?!\[)|[\ufffd\u3400-\u4dbf\ua000-\uabff]/gu;
const ASCII = /[\t\n\r -~]/g;
/** What running text is full of, and other data read as UTF-16 is not: spaces, kana and East Asian punctuation. */
const SEPARATORS = /[\t\n\r \u3000-\u3002\u3041-\u30ff\uff01\uff0c\uff1a\uff1f]/g;
const EAST_ASIAN = /[\u2010-\u2026\u3000-\u30ff\u4e00-\u9fff\uff01-\uff9f]/g;

function unmarkedUnicode(head: Buffer, binary: boolean): Codec | undefined {
  // Any two letters make an ideograph, so text that is mostly ASCII bytes must not be taken for Chinese.
  if (!binary && asciiPairShare(head) > 0.75) return undefined;
  const readings = UNICODE_CODECS.filter(({ unit }) => unit > 1).map((codec) => {
    const text = codec.decode(head).replace(/\ufffd$/, "");
    const share = (pattern: RegExp): number => (text.match(pattern)?.length ?? 0) / text.length;
    const ascii = share(ASCII);
    const separators = share(SEPARATORS);
    const shown = head.includes(0) ? ascii > 0.5 || separators > 0.005 : separators > 0.04 && share(EAST_ASIAN) > 0.98;
    return { codec, score: text.length > 1 && shown && share(NO_TEXT) < 0.01 ? ascii + separators : 0 };
  });
  return readings.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score)[0]?.codec;
}

function asciiPairShare(head: Buffer): number {
  const isPlain = (byte = 0): boolean => byte >= 0x09 && byte < 0x7f;
  let pairs = 0;
  for (let at = 0; at < head.length; at += 2) if (isPlain(head[at]) && isPlain(head[at + 1])) pairs++;
  return (pairs * 2) / head.length;
}
