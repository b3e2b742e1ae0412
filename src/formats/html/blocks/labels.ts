// Words that stand for what is only drawn: the names of icons, and text that is clipped for screen readers.

import { collapse, plainText } from "../dom/parse.js";
import { attribute, closest, type Element, find, isText, type Node, neighbourOf } from "../dom/tree.js";
import { isClipped, isHidden, isNeverText, isUnspoken } from "../dom/visibility.js";

const ICON_CLASS = /icon|(?:^|\s)(?:fa[bsr]?|bi|mdi|lucide)[\s-]/i;
const MOST_IN_A_VALUE = 24;
const MARKS: readonly [mark: string, name: RegExp][] = [
  ["✗", /[\s_-](?:times|xmark|cross|close|x)(?![a-z])/i],
  ["✓", /(?:^|[\s_-])(?:check|checkmark|tick)(?![a-z])/i],
];

/** Whether an element holds any text that a sighted reader and a screen reader both get. */
export function hasPlainText(node: Node): boolean {
  if (isText(node)) return /\S/.test(node.raw);
  return !isNeverText(node) && !isHidden(node) && node.children.some(hasPlainText);
}

/** Whether a picture is all that its cell says. */
export function isCellValue(image: Element): boolean {
  const cell = closest(image, ({ name }) => name === "td" || name === "th");
  return cell !== undefined && cell.children.length <= MOST_IN_A_VALUE && !hasPlainText(cell);
}

/** The name of a drawing or of a font's icon, or "". */
export function iconLabel(element: Element): string {
  if (element.attributes.size === 0) return "";
  const isPicture = attribute(element, "role") === "img";
  const label = attribute(element, "aria-label");
  if (element.name === "svg") return collapse(label) || (isPicture ? titleOf(element) : "");
  const name = label || attribute(element, "title");
  const isIcon = name !== "" && (isPicture || (element.name !== "a" && ICON_CLASS.test(attribute(element, "class"))));
  return isIcon && !hasPlainText(element) ? collapse(name) : "";
}

function titleOf(drawing: Element): string {
  const title = find(drawing, ({ name }) => name === "title");
  return title ? plainText(title) : "";
}

/** Whatever says what a cell or a link without plain text means, or "". */
export function anyLabel(holder: Element): string {
  const readers: ((element: Element) => string)[] = [
    (element) => (isClipped(element) ? plainText(element) : ""),
    (element) => attribute(element, "aria-label") || (element.name === "svg" ? titleOf(element) : ""),
    (element) => attribute(element, "alt") || attribute(element, "title"),
    (element) => (isUnspoken(element) && element.name !== "svg" ? plainText(element).replace(/\p{Co}/gu, "") : ""),
    (element) => MARKS.find(([, name]) => name.test(attribute(element, "class")))?.[0] ?? "",
  ];
  for (const read of readers) {
    const labelled = read(holder) ? holder : find(holder, (element) => read(element) !== "");
    if (labelled) return collapse(read(labelled));
  }
  return "";
}

/** Whether clipped text says what the element beside it only shows. Other clipped text is an aside to the listener. */
export function standsIn(siblings: readonly Node[], index: number): boolean {
  return [-1, 1].some((step) => {
    const neighbour = neighbourOf(siblings, index, step);
    if (!neighbour || isText(neighbour)) return false;
    if (isUnspoken(neighbour)) return true;
    const isIcon = neighbour.name === "svg" || ICON_CLASS.test(attribute(neighbour, "class"));
    return isIcon && !hasPlainText(neighbour) && iconLabel(neighbour) === "";
  });
}
