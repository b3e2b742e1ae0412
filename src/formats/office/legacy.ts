import { PinfoldError } from "../../errors.js";
import { asBuffer } from "../../text/encoding/codec.js";
import type { Format } from "../content.js";

/** The streams that tell an old Office file, and the type to save it as. */
const OLD_FORMATS = [
  { stream: "WordDocument", name: "Word 97-2003 file (.doc)", modern: ".docx or PDF" },
  { stream: "PowerPoint Document", name: "PowerPoint 97-2003 file (.ppt)", modern: "PDF" },
  { stream: "Workbook", name: "Excel 97-2003 file (.xls)", modern: ".xlsx or CSV" },
  { stream: "Book", name: "Excel 95 file (.xls)", modern: ".xlsx or CSV" },
];

export function passwordRefusal(): PinfoldError {
  return new PinfoldError("locked", "The Office file is protected by a password. Ask for a copy without it.");
}

/** Other compound files, such as installers, are no documents. */
async function refuse(bytes: Uint8Array): Promise<undefined> {
  const file = asBuffer(bytes);
  const has = (stream: string): boolean => file.includes(Buffer.from(`${stream}\0`, "utf16le"));
  if (has("EncryptedPackage")) throw passwordRefusal();
  const old = OLD_FORMATS.find(({ stream }) => has(stream));
  if (!old) return undefined;
  throw new PinfoldError("unsupported", `This is an old ${old.name}. Save it as ${old.modern}, and read that.`);
}

export const legacyOffice: Format = { read: refuse, text: refuse };
