import { attribute, type Element, HEADINGS, tagSet } from "../dom/tree.js";
import type { Frame } from "./block.js";
import { isDataTable, isTitleRow } from "./tables.js";

/** What an element's content inherits from the elements around it. */
export interface Context {
  readonly kind: "text" | "heading" | "row";
  readonly owner: Element;
  readonly frames: readonly Frame[];
  readonly style: number;
  /** Whether a line end in the source is one on the screen. */
  readonly keepsLines: boolean;
  readonly link: Element | undefined;
  /** The data table whose rows come next. */
  readonly table: Element | undefined;
  readonly list: List | undefined;
}

interface List {
  readonly element: Element;
  next: number;
  lastItem: Frame | undefined;
}

/** Deeper lists and quotes stay at this level, since each level indents every line inside it. */
const MAX_FRAMES = 16;
const LISTS = tagSet("ul ol menu dir");

export function pageContext(root: Element): Context {
  return {
    kind: "text",
    owner: root,
    frames: [],
    style: 0,
    keepsLines: false,
    link: undefined,
    table: undefined,
    list: undefined,
  };
}

/** The context inside a block-level element. */
export function enter(element: Element, outer: Context): Context {
  const { name } = element;
  if (HEADINGS.has(name)) return { ...outer, kind: "heading", owner: element };
  if (name === "tr" && outer.table && !isTitleRow(element)) return { ...outer, kind: "row", owner: outer.table };
  let { frames, table, list } = outer;
  if (name === "table") table = isDataTable(element) ? element : undefined;
  else if (name === "blockquote") frames = framed(frames, {});
  else if (name === "li") {
    frames = framed(frames, nextItem(element, list));
    list = undefined;
  } else if (LISTS.has(name)) {
    // A list placed straight inside another belongs to the item before it.
    if (list?.lastItem && list.element === element.parent) frames = framed(frames, list.lastItem);
    list = { element, next: firstNumber(element), lastItem: undefined };
  }
  const inHeading = outer.kind === "heading" && name !== "p";
  const { style, keepsLines, link } = outer;
  return {
    kind: inHeading ? "heading" : "text",
    owner: inHeading ? outer.owner : element,
    frames,
    style,
    keepsLines,
    link,
    table,
    list,
  };
}

function framed(frames: readonly Frame[], frame: Frame): readonly Frame[] {
  return frames.length < MAX_FRAMES ? [...frames, frame] : frames;
}

function wholeNumber(element: Element, name: string): number | undefined {
  const value = attribute(element, name).trim();
  return /^\d{1,8}$/.test(value) ? Number(value) : undefined;
}

function firstNumber(list: Element): number {
  const count = list.attributes.has("reversed") ? list.children.filter(({ name }) => name === "li").length : 1;
  return wholeNumber(list, "start") ?? count;
}

function nextItem(item: Element, list: List | undefined): Frame {
  if (!list) return { list: item.parent ?? item };
  const number = wholeNumber(item, "value") ?? list.next;
  list.next = Math.max(0, number + (list.element.attributes.has("reversed") ? -1 : 1));
  list.lastItem = list.element.name === "ol" ? { list: list.element, number } : { list: list.element };
  return list.lastItem;
}
