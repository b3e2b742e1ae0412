import type { ReadOptions } from "../../src/formats/content.js";
import { readDocument } from "../../src/formats/document.js";
import { kindOf } from "../../src/formats/kind.js";

export interface Seen {
  summary: string;
  text: string;
  pictures: { bytes: Buffer; mimeType: string }[];
}

/** What a model would be shown of a document. */
export async function see(bytes: Buffer, options: Partial<ReadOptions> = {}): Promise<Seen> {
  const kind = kindOf(bytes, "file");
  const document = kind && (await readDocument(kind, bytes, { maxChars: 100_000, ...options }));
  if (!document) throw new Error("This is no document.");
  const parts = document.type === "parts" ? document.parts : [document.text];
  return {
    summary: document.summary,
    text: parts.filter((part) => typeof part === "string").join("\n"),
    pictures: parts
      .filter((part) => typeof part !== "string")
      .map(({ data, mimeType }) => ({ bytes: Buffer.from(data, "base64"), mimeType })),
  };
}
