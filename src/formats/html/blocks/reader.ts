import { Look } from "../dom/looks.js";
import { decode, plainText } from "../dom/parse.js";
import {
  attribute,
  BLOCK_LEVEL,
  closest,
  countNodes,
  type Element,
  find,
  isText,
  type Node,
  rawText,
  startOf,
  type Text,
  tagSet,
} from "../dom/tree.js";
import { isClipped, isHidden, isNeverText } from "../dom/visibility.js";
import { type Block, Style } from "./block.js";
import { codeOf, isCodeBlock, languageOf } from "./code.js";
import { type Context, enter, pageContext } from "./context.js";
import { Draft } from "./draft.js";
import { formulaOf } from "./formulas.js";
import { anyLabel, hasPlainText, iconLabel, standsIn } from "./labels.js";

/** A link around more nodes than this was left unclosed, and its address would be repeated in every block. */
const LARGEST_LINK = 300;
/** Inline elements that stand apart from their neighbours even without a space in the source. */
const SET_APART = tagSet("button label time option");
const STYLES = new Map<string, number>([
  ...["b", "strong"].map((name) => [name, Style.strong] as const),
  ...["i", "em"].map((name) => [name, Style.emphasis] as const),
  ...["s", "del", "strike"].map((name) => [name, Style.struck] as const),
  ...["code", "kbd", "samp", "tt"].map((name) => [name, Style.code] as const),
  ["sup", Style.raised],
  ["sub", Style.lowered],
]);
const STYLED_LOOKS = [
  [Look.struck, Style.struck],
  [Look.raised, Style.raised],
  [Look.lowered, Style.lowered],
] as const;
const SHIFTED = Style.raised | Style.lowered;
const EMBEDS = tagSet("iframe frame embed object");

/** Cuts a page into blocks, in reading order. */
export function readBlocks(root: Element, { withHidden = false } = {}): Block[] {
  const reader = new BlockReader(withHidden);
  reader.readBlock(root, pageContext(root));
  return reader.blocks;
}

class BlockReader {
  readonly blocks: Block[] = [];
  private draft = new Draft();

  constructor(private readonly withHidden: boolean) {}

  readBlock(element: Element, outer: Context): void {
    this.endBlock(outer);
    if (element.name === "hr") this.addWhole("rule", "", element, outer);
    const inner = enter(element, outer);
    this.readChildren(element, inner);
    this.endBlock(inner);
  }

  private endBlock(context: Context): void {
    if (!this.draft.last) return;
    const block = this.draft.finish(context);
    if (block) this.blocks.push(block);
    this.draft = new Draft();
  }

  private readChildren(element: Element, context: Context): void {
    const { children } = element;
    for (let index = 0; index < children.length; index++) {
      const child = children[index] as Node;
      if (isText(child)) {
        if (context.keepsLines) this.readLines(child, element, context);
        else this.readText(child, element, context);
      } else if (child.looks && isClipped(child) && !this.withHidden) {
        if (!context.link && standsIn(children, index)) this.draft.addLabel(plainText(child), child, context);
      } else {
        if (index > 0 && areFields(children[index - 1] as Node, child)) this.draft.addSpace();
        this.readElement(child, child.looks ? withLooks(context, child) : context);
      }
    }
  }

  private readText({ raw, offset }: Text, element: Element, context: Context): void {
    const start = raw.search(/\S/);
    if (start < 0) this.draft.addSpace();
    else {
      this.draft.mark(offset + start);
      this.draft.addText(decode(raw), element, context);
    }
  }

  private readLines({ raw, offset }: Text, element: Element, context: Context): void {
    let start = offset;
    for (const line of raw.split("\n")) {
      if (start > offset) this.readBreak(element, context);
      if (line !== "") this.readText({ name: "#text", raw: line, offset: start }, element, context);
      start += line.length + 1;
    }
  }

  private readElement(element: Element, context: Context): void {
    const { name } = element;
    const formula = formulaOf(element);
    if (formula !== undefined) this.readFormula(formula, element, context);
    else if (!this.withHidden && isHidden(element)) return;
    else if (EMBEDS.has(name)) this.readEmbed(element, context);
    else if (iconLabel(element) !== "") this.readIcon(element, context);
    else if (isNeverText(element)) return;
    else if (name === "br") this.readBreak(element, context);
    else if (name === "img") this.draft.add("image", "", element, context);
    else if (name === "input") this.readInput(element, context);
    else if (name === "rt") this.readBetween("(", ")", element, context);
    else if (name === "q") this.readQuotation(element, context);
    else if (isCodeBlock(element)) this.readCode(element, context);
    else if (!BLOCK_LEVEL.has(name)) this.readInline(element, context);
    else if (context.kind === "row") this.readInRow(element, context);
    else this.readBlock(element, context);
  }

  private readInline(element: Element, context: Context): void {
    const style = STYLES.get(element.name) ?? 0;
    const isLink = element.name === "a" && element.attributes.has("href") && countNodes(element) <= LARGEST_LINK;
    if (isLink ? isPermalink(element) : isCopyButton(element)) return;
    const apart = SET_APART.has(element.name);
    if (apart || (isLink && this.draft.last?.link)) this.draft.addSpace();
    if (isLink) this.readLink(element, { ...context, link: element });
    else if (style & SHIFTED && context.style & SHIFTED && !(element.looks & (Look.raised | Look.lowered)))
      this.readBetween(style === Style.raised ? "^(" : "_(", ")", element, context);
    else this.readChildren(element, style ? { ...context, style: context.style | style } : context);
    if (apart) this.draft.addSpace();
  }

  private readBetween(open: string, close: string, element: Element, context: Context): void {
    if (!hasPlainText(element)) return;
    this.draft.addText(open, element, context);
    this.readChildren(element, context);
    this.draft.addText(close, element, context);
  }

  /** Browsers add the marks, unless a style sheet stops them because the text has its own. */
  private readQuotation(element: Element, context: Context): void {
    if (/^["'\p{Pi}\p{Pf}„「]/u.test(plainText(element))) this.readChildren(element, context);
    else this.readBetween("“", "”", element, context);
  }

  private readLink(link: Element, context: Context): void {
    if (this.withHidden || hasPlainText(link) || find(link, ({ name }) => name === "img"))
      this.readChildren(link, context);
    else if (!attribute(link, "href").startsWith("#") && context.kind !== "heading")
      this.draft.addLabel(anyLabel(link), link, context);
    // An editor may leave a link around nothing but the space between two words.
    if (link.children.length === 1 && rawText(link) === " ") this.draft.addSpace();
  }

  /** Beside a link's or a button's own words, an icon is an ornament. */
  private readIcon(icon: Element, context: Context): void {
    if (!context.link && icon.parent?.name !== "button") this.draft.addLabel(iconLabel(icon), icon, context);
  }

  /** Frames of a pixel or less only count visitors. */
  private readEmbed(element: Element, context: Context): void {
    if (["width", "height"].some((side) => /^[01](?:px)?$/.test(attribute(element, side)))) return;
    this.draft.addSpace();
    this.draft.add("embed", "", element, context);
    this.draft.addSpace();
  }

  /** A row is one block, so what would be blocks inside its cells become lines. */
  private readInRow(element: Element, context: Context): void {
    const isCell = element.name === "td" || element.name === "th";
    if (!isCell) this.draft.addBreak(element, context);
    else if (closest(element, ({ name }) => name === "table") === context.owner) this.draft.addCell(element, context);
    else this.draft.addSpace();
    const before = this.draft.last;
    this.readChildren(element, context);
    if (!isCell) this.draft.addBreak(element, context);
    else if (before?.kind === "cell" && this.draft.last === before)
      this.draft.addLabel(anyLabel(element), element, context);
  }

  /** Two breaks in a row end a paragraph. */
  private readBreak(element: Element, context: Context): void {
    if (this.draft.last?.kind === "break" && context.kind === "text") this.endBlock(context);
    else this.draft.addBreak(element, context);
  }

  private readInput(input: Element, context: Context): void {
    const startsTask = attribute(input, "type") === "checkbox" && context.frames.at(-1)?.list && !this.draft.last;
    if (startsTask) this.draft.add("checkbox", "", input, context);
    this.draft.addSpace();
  }

  private readFormula(tex: string, element: Element, context: Context): void {
    this.draft.mark(element.offset);
    this.draft.addText(tex, element, { ...context, style: context.style | Style.code });
  }

  private readCode(element: Element, context: Context): void {
    const code = codeOf(element);
    if (code.trim() === "") return;
    if (context.kind !== "row") {
      this.endBlock(context);
      this.addWhole("code", code, element, context);
      return;
    }
    this.draft.addBreak(element, context);
    for (const line of code.split("\n")) {
      if (line.trim() !== "") this.draft.add("text", line, element, { ...context, style: Style.code });
      this.draft.addBreak(element, context);
    }
  }

  private addWhole(kind: "code" | "rule", text: string, element: Element, { frames }: Context): void {
    const language = kind === "code" ? languageOf(element) : "";
    const offset = startOf(element) ?? 0;
    this.blocks.push({ kind, element, owner: element, frames, spans: [], text, language, offset });
  }
}

function withLooks(context: Context, { looks }: Element): Context {
  const style = STYLED_LOOKS.reduce((sum, [look, given]) => sum | (looks & look ? given : 0), context.style);
  return { ...context, style, keepsLines: context.keepsLines || (looks & Look.keepsLines) !== 0 };
}

/** Whether two elements that touch in the source are set apart by a style sheet, as a label and its value are. */
function areFields(left: Node, right: Element): boolean {
  if (isText(left) || !(left.attributes.has("class") || right.attributes.has("class"))) return false;
  const [before, after] = [left.children.at(-1), right.children[0]];
  if (!before || !after || !isText(before) || !isText(after)) return false;
  const seam = before.raw.slice(-2) + after.raw.slice(0, 2);
  return /^(?:.?[a-z\d:.][A-Z$]|[a-z]{2}\d)/.test(seam) && !closest(right, ({ name }) => name === "code");
}

/** The ¶ or # that documentation puts beside each heading. */
function isPermalink(link: Element): boolean {
  return attribute(link, "href").includes("#") && /^(?:[¶#§◆]|🔗|\p{Co})$/u.test(plainText(link));
}

function isCopyButton(element: Element): boolean {
  return element.name === "button" && /^copy\b.{0,24}$/i.test(plainText(element));
}
