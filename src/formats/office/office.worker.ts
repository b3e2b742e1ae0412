import { messageOf, PinfoldError } from "../../errors.js";
import { asBuffer } from "../../text/encoding/codec.js";
import { serveJobs } from "../../threads/serve.js";
import { type Converted, foldLongLines } from "../markdown.js";
import { convertOffice } from "./readers.js";

/** A long file is read page by page, and each page asks for the same conversion. It goes when the worker idles. */
let last: { file: Buffer; converted: Converted } | undefined;

async function convert(bytes: Uint8Array): Promise<Converted | undefined> {
  const file = asBuffer(bytes);
  if (last?.file.equals(file)) return last.converted;
  last = undefined;
  try {
    const converted = await convertOffice(file);
    if (!converted) return undefined;
    last = { file, converted: { ...converted, text: foldLongLines(converted.text) } };
    return last.converted;
  } catch (error) {
    if (error instanceof PinfoldError) throw error;
    // What a parser says when it stumbles over nonsense is of no use to a reader.
    const stumbled = error instanceof TypeError || error instanceof RangeError;
    const reason = stumbled ? "its parts do not fit together" : messageOf(error).replace(/\.$/, "");
    throw new PinfoldError("damaged", `The Office file is damaged or cut short (${reason}). Get a fresh copy.`);
  }
}

const jobs = { convert };
export type OfficeJobs = typeof jobs;
serveJobs(jobs);
