import { commonAncestor, type Element } from "../dom/tree.js";
import type { Block, Span } from "./block.js";
import type { Context } from "./context.js";

/** Anything but visible characters with single spaces between them. Most text has none. */
const IRREGULAR = /[^\S ]| {2}|[\u00ad\u200b\0]/;
const SHOWN: ReadonlySet<Span["kind"]> = new Set(["image", "embed", "label", "cell"]);

/** A block that is being read. It collapses white space as a browser does. */
export class Draft {
  private readonly spans: Span[] = [];
  private holder: Element | undefined;
  private offset = 0;
  private spaceIsDue = false;

  get last(): Span | undefined {
    return this.spans.at(-1);
  }

  /** Notes a place in the source where there is text. The first that shows counts. */
  mark(offset: number): void {
    if (!this.holder) this.offset = offset;
  }

  /** A space, if more follows on this line. */
  addSpace(): void {
    this.spaceIsDue = true;
  }

  addText(source: string, element: Element, context: Context): void {
    const spaced = !IRREGULAR.test(source)
      ? source
      : source.replace(/[\u00ad\u200b\ufeff\0]/g, "").replace(/\s{2,}|[^\S ]/g, " ");
    const text = spaced.trim();
    if (spaced.startsWith(" ")) this.addSpace();
    if (text === "") return;
    this.add("text", text, element, context);
    if (spaced.endsWith(" ")) this.addSpace();
  }

  addLabel(label: string, element: Element, context: Context): void {
    if (label === "") return;
    this.addSpace();
    this.add("label", label, element, context);
    this.addSpace();
  }

  /** Ends the line, unless it is empty. */
  addBreak(element: Element, context: Context): void {
    if (this.lineIsOpen) this.add("break", "\n", element, context);
  }

  addCell(element: Element, context: Context): void {
    if (this.last?.kind === "break") this.spans.pop();
    this.spaceIsDue = false;
    this.add("cell", " ", element, context);
  }

  add(kind: Span["kind"], text: string, element: Element, { style, link }: Context): void {
    const { last } = this;
    if (this.spaceIsDue && last && this.lineIsOpen && kind !== "break") {
      // The space belongs to what both sides share.
      const shared = last.link === link ? link : undefined;
      this.push({ kind: "text", text: " ", style: last.style & style, link: shared, element });
    }
    this.spaceIsDue = false;
    this.push({ kind, text, style, link, element });
    if (kind === "text") this.holder = this.holder ? commonAncestor(this.holder, element) : element;
  }

  /** Undefined if there is nothing to show. */
  finish({ kind, owner, frames }: Context): Block | undefined {
    const { spans, holder, offset } = this;
    if (!holder && !spans.some((span) => SHOWN.has(span.kind))) return undefined;
    if (this.last?.kind === "break") spans.pop();
    let text = "";
    for (const span of spans) if (span.kind !== "label") text += span.text;
    return { kind, element: holder ?? owner, owner, frames, spans, text: text.trim(), language: "", offset };
  }

  private get lineIsOpen(): boolean {
    const { last } = this;
    return last !== undefined && last.kind !== "break" && last.kind !== "cell";
  }

  private push(span: Span): void {
    const { last } = this;
    const continues =
      last?.kind === "text" && span.kind === "text" && last.style === span.style && last.link === span.link;
    if (continues) last.text += span.text;
    else this.spans.push(span);
  }
}
