import { runsOf } from "../runs.js";
import { addressOf } from "./addresses.js";
import type { Block, Span } from "./blocks/block.js";
import { collapse } from "./dom/parse.js";
import { attribute, type Element } from "./dom/tree.js";
import { layOut } from "./markdown/grid.js";
import { groupRows } from "./markdown/writer.js";
import { NEEDS_JAVASCRIPT, readPage } from "./page.js";

export interface PageLink {
  /** Its number in the content, from 1. */
  index: number;
  text: string;
  url: string;
  /** Its `title` attribute, or "". */
  linkTitle: string;
}

export interface LinkedText {
  title: string;
  content: string;
  links: PageLink[];
}

const IMAGE_LINK = "[Image Link]";

/** A page's main content as plain text, with ` [n]` after each link. */
export function extractLinkedText(html: string, options: { url?: string } = {}): LinkedText {
  const { title, blocks, base } = readPage(html, { url: options.url });
  const links = new Map<Element, PageLink>();

  function writeRun(run: readonly [Span, ...Span[]]): string {
    const text = run.map((span) => span.text).join("");
    const [{ link: element }] = run;
    const url = element && addressOf(element, base);
    const label = collapse(text) || (run.some(({ kind }) => kind === "image") ? IMAGE_LINK : "");
    if (!url || !label) return text;
    // A link around several blocks has one number, and the first words in it as its text.
    const link = links.get(element) ?? {
      index: links.size + 1,
      text: label,
      url,
      linkTitle: collapse(attribute(element, "title")),
    };
    if (link.text === IMAGE_LINK) link.text = label;
    links.set(element, link);
    return `${label} [${link.index}]${text.slice(text.trimEnd().length)}`;
  }

  const writeSpans = (spans: readonly Span[]): string =>
    runsOf(spans, ({ link }) => link)
      .map(writeRun)
      .join("")
      .trim();

  function writeBlocks(run: readonly [Block, ...Block[]]): string {
    if (run[0].kind === "code") return run[0].text;
    if (run[0].kind !== "row") return writeSpans(run[0].spans);
    return layOut(run, (spans) => collapse(writeSpans(spans)))
      .map((cells) => cells.join(" | "))
      .join("\n");
  }

  const content = groupRows(blocks).map(writeBlocks).filter(Boolean).join("\n\n");
  return { title, content: content || NEEDS_JAVASCRIPT, links: [...links.values()] };
}
