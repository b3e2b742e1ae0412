import { collapse, decode, plainText } from "../dom/parse.js";
import {
  attribute,
  BLOCK_LEVEL,
  closest,
  countNodes,
  type Element,
  find,
  isText,
  type Node,
  tagSet,
} from "../dom/tree.js";
import { isHidden, isNeverText } from "../dom/visibility.js";
import { type Block, Style } from "./block.js";
import { codeOf, isCodeBlock, languageOf } from "./code.js";
import { type Context, enter, pageContext } from "./context.js";
import { Draft } from "./draft.js";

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
    let previous: Node | undefined;
    for (const child of element.children) {
      if (isText(child)) {
        const start = child.raw.search(/\S/);
        if (start < 0) this.draft.addSpace();
        else {
          this.draft.mark(child.offset + start);
          this.draft.addText(decode(child.raw), element, context);
        }
      } else {
        if (previous && areFields(previous, child)) this.draft.addSpace();
        this.readElement(child, context);
      }
      previous = child;
    }
  }

  private readElement(element: Element, context: Context): void {
    const { name } = element;
    if (isNeverText(element)) return;
    if (!this.withHidden && isHidden(element)) {
      // Pages that draw a formula as a picture keep its source in a hidden element.
      const formula = /mathml/.test(attribute(element, "class")) && find(element, (inner) => inner.name === "math");
      if (formula) this.readFormula(formula, context);
    } else if (name === "br") this.readBreak(element, context);
    else if (name === "img") this.draft.add("image", "", element, context);
    else if (name === "input") this.readInput(element, context);
    else if (name === "math") this.readFormula(element, context);
    else if (isCodeBlock(element)) this.readCode(element, context);
    else if (!BLOCK_LEVEL.has(name)) this.readInline(element, context);
    else if (context.kind === "row") this.readInRow(element, context);
    else this.readBlock(element, context);
  }

  private readInline(element: Element, context: Context): void {
    const style = STYLES.get(element.name);
    const isLink = element.name === "a" && element.attributes.has("href") && countNodes(element) <= LARGEST_LINK;
    if (isLink && isPermalink(element)) return;
    const apart = SET_APART.has(element.name);
    if (apart || (isLink && this.draft.last?.link)) this.draft.addSpace();
    if (style) this.readChildren(element, { ...context, style: context.style | style });
    else this.readChildren(element, isLink ? { ...context, link: element } : context);
    if (apart) this.draft.addSpace();
  }

  /** A row is one block, so what would be blocks inside its cells become lines. */
  private readInRow(element: Element, context: Context): void {
    const isCell = element.name === "td" || element.name === "th";
    if (!isCell) this.draft.addBreak(element, context);
    else if (closest(element, ({ name }) => name === "table") === context.owner) this.draft.addCell(element, context);
    else this.draft.addSpace();
    this.readChildren(element, context);
    if (!isCell) this.draft.addBreak(element, context);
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

  private readFormula(math: Element, context: Context): void {
    const source = find(math, (inner) => attribute(inner, "encoding") === "application/x-tex");
    const tex = source ? plainText(source) : collapse(attribute(math, "alttext"));
    if (tex) this.draft.addText(tex, math, { ...context, style: context.style | Style.code });
    else this.readChildren(math, context);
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
