import { runsOf } from "../../runs.js";
import { type Block, lengthOf } from "../blocks/block.js";
import { attribute, commonAncestor, type Element, inherited } from "../dom/tree.js";
import { isClutter } from "./clutter.js";
import { containerFinder, isMostlyLinks } from "./flow.js";

/** A site's template puts more class names than these around its text. */
const MOST_CLASSES = { short: 30, long: 14 };
const SHORT_LENGTH = 4000;

const NOTICE = /©|\ball rights reserved\b/i;

/** Whether the page is a document with little or no template around it, unlike those that the model learnt from. */
export function isPlain(blocks: readonly Block[]): boolean {
  const most = MOST_CLASSES[lengthOf(blocks) < SHORT_LENGTH ? "short" : "long"];
  const seen = new Set<Element>();
  const classes = new Set<string>();
  for (const block of blocks) {
    for (let element: Element | undefined = block.element; element && !seen.has(element); element = element.parent) {
      seen.add(element);
      classes.add(attribute(element, "class"));
    }
    if (classes.size > most) return false;
  }
  return true;
}

function isContent(element: Element): boolean {
  return element.name === "main" || element.name === "article" || attribute(element, "role") === "main";
}

/** The elements around the middle half of the blocks' text. */
function wrappersOf(blocks: readonly Block[]): Set<Element> {
  const total = lengthOf(blocks);
  const elementAt = (share: number): Element | undefined => {
    let length = 0;
    return blocks.find(({ text }) => {
      length += text.length;
      return length >= share * total;
    })?.element;
  };
  const [first, last] = [elementAt(0.25), elementAt(0.75)];
  const wrappers = new Set<Element>();
  for (let around = first && last && commonAncestor(first, last); around; around = around.parent) wrappers.add(around);
  return wrappers;
}

/** The blocks inside `<main>` or `<article>` if these hold most of the text, and else all but menus and notices. */
function documentIn(blocks: readonly Block[], likely: ReadonlySet<Block>): Block[] {
  const inContent = inherited<boolean>((element, outer) => outer || isContent(element));
  if (lengthOf(blocks.filter(({ element }) => inContent(element))) > lengthOf(blocks) / 2) {
    return blocks.filter((block) => likely.has(block) || inContent(block.element));
  }
  const containerOf = containerFinder();
  const belongs = (run: readonly Block[]): boolean =>
    run.some((block) => likely.has(block) || block.kind !== "text") ||
    !(isMostlyLinks(run) || run.some(({ text }) => NOTICE.test(text)));
  return runsOf(blocks, ({ element }) => containerOf(element))
    .filter(belongs)
    .flat();
}

/** Keeps a plain page whole, but for what its markup or its links show to be clutter. */
export function keepPlain(blocks: readonly Block[], likely: ReadonlySet<Block>, title: string): Set<Block> {
  // A form or a `has-sidebar` around the whole content is no clutter.
  const wrappers = wrappersOf([...likely].sort((a, b) => a.offset - b.offset));
  const isWrapper = (element: Element): boolean => wrappers.has(element) && element.name !== "nav";
  const inClutter = inherited<boolean>((element, outer) => outer || (isClutter(element) && !isWrapper(element)));
  const kept = documentIn(
    blocks.filter(({ element }) => !inClutter(element)),
    likely,
  );

  // The page's header may show the document's title, or only the site's name.
  const isTop = ({ owner, text }: Block): boolean => owner.name === "h1" && text !== "";
  const heading = kept.some(isTop) ? undefined : blocks.find((block) => isTop(block) && title.startsWith(block.text));
  return new Set(heading ? [heading, ...kept] : kept);
}
