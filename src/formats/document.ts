import type { Document, Format, ReadOptions, Section, TextOptions } from "./content.js";
import type { Kind } from "./kind.js";

const FORMATS: Record<Kind, () => Promise<Format>> = {
  image: async () => (await import("./image/format.js")).image,
  pdf: async () => (await import("./pdf/format.js")).pdf,
  notebook: async () => (await import("./notebook/format.js")).notebook,
  zip: async () => (await import("./office/format.js")).office,
  ole: async () => (await import("./office/format.js")).office,
  mail: async () => (await import("./mail/format.js")).mail(documentText),
};

/** What a model is shown of a document, or `undefined` if it is none after all: a plain zip, or other JSON. */
export async function readDocument(kind: Kind, bytes: Uint8Array, options: ReadOptions): Promise<Document | undefined> {
  return (await FORMATS[kind]()).read(bytes, options);
}

/** All of a document's text, by page or cell. An Office file or a mail is one section, with the lines that Read shows. */
export async function documentText(
  kind: Kind,
  bytes: Uint8Array,
  options: TextOptions,
): Promise<Section[] | undefined> {
  return (await FORMATS[kind]()).text(bytes, options);
}
