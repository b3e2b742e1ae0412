import type { TextBlock } from "../../../text/lines/read.js";
import type { Place } from "../../access/locate.js";
import type { Call } from "../../call.js";
import { kindOfFile, withFile } from "../../files/read.js";

/** What a search opens only to say that it passed it over. When documents are searched, their bytes decide. */
const DOCUMENT_NAME = /\.(?:pdf|(?:doc|xls|ppt)[xm]?|od[tsp]|epub|eml|ipynb)$/i;

export const hasDocumentName = (path: string): boolean => DOCUMENT_NAME.test(path);

export interface Part extends TextBlock {
  /** Such as "page 3". Lines then count from its top. */
  part?: string | undefined;
}

/** A document's text as Search gets it, or why it has none. Nothing if the file is no document. */
export async function partsOf(call: Call, place: Place): Promise<Part[] | { problem: string } | undefined> {
  const kind = await withFile(call, place, kindOfFile);
  if (!kind || kind === "image") return undefined;
  const { extract } = await import("../../search/extract.js");
  const { store, settings } = call.workspace;
  const scope = { store, maxFileSize: settings.limits.maxFileSize, signal: call.signal };
  const { sections, problem } = await extract(scope, { path: place.path });
  if (problem) return { problem };
  return sections?.map(({ page, cell, text }) => {
    const part = page ? `page ${page}` : cell ? `cell ${cell}` : undefined;
    return { part, text, terminator: "\n", firstLine: 1 };
  });
}
