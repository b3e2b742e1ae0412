import { plainText } from "../dom/parse.js";
import { attribute, closest, type Element, HEADINGS, tagSet } from "../dom/tree.js";

const TAGS = tagSet("nav search form noscript");
const ROLES = tagSet("navigation search banner contentinfo complementary dialog alertdialog menu menubar");
const NAMES = new RegExp(
  `(?:^|[^a-z])(?:${[
    "nav|navbar|navigation|menu|breadcrumbs?|sidebar|footer|masthead|topbar|toolbar|pagination|pager|skip",
    "cookies?|consent|banner|popup|modal|newsletter|subscribe|signup|ads?|advert|advertisement|promo|sponsored",
    "share|sharing|social|related|recommended|trending|comments|copyright",
  ].join("|")})(?![a-z])`,
  "i",
);
const REMARK = /note|tip|warning|caution|callout|admonition/i;

function isInside(element: Element, tags: RegExp): boolean {
  return closest(element, ({ name }) => tags.test(name)) !== undefined;
}

/** Whether an element's tag, role or name says that it is no part of the document. */
export function isClutter(element: Element): boolean {
  const { name, parent } = element;
  const [role, classes] = [attribute(element, "role"), attribute(element, "class")];
  if (!parent || name === "main") return false;
  if (TAGS.has(name) || ROLES.has(role)) return true;
  if (name === "header") return !isInside(parent, /^(?:main|article|section)$/);
  if (name === "footer") return !isInside(parent, /^(?:blockquote|figure)$/);
  if (name === "aside") return !REMARK.test(`${role} ${classes} ${plainText(element).slice(0, 12)}`);
  if (name === "button") return !HEADINGS.has(parent.name);
  // An id that is made from a heading may well be about cookies or menus.
  const isTitled = /^(?:h\d|section|dt)$/.test(name) || /\bsection\b/.test(classes);
  return NAMES.test(isTitled ? classes : `${classes} ${attribute(element, "id")}`);
}
