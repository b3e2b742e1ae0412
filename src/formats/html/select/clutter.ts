// What a page's own markup says is no part of its document.

import { type Block, linkedShare } from "../blocks/block.js";
import { attribute, closest, type Element, HEADINGS, inherited, tagSet } from "../dom/tree.js";

const MENU_TAGS = tagSet("nav search");
const MENU_ROLES = tagSet("navigation search banner contentinfo dialog alertdialog menu menubar");
const PARTS = tagSet("article section blockquote figure");
/** A footer in these names a source. */
const CITED = tagSet("blockquote figure");
const namesOf = (...lists: string[]): RegExp =>
  new RegExp(`(?:^|[^a-z\\d])(?:${lists.join("|")})(?![a-z]|\\d+[a-f])`, "i");
const MENU_NAMES = namesOf(
  "(?:top|sub|side|main)?nav(?:bar|igation|header|footer|path|links?|row)?|menu|(?:bread)?crumbs?|footer|masthead",
  "topbar|toolbar|pagination|pager|skip",
);
const OTHER_NAMES = namesOf(
  "[a-z]*sidebar|cookies?|consent|banner|popup|modal|newsletter|subscribe|signup|ads?|advert|advertisement|promo",
  "sponsored|share|sharing|social|related|recommended|trending|comments|copyright|feedback",
);
const NOTE_NAMES = namesOf("(?:foot|end|side)?notes?|tip|hint|warning|caution|important|callout|admonition|deprecated");

/** An id that is made from a heading or a function's name may well be about cookies or menus. */
function namesIn(element: Element): string {
  const classes = attribute(element, "class");
  const isTitled = /^(?:h\d|section|dt|a|span)$/.test(element.name) || /\bsect(?:ion|\d)/.test(classes);
  return isTitled ? classes : `${classes} ${attribute(element, "id")}`;
}

export function isMain(element: Element): boolean {
  return element.name === "main" || attribute(element, "role") === "main";
}

/** A remark, a warning or a footnote. */
export function isNote(element: Element): boolean {
  const [role, classes] = [attribute(element, "role"), attribute(element, "class")];
  return (role !== "" && NOTE_NAMES.test(role)) || (classes !== "" && NOTE_NAMES.test(classes));
}

export function isContents(element: Element): boolean {
  return /^(?:toc|table-?of-?contents)$/i.test(attribute(element, "id") || attribute(element, "class"));
}

/** Whether a header or footer in it is its own, and not the site's. */
function hasOwnHeader(element: Element): boolean {
  return PARTS.has(element.name) || isMain(element) || attribute(element, "role") === "article";
}

/** Whether its tag or role makes it a menu, or the site's header or footer. */
export function isLandmarkMenu(element: Element): boolean {
  const { name, parent } = element;
  if (MENU_TAGS.has(name) || MENU_ROLES.has(attribute(element, "role"))) return true;
  return (name === "header" || name === "footer") && !!parent && !closest(parent, hasOwnHeader);
}

function isMenu(element: Element): boolean {
  return isLandmarkMenu(element) || (element.attributes.size > 0 && MENU_NAMES.test(namesIn(element)));
}

/** For one page, tells whether anybody would call a block part of its menus. A name alone makes only links into one. */
export function menuFinder(): (block: Block) => boolean {
  const inLandmark = inherited<boolean>((element, outer) => outer || isLandmarkMenu(element));
  const inMenu = inherited<boolean>((element, outer) => outer || isMenu(element));
  return (block) => inLandmark(block.element) || (linkedShare(block) > 0.5 && inMenu(block.element));
}

export function outsideMenus(blocks: readonly Block[]): Block[] {
  const isInMenu = menuFinder();
  return blocks.filter((block) => !isInMenu(block));
}

/** Whether its tag, role or name suggests clutter. Each can mislead, so it takes a second sign to drop the element. */
export function seemsClutter(element: Element): boolean {
  const { name, parent } = element;
  if (!parent || isMain(element)) return false;
  if (isMenu(element) || name === "form" || name === "noscript") return true;
  if (name === "footer") return !closest(parent, (outer) => CITED.has(outer.name)) && !isNote(element);
  if (name === "button") return !HEADINGS.has(parent.name);
  if (name === "aside" || attribute(element, "role") === "complementary") return !isNote(element);
  return element.attributes.size > 0 && OTHER_NAMES.test(namesIn(element));
}

/** A line of links to the next page, the one before, the one above, or its translations. */
export function isPager({ spans }: Block): boolean {
  const isStep = (link: Element | undefined): boolean =>
    !!link && /^(?:next|prev|up|alternate)$/.test(attribute(link, "rel"));
  return spans.some(({ link }) => isStep(link)) && spans.every(({ link, text }) => link || text.length < 24);
}
