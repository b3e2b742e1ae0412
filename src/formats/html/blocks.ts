import { codeOf, isCodeBlock, languageOf } from "./code.js";
import { collapse, decode, plainText } from "./parse.js";
import { isDataTable } from "./tables.js";
import {
  attribute,
  BLOCK_LEVEL,
  closest,
  commonAncestor,
  type Element,
  find,
  HEADINGS,
  isText,
  type Node,
  tagSet,
} from "./tree.js";
import { isHidden, isNeverText } from "./visibility.js";

export const Style = { strong: 1, emphasis: 2, struck: 4, code: 8 } as const;

export interface Span {
  /** A `cell` starts the next cell of a row. */
  readonly kind: "text" | "break" | "image" | "cell";
  text: string;
  /** The sum of its styles. */
  readonly style: number;
  readonly link: Element | undefined;
  readonly element: Element;
}

/** A quote or a list item around a block. */
export interface Frame {
  /** Absent for a quote. */
  readonly list?: Element;
  /** Absent unless the list is ordered. */
  readonly number?: number;
}

/** A paragraph's worth of the page: the unit that is kept or dropped. */
export interface Block {
  readonly kind: "text" | "heading" | "code" | "row" | "rule";
  /** The innermost element that holds all its text. */
  readonly element: Element;
  /** The heading or table that gives it its kind, or else the nearest block-level element. */
  readonly owner: Element;
  /** Outermost first. */
  readonly frames: readonly Frame[];
  readonly spans: readonly Span[];
  /** Empty for a rule, or for pictures alone. */
  readonly text: string;
  readonly language: string;
  /** Where its text starts in the source. */
  readonly offset: number;
}

/** What an element's content inherits from the elements around it. */
interface Context {
  readonly kind: "text" | "heading" | "row";
  readonly owner: Element;
  readonly frames: readonly Frame[];
  readonly style: number;
  readonly link: Element | undefined;
  /** The data table whose rows come next. */
  readonly table: Element | undefined;
  readonly list: List | undefined;
}

interface List {
  readonly element: Element;
  next: number;
  lastItem?: Frame;
}

/** Deeper lists and quotes stay at this level, since each level indents every line inside it. */
const MAX_FRAMES = 16;
const LISTS = tagSet("ul ol menu dir");
/** Inline elements that stand apart from their neighbours even without a space in the source. */
const SET_APART = tagSet("button label time option");
const STYLES = new Map<string, number>([
  ...["b", "strong"].map((name) => [name, Style.strong] as const),
  ...["i", "em"].map((name) => [name, Style.emphasis] as const),
  ...["s", "del", "strike"].map((name) => [name, Style.struck] as const),
  ...["code", "kbd", "samp", "tt"].map((name) => [name, Style.code] as const),
]);

export function lengthOf(blocks: readonly Block[]): number {
  return blocks.reduce((length, { text }) => length + text.length, 0);
}

/** Cuts a page into blocks, in reading order. */
export function readBlocks(root: Element, { withHidden = false } = {}): Block[] {
  const reader = new BlockReader(withHidden);
  const context: Context = {
    kind: "text",
    owner: root,
    frames: [],
    style: 0,
    link: undefined,
    table: undefined,
    list: undefined,
  };
  reader.readChildren(root, context);
  reader.endBlock(context);
  return reader.blocks;
}

class BlockReader {
  readonly blocks: Block[] = [];
  private spans: Span[] = [];
  private holder: Element | undefined;
  private offset = 0;
  private spaceIsDue = false;

  constructor(private readonly withHidden: boolean) {}

  readChildren(element: Element, context: Context): void {
    for (const child of element.children) {
      if (!isText(child)) this.readElement(child, context);
      else if (!/\S/.test(child.raw)) this.spaceIsDue = true;
      else {
        if (!this.holder) this.offset = child.offset + child.raw.search(/\S/);
        this.addText(decode(child.raw), element, context);
      }
    }
  }

  endBlock({ kind, owner, frames }: Context): void {
    this.spaceIsDue = false;
    if (this.spans.length === 0) return;
    const { spans, holder, offset } = this;
    this.spans = [];
    this.holder = undefined;
    if (spans.at(-1)?.kind === "break") spans.pop();
    let text = "";
    for (const span of spans) text += span.text;
    if (!holder && !spans.some((span) => span.kind === "image" || span.kind === "cell")) return;
    this.blocks.push({ kind, element: holder ?? owner, owner, frames, spans, text: text.trim(), language: "", offset });
  }

  private readElement(element: Element, context: Context): void {
    const { name } = element;
    if (isNeverText(element)) return;
    if (!this.withHidden && isHidden(element)) {
      // Pages that draw a formula as a picture keep its source in a hidden element.
      const formula = /mathml/.test(attribute(element, "class")) && find(element, (inner) => inner.name === "math");
      if (formula) this.addFormula(formula, context);
    } else if (name === "br") this.addBreak(element, context, true);
    else if (name === "img") this.add("image", "", element, context);
    else if (name === "math") this.addFormula(element, context);
    else if (isCodeBlock(element)) this.addCode(element, context);
    else if (!BLOCK_LEVEL.has(name)) this.readInline(element, context);
    else if (context.kind === "row") this.readInRow(element, context);
    else {
      this.endBlock(context);
      if (name === "hr") this.addWhole("rule", "", element, context);
      const inner = enter(element, context);
      this.readChildren(element, inner);
      this.endBlock(inner);
    }
  }

  private readInline(element: Element, context: Context): void {
    const style = STYLES.get(element.name);
    const isLink = element.name === "a" && element.attributes.has("href");
    if (isLink && isPermalink(element)) return;
    const apart = SET_APART.has(element.name);
    if (apart || (isLink && this.spans.at(-1)?.link)) this.spaceIsDue = true;
    if (style) this.readChildren(element, { ...context, style: context.style | style });
    else this.readChildren(element, isLink ? { ...context, link: element } : context);
    if (apart) this.spaceIsDue = true;
  }

  /** A row is one block, so what would be blocks inside its cells become lines. */
  private readInRow(element: Element, context: Context): void {
    const isCell = element.name === "td" || element.name === "th";
    if (isCell && closest(element, ({ name }) => name === "table") === context.owner) {
      if (this.spans.at(-1)?.kind === "break") this.spans.pop();
      this.spaceIsDue = false;
      this.add("cell", " ", element, context);
    } else if (isCell) this.spaceIsDue = true;
    else this.addBreak(element, context);
    this.readChildren(element, context);
    if (!isCell) this.addBreak(element, context);
  }

  private add(kind: Span["kind"], text: string, element: Element, { style, link }: Context): void {
    const last = this.spans.at(-1);
    if (this.spaceIsDue && last && (last.kind === "text" || last.kind === "image") && kind !== "break") {
      // The space belongs to what both sides share.
      const shared = last.link === link ? link : undefined;
      this.push({ kind: "text", text: " ", style: last.style & style, link: shared, element });
    }
    this.spaceIsDue = false;
    this.push({ kind, text, style, link, element });
  }

  private push(span: Span): void {
    const last = this.spans.at(-1);
    const continues =
      last?.kind === "text" && span.kind === "text" && last.style === span.style && last.link === span.link;
    if (continues) last.text += span.text;
    else this.spans.push(span);
  }

  private addText(source: string, element: Element, context: Context): void {
    const spaced = source.replace(/[\u00ad\u200b\ufeff\0]/g, "").replace(/\s{2,}|[^\S ]/g, " ");
    const text = spaced.trim();
    if (spaced.startsWith(" ")) this.spaceIsDue = true;
    if (text === "") return;
    this.add("text", text, element, context);
    this.holder = this.holder ? commonAncestor(this.holder, element) : element;
    this.spaceIsDue = spaced.endsWith(" ");
  }

  private addBreak(element: Element, context: Context, mayEndParagraph = false): void {
    const last = this.spans.at(-1)?.kind;
    if (last === "text" || last === "image") this.add("break", "\n", element, context);
    else if (last === "break" && mayEndParagraph && context.kind === "text") this.endBlock(context);
  }

  private addFormula(math: Element, context: Context): void {
    const source = find(math, (inner) => attribute(inner, "encoding") === "application/x-tex");
    const tex = source ? plainText(source) : collapse(attribute(math, "alttext"));
    if (tex) this.addText(tex, math, { ...context, style: context.style | Style.code });
    else this.readChildren(math, context);
  }

  private addCode(element: Element, context: Context): void {
    const code = codeOf(element);
    if (code.trim() === "") return;
    if (context.kind !== "row") {
      this.endBlock(context);
      this.addWhole("code", code, element, context);
      return;
    }
    for (const line of code.split("\n")) {
      this.addBreak(element, context);
      if (line.trim() !== "") this.add("text", line, element, { ...context, style: Style.code });
    }
    this.addBreak(element, context);
    this.holder = this.holder ? commonAncestor(this.holder, element) : element;
  }

  private addWhole(kind: "code" | "rule", text: string, element: Element, { frames }: Context): void {
    const language = kind === "code" ? languageOf(element) : "";
    const offset = startOf(element) ?? this.offset;
    this.blocks.push({ kind, element, owner: element, frames, spans: [], text, language, offset });
  }
}

/** The context inside a block-level element. */
function enter(element: Element, outer: Context): Context {
  const { name } = element;
  if (HEADINGS.has(name)) return { ...outer, kind: "heading", owner: element };
  if (name === "tr" && outer.table) return { ...outer, kind: "row", owner: outer.table };
  const context: Context =
    outer.kind === "heading" && name !== "p" ? outer : { ...outer, kind: "text", owner: element };
  const framed = (frame: Frame | undefined): readonly Frame[] =>
    frame && outer.frames.length < MAX_FRAMES ? [...outer.frames, frame] : outer.frames;

  if (name === "table") return { ...context, table: isDataTable(element) ? element : undefined };
  if (name === "blockquote") return { ...context, frames: framed({}) };
  if (LISTS.has(name)) {
    // A list placed straight inside another belongs to the item before it.
    const item = outer.list?.element === element.parent ? outer.list?.lastItem : undefined;
    return { ...context, frames: framed(item), list: { element, next: firstNumber(element) } };
  }
  if (name === "li") return { ...context, frames: framed(nextItem(element, outer.list)), list: undefined };
  return context;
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

/** The ¶ or # that documentation puts beside each heading. */
function isPermalink(link: Element): boolean {
  return attribute(link, "href").includes("#") && /^(?:[¶#§]|🔗|\p{Co})$/u.test(plainText(link));
}

function startOf(node: Node): number | undefined {
  if (isText(node)) return /\S/.test(node.raw) ? node.offset + node.raw.search(/\S/) : undefined;
  for (const child of node.children) {
    const start = startOf(child);
    if (start !== undefined) return start;
  }
  return undefined;
}
