import { baseOf } from "./addresses.js";
import { type Block, readBlocks } from "./blocks.js";
import { parse, plainText } from "./parse.js";
import { mainContent } from "./select.js";

export const NEEDS_JAVASCRIPT = "This page has no text to show. It probably needs JavaScript, which was not run.";

export interface Page {
  readonly title: string;
  readonly base: string | undefined;
  /** Empty if the page has no text. */
  readonly blocks: readonly Block[];
}

export function readPage(html: string, { url, full = false }: { url?: string; full?: boolean }): Page {
  const { root, head } = parse(html);
  const title = head.find(({ name }) => name === "title");
  const visible = readBlocks(root);
  const main = full ? visible : mainContent(visible);
  return { title: title ? plainText(title) : "", base: baseOf(head, url), blocks: main.length > 0 ? main : visible };
}
