import { writeMarkdown } from "./markdown/writer.js";
import { NEEDS_JAVASCRIPT, readPage } from "./page.js";

export interface ExtractOptions {
  /** The page's address, which makes its links absolute. */
  url?: string;
  /** Keep the whole visible page, not only its main content. */
  full?: boolean;
}

export interface Extraction {
  /** Empty if the page has none. */
  title: string;
  markdown: string;
}

/** A page's main content as Markdown. It runs no scripts and makes no requests. */
export function extractMarkdown(html: string, options: ExtractOptions = {}): Extraction {
  const { title, blocks, base } = readPage(html, options);
  return { title, markdown: writeMarkdown(blocks, base) || NEEDS_JAVASCRIPT };
}
