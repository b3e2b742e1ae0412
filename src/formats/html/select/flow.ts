import type { Block } from "../blocks/block.js";
import { type Element, inherited, tagSet } from "../dom/tree.js";
import { isNote } from "./clutter.js";

/** What a document is written in, as opposed to what a page is laid out with. */
const PROSE = tagSet(`p h1 h2 h3 h4 h5 h6 hr ul ol li dl dt dd blockquote pre code table caption thead tbody tfoot tr
  td th figure figcaption details summary a span b strong i em small`);

export function isProse(element: Element): boolean {
  return PROSE.has(element.name) || isNote(element);
}

/** Code, a row of a table or a definition. */
export function isExhibit({ kind, owner }: Block): boolean {
  return kind === "code" || kind === "row" || owner.name === "dt" || owner.name === "dd";
}

/** For one page, finds the layout element in whose running text an element stands. */
export function containerFinder(): (element: Element) => Element {
  return inherited((element, outer) => (outer && isProse(element) ? outer : element));
}
