import { type Block, lengthOf, linkedShare } from "../blocks/block.js";
import { runsOf } from "../runs.js";
import { attribute, closest, type Element, inherited, tagSet } from "../tree.js";

/** A site's template puts far more class names than this around its text. */
const MOST_CLASSES = 30;

const FRAME = tagSet("nav search button");
const FRAME_ROLES = tagSet("navigation search banner contentinfo complementary dialog alertdialog menu menubar");
/** These are the page's frame, unless they stand inside its content. */
const MARGINS = tagSet("header footer aside form noscript");
const FRAME_NAMES = new RegExp(
  `(?:^|[^a-z])(?:${[
    "nav|navbar|navigation|menu|breadcrumbs?|sidebar|footer|masthead|topbar|toolbar|pagination|pager|skip",
    "cookies?|consent|banner|popup|modal|newsletter|subscribe|signup|ads?|advert|advertisement|promo|sponsored",
    "share|sharing|social|related|recommended|trending|comments|copyright",
  ].join("|")})(?![a-z])`,
  "i",
);
/** What a document is written in, as opposed to what a page is laid out with. */
const PROSE = tagSet(`p h1 h2 h3 h4 h5 h6 hr ul ol li dl dt dd blockquote pre code table caption thead tbody tfoot tr
  td th figure figcaption details summary a span b strong i em small`);
const NOTICE = /©|\ball rights reserved\b/i;

/** Whether the page is a document with little or no template around it, unlike those that the model learnt from. */
export function isPlain(blocks: readonly Block[]): boolean {
  const seen = new Set<Element>();
  const classes = new Set<string>();
  for (const block of blocks) {
    for (let element: Element | undefined = block.element; element && !seen.has(element); element = element.parent) {
      seen.add(element);
      classes.add(attribute(element, "class"));
    }
    if (classes.size > MOST_CLASSES) return false;
  }
  return true;
}

function isContent(element: Element): boolean {
  return element.name === "main" || element.name === "article" || attribute(element, "role") === "main";
}

function isFrame(element: Element): boolean {
  const { name, parent } = element;
  if (!parent || name === "main") return false;
  if (FRAME.has(name) || FRAME_ROLES.has(attribute(element, "role"))) return true;
  if (MARGINS.has(name)) {
    if (name === "form" || name === "noscript") return true;
    if (name === "aside" && /note|tip|warning|caution|callout|admonition/.test(attribute(element, "class")))
      return false;
    const owners = name === "header" ? /^(?:main|article|section)$/ : /^(?:blockquote|figure)$/;
    return !closest(parent, (outer) => owners.test(outer.name));
  }
  // A section's or heading's id is made from its title, which may be about cookies or menus.
  const isTitled = /^(?:h\d|section|dt|dl)$/.test(name) || /\bsection\b/.test(attribute(element, "class"));
  return FRAME_NAMES.test(`${attribute(element, "class")} ${isTitled ? "" : attribute(element, "id")}`);
}

/** The elements that hold more than half of the blocks' text. */
function holdersOf(blocks: readonly Block[]): Set<Element> {
  const lengths = new Map<Element, number>();
  for (const block of blocks) {
    for (let element: Element | undefined = block.element; element; element = element.parent) {
      lengths.set(element, (lengths.get(element) ?? 0) + block.text.length);
    }
  }
  const half = lengthOf(blocks) / 2;
  return new Set([...lengths].filter(([, length]) => length > half).map(([element]) => element));
}

/** Keeps a plain page whole, but for what its markup or its links show to be the frame around the document. */
export function keepPlain(blocks: readonly Block[], likely: ReadonlySet<Block>): Set<Block> {
  const holders = holdersOf([...likely]);
  const isWrapper = (element: Element): boolean => holders.has(element) && element.name !== "nav";
  const inFrame = inherited<boolean>((element, outer) => outer || (isFrame(element) && !isWrapper(element)));
  const inContent = inherited<boolean>((element, outer) => outer || isContent(element));
  const containerOf = inherited<Element>((element, outer) => (outer && PROSE.has(element.name) ? outer : element));

  const unframed = blocks.filter(({ element }) => !inFrame(element));
  const marked = unframed.filter(({ element }) => inContent(element));
  if (lengthOf(marked) > lengthOf(unframed) / 2) {
    const isTitle = (block: Block): boolean => block.owner.name === "h1" && linkedShare(block) === 0;
    const title = marked.some(isTitle) ? undefined : unframed.findLast(isTitle);
    return new Set(unframed.filter((block) => likely.has(block) || inContent(block.element) || block === title));
  }

  const isDocument = (run: readonly Block[]): boolean =>
    run.some((block) => likely.has(block) || block.kind !== "text") ||
    (run.reduce((length, block) => length + linkedShare(block) * block.text.length, 0) <= lengthOf(run) / 2 &&
      !run.some(({ text }) => NOTICE.test(text)));
  return new Set(
    runsOf(unframed, ({ element }) => containerOf(element))
      .filter(isDocument)
      .flat(),
  );
}
