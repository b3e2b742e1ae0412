export interface Picture {
  /** In base64. */
  data: string;
  mimeType: string;
}

export type Part = string | Picture;

export type Document =
  | {
      type: "parts";
      /** A header line, such as `PDF, pages 1-3 of 117`. */
      summary: string;
      parts: Part[];
      /** All of the file was shown. */
      complete: boolean;
    }
  /** The caller pages it like text. */
  | { type: "markdown"; summary: string; text: string };

export interface Section {
  page?: number;
  cell?: number;
  text: string;
}

export interface TextOptions {
  signal?: AbortSignal | undefined;
}

export interface ReadOptions extends TextOptions {
  /** Of a PDF, or the frames of an image: `"3"`, `"1-5"` or `"1,4-6"`. */
  pages?: string | undefined;
  /** Show each page of a PDF as a picture too. */
  pictures?: boolean | undefined;
  /** A notebook's first cell, from 1. */
  offset?: number | undefined;
  /** How many of a notebook's cells. */
  limit?: number | undefined;
  /** The parts stop at the last page or cell that fits, and say how to get the rest. */
  maxChars: number;
}

/** One kind of document. `undefined` means that the bytes are not such a document after all. */
export interface Format {
  read(bytes: Uint8Array, options: ReadOptions): Promise<Document | undefined>;
  text(bytes: Uint8Array, options: TextOptions): Promise<Section[] | undefined>;
}
