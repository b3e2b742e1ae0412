import { asBuffer } from "../text/encoding/codec.js";

/** How much of each end of a file `sniffKind` looks at. */
export const SNIFF_BYTES = 4096;

/** A `zip` may be an Office or OpenDocument file. An `ole` may be an old or a password-protected one. */
export type Kind = "image" | "pdf" | "notebook" | "zip" | "ole" | "mail";

// Wherever a format starts with letters, its pattern goes on to bytes that no text has.
// biome-ignore-start lint/suspicious/noControlCharactersInRegex: these are signatures of binary files
const IMAGE_SIGNATURES = Object.entries({
  png: /^\x89PNG\r\n\x1a\n/,
  jpeg: /^\xff\xd8\xff[\xc0-\xff]/,
  gif: /^GIF8[79]a.{0,9}[\0-\x08]/s,
  webp: /^RIFF.{4}WEBPVP8[ LX].{3}[\0-\x08]/s,
  tiff: /^(?:II[*+]\0|MM\0[*+])/,
  bmp: /^BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\0\0\0/s,
  ico: /^\0\0\x01\0[^\0]\0.{3}[\0\xff][\0\x01]\0.\0/s,
  avif: /^\0\0\0.ftyp(?:.{4}){0,6}avi[fs]/s,
  heic: /^\0\0\0.ftyp(?:hei[cxms]|hev[cx]|m[is]f1)/s,
});
const ZIP_SIGNATURE = "PK\x03\x04";
const OLE_SIGNATURE = "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";
const CONTROL_BYTE = /[\0-\x08]/;
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: these are signatures of binary files

/** Names in a zip are not packed, so most other archives are told without loading them. */
const DOCUMENT_PART =
  /\[Content_Types\]|(?:_rels|docProps|word|xl|ppt)[/\\]|mimetypeapplication\/|META-INF\/manifest\.xml/i;
const MAIL_HEADER_BYTES = 1 << 18;
const SIGNATURE_BYTES = 40;
/** Readers accept this much before a PDF's header, such as the remains of a download. */
const PDF_PREAMBLE_BYTES = 1024;

function latin1(bytes: Uint8Array, length = bytes.length): string {
  return asBuffer(bytes).toString("latin1", 0, length);
}

/** `png`, `jpeg`, `bmp` and so on. */
export function sniffImage(head: Uint8Array): string | undefined {
  const start = latin1(head, SIGNATURE_BYTES);
  return IMAGE_SIGNATURES.find(([, signature]) => signature.test(start))?.[0];
}

/** The kind of document that a file's first and last bytes suggest. The name only settles what they leave open. */
export function sniffKind(head: Uint8Array, tail: Uint8Array, name: string): Kind | undefined {
  if (sniffImage(head)) return "image";
  const start = latin1(head, SNIFF_BYTES);
  if (start.startsWith(ZIP_SIGNATURE)) return DOCUMENT_PART.test(start + latin1(tail)) ? "zip" : undefined;
  if (start.startsWith(OLE_SIGNATURE)) return "ole";
  if (isMail(start, name)) return "mail";
  if (isPdf(start, tail, name)) return "pdf";
  return isNotebook(start, tail, name) ? "notebook" : undefined;
}

/** As `sniffKind`, for a content that is in memory. */
export function kindOf(bytes: Uint8Array, name: string): Kind | undefined {
  return sniffKind(bytes.subarray(0, SNIFF_BYTES), bytes.subarray(-SNIFF_BYTES), name);
}

function isPdf(start: string, tail: Uint8Array, name: string): boolean {
  const header = start.indexOf("%PDF-");
  if (header < 0 || header > PDF_PREAMBLE_BYTES) return false;
  const named = /\.pdf$/i.test(name);
  const hasObjects = /\d \d+ obj\b/.test(start);
  if (header === 0) return named || hasObjects || CONTROL_BYTE.test(start);
  // A patch, a mail or a program may quote a whole PDF, but then something follows it.
  return hasObjects && (named || /[\r\n]%%EOF[\s\0]*$/.test(latin1(tail)));
}

/** Notes and patches start with such lines too. So without the name, it takes a message that is hard to read as it is. */
function isMail(start: string, name: string): boolean {
  const named = /\.eml$/i.test(name);
  const text = named ? start.replace(/^(?:\xef\xbb\xbf)?(?:From .*\r?\n)?/, "") : start;
  if (!/^[A-Za-z][\w-]*:/.test(text)) return false;
  if (named)
    return hasHeader(text, "(?:from|to|subject|date|received|return-path|delivered-to|message-id|mime-version):");
  return (
    hasHeader(text, "from:") &&
    hasHeader(text, "content-type: *multipart/|content-transfer-encoding: *(?:base64|quoted-printable)")
  );
}

function hasHeader(message: string, pattern: string): boolean {
  return new RegExp(`^(?:${pattern})`, "im").test(message.split(/\r?\n\r?\n/, 1)[0] ?? "");
}

/** Whether a mail has headers that only its source has, and that Read leaves out. */
export function isMime(mail: Uint8Array): boolean {
  return hasHeader(latin1(mail, MAIL_HEADER_BYTES), "(?:mime-version|content-type|message-id|received):");
}

/** These are text too, which can be edited and read by byte range. */
export const isTextKind = (kind: Kind): boolean => kind === "notebook" || kind === "mail";

function isNotebook(start: string, tail: Uint8Array, name: string): boolean {
  if (!/^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*\{/.test(start)) return false;
  // Without its zero bytes, UTF-16 has the same keys.
  const ends = (start + latin1(tail)).replaceAll("\0", "");
  return /"nbformat"\s*:\s*\d|"cell_type"\s*:/.test(ends) || /\.ipynb$/i.test(name);
}

/** What a file that is neither text nor a document is, for a message or a media block. */
export async function describeBinary(head: Uint8Array): Promise<{ label: string; mimeType: string }> {
  return (await import("./binary.js")).identify(head);
}
