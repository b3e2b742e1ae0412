import { type Attributes, append, BLOCK_LEVEL, type Element, HEADINGS, NO_ATTRIBUTES, tagSet } from "./tree.js";

/** Deeper markup continues at half this depth, so every walk of the tree may recurse. */
export const MAX_DEPTH = 256;
/** How many elements a misplaced end tag such as `</b>` may cut through. */
const MAX_REOPENED = 8;

const VOID = tagSet("area base basefont br col embed frame hr img input keygen link meta param source track wbr");
/** XHTML may write these as `<script/>`, which must not turn the rest of the page into their content. */
export const RAW_TEXT = tagSet("iframe noembed noframes script style textarea title xmp");
const FORMATTING = tagSet("a b big code em font i nobr s small strike strong tt u");
const TABLE_PARTS = tagSet("table caption colgroup thead tbody tfoot tr td th");
const LEAVES_SVG = tagSet("blockquote div dl h1 h2 h3 h4 h5 h6 li ol p pre span table ul");

/** What stops the search for an element to close. */
const TABLE_SCOPE = ["table", "template"];
const SCOPE = [...TABLE_SCOPE, "td", "th", "caption", "object"];
const BUTTON_SCOPE = [...SCOPE, "button"];
const LIST_SCOPE = [...SCOPE, "ul", "ol", "menu"];
const DEFINITION_SCOPE = [...SCOPE, "dl"];

const CELLS = ["td", "th", "caption", "colgroup"];
const ROWS = [...CELLS, "tr"];
const SECTIONS = [...ROWS, "thead", "tbody", "tfoot"];

/** For a start tag, the open elements that it ends, and the scope in which it does. */
const IMPLIED_ENDS = new Map<string, [ended: string[], scope: string[]]>([
  ["li", [["li"], LIST_SCOPE]],
  ["dd", [["dd", "dt"], DEFINITION_SCOPE]],
  ["dt", [["dd", "dt"], DEFINITION_SCOPE]],
  ["td", [CELLS, TABLE_SCOPE]],
  ["th", [CELLS, TABLE_SCOPE]],
  ["tr", [ROWS, TABLE_SCOPE]],
  ["thead", [SECTIONS, TABLE_SCOPE]],
  ["tbody", [SECTIONS, TABLE_SCOPE]],
  ["tfoot", [SECTIONS, TABLE_SCOPE]],
  ["button", [["button"], SCOPE]],
  ["option", [["option"], SCOPE]],
  ["rt", [["rt", "rp"], ["ruby"]]],
  ["rp", [["rt", "rp"], ["ruby"]]],
]);

interface Entry {
  readonly element: Element;
  /** Where its children go: the element itself, unless it lay too deep. */
  target: Element;
  /** The stack position of the nearest block-level element, this one included. */
  readonly block: number;
  /** The stack positions of the open elements with its name. */
  readonly namesakes: number[];
}

/** Nests tags much as a browser does, in constant time for each. */
export class Nesting {
  readonly root: Element = {
    name: "body",
    attributes: NO_ATTRIBUTES,
    offset: 0,
    parent: undefined,
    depth: 0,
    looks: 0,
    children: [],
  };
  private readonly stack: Entry[] = [];
  private readonly positions = new Map<string, number[]>();

  get current(): Element {
    return this.stack.at(-1)?.target ?? this.root;
  }

  /** Inside SVG or MathML, where `<tag/>` closes itself. */
  get foreign(): boolean {
    const start = Math.max(this.nearest("svg"), this.nearest("math"));
    return start >= 0 && start > this.nearest("foreignobject");
  }

  isOpen(name: string): boolean {
    return this.nearest(name) >= 0;
  }

  open(name: string, attributes: Attributes, offset: number, selfClosing = false): Element {
    this.endImplied(name);
    if (this.current.depth >= MAX_DEPTH) this.fold();
    const parent = this.current;
    const element: Element = { name, attributes, offset, parent, depth: parent.depth + 1, looks: 0, children: [] };
    append(parent, element);
    if (VOID.has(name)) return element;

    const position = this.stack.length;
    const block = BLOCK_LEVEL.has(name) ? position : (this.stack.at(-1)?.block ?? -1);
    const namesakes = this.positions.get(name) ?? [];
    if (namesakes.push(position) === 1) this.positions.set(name, namesakes);
    this.stack.push({ element, target: element, block, namesakes });
    if (selfClosing && (this.foreign || RAW_TEXT.has(name))) this.popTo(position);
    return element;
  }

  close(name: string): void {
    const isInnermost = this.stack.at(-1)?.element.name === name;
    const position = isInnermost ? this.stack.length - 1 : this.nearestOf(HEADINGS.has(name) ? [...HEADINGS] : [name]);
    if (position < 0) return;
    if (position === this.stack.length - 1 || name === "template") this.popTo(position);
    else if (position < this.nearestOf(TABLE_PARTS.has(name) ? TABLE_SCOPE : name === "li" ? LIST_SCOPE : SCOPE))
      return;
    else if (BLOCK_LEVEL.has(name) || name === "svg" || position > (this.stack.at(-1)?.block ?? -1))
      this.popTo(position);
    else if (name === "button" || name === "select" || name.includes("-")) this.popTo(position);
    else if (FORMATTING.has(name) && this.stack.length - position <= MAX_REOPENED) this.cutThrough(position);
  }

  private endImplied(name: string): void {
    if (this.isOpen("svg") && LEAVES_SVG.has(name) && this.foreign) this.popTo(this.nearest("svg"));
    if (name === "a") this.close("a");
    if (BLOCK_LEVEL.has(name) && name !== "noscript") this.endWithin("p", BUTTON_SCOPE);
    if (HEADINGS.has(name) && HEADINGS.has(this.current.name)) this.popTo(this.stack.length - 1);
    const implied = IMPLIED_ENDS.get(name);
    if (implied) for (const ended of implied[0]) this.endWithin(ended, implied[1]);
  }

  private endWithin(name: string, scope: string[]): void {
    const position = this.nearest(name);
    if (position >= 0 && position > this.nearestOf(scope)) this.popTo(position);
  }

  /** Ends a formatting element, and lets the blocks that were opened inside it go on. */
  private cutThrough(position: number): void {
    const blocks = this.stack.slice(position).filter(({ element }) => BLOCK_LEVEL.has(element.name));
    this.popTo(position);
    for (const { element } of blocks) this.open(element.name, element.attributes, element.offset);
  }

  private fold(): void {
    const kept = this.stack.findLastIndex(({ target }) => target.depth <= MAX_DEPTH / 2);
    const target = this.stack[kept]?.target ?? this.root;
    for (const entry of this.stack.slice(kept + 1)) entry.target = target;
  }

  private popTo(position: number): void {
    while (this.stack.length > position) this.stack.pop()?.namesakes.pop();
  }

  private nearest(name: string): number {
    return this.positions.get(name)?.at(-1) ?? -1;
  }

  private nearestOf(names: readonly string[]): number {
    let nearest = -1;
    for (const name of names) nearest = Math.max(nearest, this.nearest(name));
    return nearest;
  }
}
