import { messageOf, PinfoldError } from "../../errors.js";
import { asBuffer } from "../../text/encoding/codec.js";
import { serveJobs } from "../../threads/serve.js";
import { Archive } from "./archive.js";
import { convertWorkbook } from "./excel/workbook.js";
import { type Converted, foldLongLines } from "./markdown.js";
import { convertDocument } from "./word/document.js";

/** A long file is read page by page, and each page asks for the same conversion. It goes when the worker idles. */
let last: { file: Buffer; converted: Converted } | undefined;

async function convert(bytes: Uint8Array): Promise<Converted | undefined> {
  const file = asBuffer(bytes);
  if (last?.file.equals(file)) return last.converted;
  last = undefined;
  try {
    const converted = await convertArchive(file);
    if (!converted) return undefined;
    last = { file, converted: { ...converted, text: foldLongLines(converted.text) } };
    return last.converted;
  } catch (error) {
    if (error instanceof PinfoldError) throw error;
    const reason = messageOf(error).replace(/\.$/, "");
    throw new PinfoldError("damaged", `The Office file is damaged or cut short (${reason}). Get a fresh copy.`);
  }
}

async function convertArchive(file: Buffer): Promise<Converted | undefined> {
  const archive = await Archive.open(file).catch(() => undefined);
  if (!archive) {
    if (/^(?:\[Content_Types\]|_rels\/|docProps\/|word\/|xl\/)/.test(file.toString("latin1", 30, 50))) {
      throw new Error("its list of contents is missing");
    }
    return undefined;
  }
  const main =
    (await archive.relations("")).find(({ type }) => type === "officeDocument")?.target ??
    ["word/document.xml", "xl/workbook.xml"].find((part) => archive.has(part));
  if (!main) return undefined;
  if (main.endsWith(".bin")) {
    throw new PinfoldError(
      "unsupported",
      "This is a binary Excel file (.xlsb). Save it as .xlsx or CSV, and read that.",
    );
  }
  if (/^word\/|^document\d*\.xml$/i.test(main)) return convertDocument(archive, main);
  return /^xl\/|^workbook\.xml$/i.test(main) ? convertWorkbook(archive, main) : undefined;
}

const jobs = { convert };
export type OfficeJobs = typeof jobs;
serveJobs(jobs);
