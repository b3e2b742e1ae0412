import { writeMarkdown } from "./markdown/writer.js";
import { type Guidance, type PageOptions, readPage, writePage } from "./page.js";

export type ExtractOptions = PageOptions;

export interface Extraction extends Guidance {
  /** Empty if the page has none. */
  title: string;
  markdown: string;
}

/** A page's main content as Markdown. It runs no scripts and makes no requests. */
export function extractMarkdown(html: string, options: ExtractOptions = {}): Extraction {
  const page = readPage(html, options);
  const { text, ...guidance } = writePage(page, (blocks) => writeMarkdown(blocks, page.base));
  return { title: page.title, markdown: text, ...guidance };
}
