import { type Block, heading, item, joinBlocks, oneLine, placeholder, table } from "../../markdown.js";
import { joinSpans, type Span } from "../../spans.js";
import { checkCells } from "../excel/layout.js";
import { TEXT, type XmlElement } from "../xml.js";
import { Counter } from "./lists.js";
import type { Styles } from "./styles.js";

/** Deleted text, templates of an index, descriptions, and other things that the page does not show as text. */
const UNSEEN = /^(?:tracked-changes|forms|notes|number|ruby-text|binary-data|desc|title|.*-source|.*-decls)$/;
const SHAPES = /^(?:frame|custom-shape|g|rect|ellipse|circle|polygon|path|line|connector|caption|control)$/;
const CHARACTERS: Record<string, string> = { tab: "\t", "line-break": "\n", s: " " };

export function repeats(element: XmlElement, what: "rows" | "columns"): number {
  return Math.max(Math.trunc(Number(element.attribute(`number-${what}-repeated`))) || 1, 1);
}

export const cellsOf = (row: XmlElement): XmlElement[] =>
  row.children.filter(({ name }) => name.endsWith("table-cell"));

/** Turns the text of an OpenDocument file into Markdown, with tracked changes accepted. */
export class TextReader {
  /** Footnotes and comments, for after the text. */
  readonly notes: Block[] = [];
  readonly #styles: Styles;
  readonly #objects: Map<string, Block[]>;
  readonly #cited = { "": 0, c: 0 };
  readonly #headings = new Counter();
  /** By a list's id, and by its style for the last list that had it. */
  readonly #counters = new Map<string | undefined, Counter>();
  /** The state of each form control, by its id. */
  readonly #controls = new Map<string | undefined, string>();

  /** `objects` has the embedded charts and formulas, by the name of their folder in lower case. */
  constructor(styles: Styles, objects = new Map<string, Block[]>()) {
    this.#styles = styles;
    this.#objects = objects;
  }

  /** `around` has the styles that the text inherits, as from a cell. */
  within(parent: XmlElement | undefined, around: readonly XmlElement[] = []): Block[] {
    return parent?.children.flatMap((child) => this.blocks(child, around)) ?? [];
  }

  blocks(element: XmlElement, around: readonly XmlElement[] = []): Block[] {
    if (element.name === "forms") this.#addControls(element);
    if (UNSEEN.test(element.name)) return [];
    switch (element.name) {
      case "p":
      case "h":
        return this.#paragraph(element, around);
      case "list":
        return this.#list(element, 0, element.attribute("style-name"), this.#counterOf(element));
      case "table":
        return [{ text: table(this.#rows(element)) }].filter(({ text }) => text);
      case "frame":
        return this.#frame(element);
      case "annotation":
        return [{ text: this.comment(element) }];
      case "control":
        return [{ text: this.#controls.get(element.attribute("control")) ?? "" }].filter(({ text }) => text);
      default:
        return this.within(element, around);
    }
  }

  comment(annotation: XmlElement, place = ""): string {
    const author = annotation.child("creator")?.text;
    return `Comment${place}${author ? ` by ${author}` : ""}: ${oneLine(joinBlocks(this.within(annotation)))}`;
  }

  #paragraph(element: XmlElement, around: readonly XmlElement[], inList = false): Block[] {
    const chain = this.#styles.chain("paragraph", element.attribute("style-name"));
    const isTitle = chain.some((style) => style.attribute("name") === "Title");
    const level =
      element.name === "h" ? Math.min(Number(element.attribute("outline-level")) || 1, 10) : Number(isTitle);
    const shapes: Block[] = [];
    const text = joinSpans(this.#spans(element, [...chain, ...around], undefined, shapes), level === 0);
    if (text === "") return shapes;
    if (level === 0) return [{ text }, ...shapes];
    const isCounted =
      element.name === "h" &&
      !inList &&
      !element.flag("is-list-header") &&
      chain.map((style) => style.attribute("list-style-name")).find((name) => name !== undefined) !== "";
    const label = isCounted
      ? this.#headings.next(this.#styles.outline, level - 1, element.attribute("start-value"))
      : "";
    return [heading(level, /^-?$/.test(label) ? text : `${label} ${text}`), ...shapes];
  }

  /** Shapes hold paragraphs of their own, which are added to `shapes`. */
  #spans(parent: XmlElement, chain: readonly XmlElement[], url: string | undefined, shapes: Block[]): Span[] {
    const look = this.#styles.look(chain);
    const plain = (text: string): Span => ({ text, marks: [], url });
    return parent.children.flatMap((element): Span | Span[] => {
      const { name } = element;
      if (name === TEXT) return { text: element.text.replace(/[ \t\r\n]+/g, " "), ...look, url };
      if (Object.hasOwn(CHARACTERS, name)) return { text: CHARACTERS[name] ?? "", marks: look.marks, url };
      if (name === "note") return plain(this.#cite("", oneLine(joinBlocks(this.within(element.child("note-body"))))));
      if (name === "annotation") return plain(this.#cite("c", this.comment(element)));
      if (name.startsWith("fieldmark")) return plain(fieldState(element));
      if (SHAPES.test(name)) {
        const blocks = this.blocks(element);
        const [first] = blocks;
        if (
          first &&
          blocks.length === 1 &&
          element.attribute("anchor-type") === "as-char" &&
          !first.text.includes("\n")
        )
          return plain(first.text);
        shapes.push(...blocks);
        return [];
      }
      // Within a paragraph, `title` is a field that shows the document's title.
      if (name !== "title" && UNSEEN.test(name)) return [];
      const inner = [...this.#styles.chain("text", element.attribute("style-name")), ...chain];
      const target = name === "a" ? element.attribute("href") : undefined;
      return this.#spans(element, inner, target && !target.startsWith("#") ? target : url, shapes);
    });
  }

  #cite(prefix: "" | "c", body: string): string {
    const label = `[^${prefix}${++this.#cited[prefix]}]`;
    this.notes.push({ text: `${label}: ${body}` });
    return label;
  }

  #counterOf(list: XmlElement): Counter {
    const style = `style ${list.attribute("style-name")}`;
    const continued = list.attribute("continue-list") ?? (list.flag("continue-numbering") ? style : "");
    const counter = this.#counters.get(continued) ?? new Counter();
    this.#counters.set(style, counter).set(list.attribute("id"), counter);
    return counter;
  }

  #list(list: XmlElement, depth: number, style: string | undefined, counter: Counter): Block[] {
    return list.children.flatMap((entry) => {
      const parts = entry.children.filter(
        ({ name }) => name !== TEXT && name !== "soft-page-break" && name !== "number",
      );
      return parts.flatMap((part, i) => {
        if (part.name === "list") return this.#list(part, depth + 1, part.attribute("style-name") ?? style, counter);
        const isLabelled = i === 0 && entry.name === "list-item";
        const label = isLabelled ? counter.next(this.#styles.list(style), depth, entry.attribute("start-value")) : "";
        const [first, ...rest] = /^[ph]$/.test(part.name) ? this.#paragraph(part, [], true) : this.blocks(part);
        if (!first || !label) return first ? [first, ...rest] : [];
        if (part.name !== "h") return [item(label, depth, first.text), ...rest];
        return [label === "-" ? first : { text: first.text.replace(" ", () => ` ${label} `) }, ...rest];
      });
    });
  }

  /** Markdown has no table within a table, so the inner one becomes a line for each row. */
  #rows(element: XmlElement): string[][] {
    const lines = (part: XmlElement): string[] =>
      part.name === "table"
        ? this.#rows(part).map((row) => row.map(oneLine).join("; "))
        : this.blocks(part).map(({ text }) => text);
    const rows: string[][] = [];
    for (const row of element.find("table-row")) {
      const cells = cellsOf(row);
      checkCells(
        rows.length + repeats(row, "rows"),
        cells.reduce((sum, cell) => sum + repeats(cell, "columns"), 1),
      );
      const texts = cells.flatMap((cell) =>
        Array<string>(repeats(cell, "columns")).fill(cell.children.flatMap(lines).join("\n")),
      );
      for (let i = repeats(row, "rows"); i > 0; i--) rows.push(texts);
    }
    return rows;
  }

  /** A frame has its content first, and then a picture of it for programs that cannot show that. */
  #frame(frame: XmlElement): Block[] {
    const object = frame.child("object");
    const folder = object
      ?.attribute("href")
      ?.replace(/^\.\/|\/$/g, "")
      .toLowerCase();
    const content = this.#objects.get(folder ?? "") ?? this.within(frame);
    const noun = object || frame.child("object-ole") ? "Embedded object" : frame.child("image") && "Image";
    const description = (frame.child("desc") ?? frame.child("title"))?.text;
    return content.length > 0 || !noun ? content : [{ text: placeholder(noun, description) }];
  }

  #addControls(parent: XmlElement): void {
    for (const control of parent.children) {
      const isBox = control.name === "checkbox" || control.name === "radio";
      const isTicked = control.attribute("current-state") === "checked" || control.flag("current-selected");
      const chosen = control.all("option").filter((option) => option.flag("current-selected"));
      const parts = isBox
        ? [isTicked ? "☒" : "☐", control.attribute("label")]
        : [
            control.attribute("current-value") ?? control.attribute("label"),
            ...chosen.map((option) => option.attribute("label")),
          ];
      this.#controls.set(control.attribute("id"), parts.filter(Boolean).join(" "));
      this.#addControls(control);
    }
  }
}

/** A tick box or a list that came from Word. */
function fieldState(field: XmlElement): string {
  const values = (name: string): (string | undefined)[] =>
    field
      .all("param")
      .filter((param) => param.attribute("name") === name)
      .map((param) => param.attribute("value"));
  if (field.attribute("type")?.endsWith("FORMCHECKBOX")) return values("Checkbox_Checked")[0] === "true" ? "☒" : "☐";
  return values("Dropdown_ListEntry")[Number(values("Dropdown_Selected")[0] ?? 0)] ?? "";
}
