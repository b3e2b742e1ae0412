import { runsOf } from "../../runs.js";
import { link } from "../markdown.js";
import type { XmlElement } from "../xml.js";
import { linearMath } from "./math.js";
import type { Styles } from "./styles.js";

const EMPHASES = [
  ["b", "**"],
  ["i", "*"],
  ["strike", "~~"],
] as const;
const SCRIPTS: Record<string, string> = { superscript: "<sup>", subscript: "<sub>" };
const CHARACTERS: Record<string, string> = { tab: "\t", ptab: "\t", br: "\n", cr: "\n", noBreakHyphen: "-" };
/** Notes are numbered apart, so their labels need telling apart. */
export const NOTE_PREFIXES = { footnote: "", endnote: "e", comment: "c" };

export interface InlineContext {
  styles: Styles;
  /** By relation id. */
  urls: Map<string | undefined, string>;
  /** The label of a footnote, an endnote or a comment. */
  cite(kind: keyof typeof NOTE_PREFIXES, id: string): string;
}

interface Span {
  text: string;
  /** What opens its emphasis. */
  marks: string[];
  url: string | undefined;
}

/** The text of one paragraph, with tracked changes accepted. */
export class Inline {
  /** They hold paragraphs of their own, which follow this one. */
  readonly textBoxes: XmlElement[] = [];
  readonly #spans: Span[] = [];
  readonly #context: InlineContext;
  /** The code of the field that is open, such as `HYPERLINK "…"`. */
  #field = "";

  constructor(paragraph: XmlElement, context: InlineContext) {
    this.#context = context;
    this.#walk(paragraph, [], undefined);
  }

  markdown(emphasis: boolean): string {
    const shown = (span: Span): string[] => span.marks.filter((mark) => emphasis || mark.startsWith("<"));
    // Word splits text into runs at will, even within a word, so the neighbours that are alike are joined.
    const style = (spans: Span[]): string =>
      runsOf(spans, (span) => shown(span).join())
        .map((run) => emphasize(run.map(({ text }) => text).join(""), shown(run[0])))
        .join("");
    const links = runsOf(this.#spans, ({ url }) => url).map((run) => link(style(run), run[0].url));
    return links.join("").trim();
  }

  #walk(parent: XmlElement, marks: string[], url: string | undefined): void {
    for (const element of parent.children) {
      const text = this.#textOf(element);
      if (text) this.#spans.push({ text, marks: element.name === "t" ? marks : [], url: url ?? fieldUrl(this.#field) });
      else if (text === undefined) this.#enter(element, marks, url);
    }
  }

  /** `undefined` for an element that is not text itself. */
  #textOf(element: XmlElement): string | undefined {
    const id = element.attribute("id") ?? "";
    switch (element.name) {
      case "t":
        return element.text;
      case "sym":
        return symbol(element);
      case "oMath":
        return linearMath(element);
      case "checkBox":
        return isTicked(element) ? "☒" : "☐";
      case "footnoteReference":
        return this.#context.cite("footnote", id);
      case "endnoteReference":
        return this.#context.cite("endnote", id);
      case "commentReference":
        return this.#context.cite("comment", id);
      case "drawing":
      case "pict":
      case "object":
        return this.#drawing(element);
      case "del":
      case "moveFrom":
      case "pPr":
      case "rt":
      case "Fallback":
        return "";
      default:
        return Object.hasOwn(CHARACTERS, element.name) ? CHARACTERS[element.name] : undefined;
    }
  }

  #enter(element: XmlElement, marks: string[], url: string | undefined): void {
    if (element.name === "instrText") this.#field += element.text;
    if (element.name === "fldChar" && element.attribute("fldCharType") !== "separate") this.#field = "";
    const target = element.name === "hyperlink" ? this.#urlOf(element) : fieldUrl(element.attribute("instr") ?? "");
    this.#walk(element, element.name === "r" ? this.#marksOf(element) : marks, target ?? url);
  }

  #urlOf(hyperlink: XmlElement): string | undefined {
    const url = this.#context.urls.get(hyperlink.attribute("id"));
    const anchor = hyperlink.attribute("anchor");
    return url && anchor ? `${url}#${anchor}` : url;
  }

  #marksOf(run: XmlElement): string[] {
    const marks = EMPHASES.filter(([name]) => this.#context.styles.hasEmphasis(run, name)).map(([, mark]) => mark);
    const script = scriptOf(run.child("rPr"));
    return script ? [...marks, script] : marks;
  }

  #drawing(element: XmlElement): string {
    const boxes = element.find("txbxContent");
    this.textBoxes.push(...boxes);
    const description = element.find("docPr")[0]?.attribute("descr")?.replace(/\s+/g, " ");
    if (description) return `[Image: ${description}]`;
    return ["blip", "imagedata", "chart", "relIds"].some((name) => element.find(name).length > 0) ? "[Image]" : "";
  }
}

/** Without its mark, ten cubed would read as 103. LibreOffice may write it as smaller text that is shifted. */
function scriptOf(properties: XmlElement | undefined): string | undefined {
  const alignment = properties?.value("vertAlign");
  if (alignment !== undefined) return SCRIPTS[alignment];
  const shift = properties?.child("sz") ? Number(properties.value("position")) : 0;
  if (!shift) return undefined;
  return shift > 0 ? SCRIPTS.superscript : SCRIPTS.subscript;
}

/** Markdown ignores a mark that has a space on its inner side. */
function emphasize(text: string, marks: string[]): string {
  const core = text.trim();
  if (core === "" || marks.length === 0) return text;
  const closing = marks.toReversed().map((mark) => mark.replace("<", "</"));
  return text.replace(core, () => marks.join("") + core + closing.join(""));
}

/** A `checked` without a value means yes. */
function isTicked(checkBox: XmlElement): boolean {
  const state = checkBox.child("checked") ? (checkBox.value("checked") ?? "1") : checkBox.value("default");
  return state === "1" || state === "true";
}

function fieldUrl(code: string): string | undefined {
  return /^\s*HYPERLINK\s+"([^"]+)"/.exec(code)?.[1];
}

/** Symbol fonts have private codes, whose meaning is only in the font. */
function symbol(element: XmlElement): string {
  const character = String.fromCharCode(Number.parseInt(element.attribute("char") ?? "", 16));
  return /\p{C}/u.test(character) ? "[symbol]" : character;
}
