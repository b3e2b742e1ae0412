import type { Converted } from "../markdown.js";
import { Archive } from "./archive.js";
import { convertWorkbook } from "./excel/workbook.js";
import { convertOpenDocument } from "./open/document.js";
import { passwordRefusal, typeRefusal } from "./refusals.js";
import { convertPresentation } from "./slides/presentation.js";
import { convertDocument } from "./word/document.js";

type Reader = (archive: Archive, main: string, file: Buffer) => Promise<Converted | undefined>;

const oldWorkbook = async (file: Buffer, streams?: Map<string, Buffer>): Promise<Converted> =>
  (await import("./legacy/excel.js")).convertOldWorkbook(file, streams?.get("workbook"));

/** The files that are zips, by the name of their main part. The first that fits is taken. */
const ZIPPED: [main: RegExp, read: Reader][] = [
  [/^xl\/.*\.bin$/i, (_archive, _main, file) => oldWorkbook(file)],
  [/^word\/|^document\d*\.xml$/i, convertDocument],
  [/^xl\/|^workbook\.xml$/i, convertWorkbook],
  [/^ppt\//i, convertPresentation],
  [/^content\.xml$/, convertOpenDocument],
];
const USUAL_MAINS = ["word/document.xml", "xl/workbook.xml", "ppt/presentation.xml", "content.xml"];
const FIRST_PART = /^(?:\[Content_Types\]|(?:_rels|docProps|word|xl|ppt)\/|mimetypeapplication\/vnd\.oasis)/;

/** The files that are compound files, by the name of a stream at their top. */
const COMPOUND: [stream: string, read: (file: Buffer, streams: Map<string, Buffer>) => Promise<Converted>][] = [
  ["EncryptedPackage", () => Promise.reject(passwordRefusal())],
  ["WordDocument", async (_file, streams) => (await import("./legacy/word/document.js")).convertOldDocument(streams)],
  ["Workbook", oldWorkbook],
  ["Book", oldWorkbook],
  ["PowerPoint Document", () => Promise.reject(typeRefusal("an old PowerPoint 97-2003 file (.ppt)", ".pptx or PDF"))],
  ["__properties_version1.0", () => Promise.reject(typeRefusal("an Outlook message (.msg)", ".eml"))],
];

/** `undefined` for a zip or a compound file that is no document, such as an installer. */
export function convertOffice(file: Buffer): Promise<Converted | undefined> {
  return file.toString("latin1", 0, 2) === "PK" ? convertZipped(file) : convertCompound(file);
}

async function convertZipped(file: Buffer): Promise<Converted | undefined> {
  const archive = await Archive.open(file).catch(() => undefined);
  if (!archive) {
    if (FIRST_PART.test(file.toString("latin1", 30, 70))) throw new Error("its list of contents is missing");
    return undefined;
  }
  const main =
    (await archive.relations("")).find(({ type }) => type === "officeDocument")?.target ??
    USUAL_MAINS.find((part) => archive.has(part));
  return main ? ZIPPED.find(([name]) => name.test(main))?.[1](archive, main, file) : undefined;
}

async function convertCompound(file: Buffer): Promise<Converted | undefined> {
  const streams = (await import("./legacy/compound.js")).streamsOf(file);
  return COMPOUND.find(([stream]) => streams.has(stream.toLowerCase()))?.[1](file, streams);
}
