import { intern } from "./names.js";

export interface Element {
  readonly name: string;
  readonly attributes: Attributes;
  /** Where its tag stands in the source. */
  readonly offset: number;
  parent: Element | undefined;
  depth: number;
  /** The sum of its looks. */
  looks: number;
  children: Node[];
}

export interface Text {
  readonly name: "#text";
  /** As in the source: character references are not yet decoded. */
  readonly raw: string;
  /** Where it starts in the source. */
  readonly offset: number;
}

export type Node = Element | Text;

/** An element has few attributes, so a list of them is much quicker to make than a Map, and as quick to search. */
export class Attributes {
  /** Each name, then its value. */
  constructor(private readonly list: string[] = []) {}

  get size(): number {
    return this.list.length >> 1;
  }

  /** Where a name is repeated, the first counts. */
  get(name: string): string | undefined {
    const { list } = this;
    for (let at = 0; at < list.length; at += 2) if (list[at] === name) return list[at + 1];
    return undefined;
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  add(name: string, value: string): void {
    this.list.push(name, value);
  }
}

/** Shared by all elements without any, so nothing may be added to it. */
export const NO_ATTRIBUTES = new Attributes();

export function tagSet(names: string): ReadonlySet<string> {
  return new Set(names.split(/\s+/).map(intern));
}

export const HEADINGS = tagSet("h1 h2 h3 h4 h5 h6");

/** Elements that start and end a line of text. */
export const BLOCK_LEVEL = tagSet(`address article aside blockquote body caption center dd details dialog dir div dl dt
  fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr legend li listing main menu nav noscript ol
  p pre search section summary table tbody td tfoot th thead tr ul xmp`);

export function isText(node: Node): node is Text {
  return node.name === "#text";
}

/** The attribute's value, or "" without it. */
export function attribute(element: Element, name: string): string {
  return element.attributes.get(name) ?? "";
}

export function append(parent: Element, child: Node): void {
  // Most elements have one child, and the first push would make room for seventeen.
  if (parent.children.length === 0) parent.children = [child];
  else parent.children.push(child);
}

export function childElements(element: Element): Element[] {
  return element.children.filter((child): child is Element => !isText(child));
}

/** The sibling one `step` away, past any white space. */
export function neighbourOf(siblings: readonly Node[], index: number, step: number): Node | undefined {
  const next = siblings[index + step];
  return next && isText(next) && next.raw.trim() === "" ? siblings[index + 2 * step] : next;
}

/** The first element below `element` that passes the test. */
export function find(element: Element, test: (candidate: Element) => boolean): Element | undefined {
  for (const child of element.children) {
    if (isText(child)) continue;
    const found = test(child) ? child : find(child, test);
    if (found) return found;
  }
  return undefined;
}

export function countNodes(node: Node): number {
  let count = 1;
  if (!isText(node)) for (const child of node.children) count += countNodes(child);
  return count;
}

export function rawText(node: Node): string {
  if (isText(node)) return node.raw;
  let text = "";
  for (const child of node.children) text += rawText(child);
  return text;
}

export function commonAncestor(a: Element, b: Element): Element {
  let [deep, shallow] = [a, b];
  while (deep !== shallow) {
    if (deep.depth < shallow.depth) [deep, shallow] = [shallow, deep];
    deep = deep.parent ?? shallow;
  }
  return deep;
}

/** The element itself or its nearest ancestor that passes the test. */
export function closest(element: Element, test: (candidate: Element) => boolean): Element | undefined {
  let candidate: Element | undefined = element;
  while (candidate && !test(candidate)) candidate = candidate.parent;
  return candidate;
}

/** A property that an element derives from its parent's. Each element's is worked out once. */
export function inherited<T>(derive: (element: Element, outer: T | undefined) => T): (element: Element) => T {
  const known = new Map<Element, T>();
  return function propertyOf(element): T {
    let property = known.get(element);
    if (property !== undefined) return property;
    property = derive(element, element.parent && propertyOf(element.parent));
    known.set(element, property);
    return property;
  };
}

/** Where the first text in a node stands in the source. */
export function startOf(node: Node): number | undefined {
  if (isText(node)) {
    const start = node.raw.search(/\S/);
    return start < 0 ? undefined : node.offset + start;
  }
  for (const child of node.children) {
    const start = startOf(child);
    if (start !== undefined) return start;
  }
  return undefined;
}
