import { runsOf } from "../runs.js";
import { addressOf, embedName } from "./addresses.js";
import { type Block, type Span, Style } from "./blocks/block.js";
import { isCellValue } from "./blocks/labels.js";
import { lowered, raised } from "./blocks/shifted.js";
import { collapse } from "./dom/parse.js";
import { attribute, type Element } from "./dom/tree.js";
import { layOut } from "./markdown/grid.js";
import { groupRows } from "./markdown/writer.js";
import { type Guidance, type PageOptions, readPage, writePage } from "./page.js";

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

/** Plain text has no styles, so those that change the meaning become marks. */
function plainOf(spans: readonly Span[]): string {
  const textOf = ({ kind, text, element }: Span): string => {
    if (kind === "embed") return embedName(element);
    return kind === "image" && isCellValue(element) ? collapse(attribute(element, "alt")) : text;
  };
  return runsOf(spans, ({ style }) => style & (Style.raised | Style.lowered | Style.struck))
    .map((run) => {
      const [{ style }] = run;
      const level = run.map(textOf).join("");
      const text = style & Style.raised ? raised(level) : style & Style.lowered ? lowered(level) : level;
      return style & Style.struck ? text.replace(/\S(?:.*\S)?/s, "~~$&~~") : text;
    })
    .join("");
}

const linkOf = ({ kind, link, element }: Span): Element | undefined => (kind === "embed" ? element : link);

/** A page's main content as plain text, with ` [n]` after each link. */
export function extractLinkedText(html: string, options: PageOptions = {}): LinkedText & Guidance {
  const page = readPage(html, options);
  const links = new Map<Element, PageLink>();

  function writeRun(run: readonly [Span, ...Span[]]): string {
    const text = plainOf(run);
    const element = linkOf(run[0]);
    const url = element && addressOf(element, page.base);
    if (!url && run[0].kind === "embed") return "";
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

  const writeSpans = (spans: readonly Span[]): string => runsOf(spans, linkOf).map(writeRun).join("").trim();

  function writeBlocks(run: readonly [Block, ...Block[]]): string {
    if (run[0].kind === "rule") return "***";
    if (run[0].kind === "code") return run[0].text;
    if (run[0].kind !== "row") return writeSpans(run[0].spans);
    return layOut(run, (spans) => collapse(writeSpans(spans)))
      .map((cells) => cells.join(" | "))
      .join("\n");
  }

  const { text, ...guidance } = writePage(page, (blocks) =>
    groupRows(blocks).map(writeBlocks).filter(Boolean).join("\n\n"),
  );
  return { title: page.title, content: text, links: [...links.values()], ...guidance };
}
