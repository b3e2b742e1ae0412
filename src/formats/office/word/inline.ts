import { type Block, placeholder } from "../../markdown.js";
import { joinSpans, type Look, type Mark, type Span } from "../../spans.js";
import { decodeSymbols } from "../../symbols.js";
import { linearMath } from "../drawing/math.js";
import { shapesOf } from "../drawing/shapes.js";
import type { Related } from "../drawing/text.js";
import { isOn, type XmlElement } from "../xml.js";
import type { Styles } from "./styles.js";

const SCRIPTS: Record<string, Mark> = { superscript: "raised", subscript: "lowered" };
const PLAIN: Look = { marks: [] };
const CHARACTERS: Record<string, string> = { tab: "\t", ptab: "\t", br: "\n", cr: "\n", noBreakHyphen: "-" };
/** Notes are numbered apart, so their labels need telling apart. */
export const NOTE_PREFIXES = { footnote: "", endnote: "e", comment: "c" };

export interface InlineContext extends Related {
  styles: Styles;
  /** The label of a footnote, an endnote or a comment. */
  cite(kind: keyof typeof NOTE_PREFIXES, id: string): string;
}

/** The text of one paragraph, with tracked changes accepted. */
export class Inline {
  /** They hold paragraphs of their own, which follow this one. */
  readonly textBoxes: XmlElement[] = [];
  /** So do charts and diagrams. */
  readonly graphics: Block[] = [];
  readonly #paragraph: XmlElement;
  readonly #spans: Span[] = [];
  readonly #context: InlineContext;
  /** The code of the field that is open, such as `HYPERLINK "…"`. */
  #field = "";

  constructor(paragraph: XmlElement, context: InlineContext) {
    this.#context = context;
    this.#paragraph = paragraph;
    this.#walk(paragraph, PLAIN, undefined);
  }

  markdown(emphasis: boolean): string {
    return joinSpans(this.#spans, emphasis);
  }

  #walk(parent: XmlElement, look: Look, url: string | undefined): void {
    for (const element of parent.children) {
      const text = this.#textOf(element);
      const own = element.name === "t" ? look : element.name === "sym" ? { marks: look.marks } : PLAIN;
      if (text) this.#spans.push({ text, ...own, url: url ?? fieldUrl(this.#field) });
      else if (text === undefined) this.#enter(element, look, url);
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
      case "ddList":
        return chosenEntry(element);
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

  #enter(element: XmlElement, look: Look, url: string | undefined): void {
    if (element.name === "instrText") this.#field += element.text;
    if (element.name === "fldChar" && element.attribute("fldCharType") !== "separate") this.#field = "";
    const target = element.name === "hyperlink" ? this.#urlOf(element) : fieldUrl(element.attribute("instr") ?? "");
    this.#walk(element, element.name === "r" ? this.#lookOf(element) : look, target ?? url);
  }

  #urlOf(hyperlink: XmlElement): string | undefined {
    const url = this.#context.targets.get(hyperlink.attribute("id"));
    const anchor = hyperlink.attribute("anchor");
    return url && anchor ? `${url}#${anchor}` : url;
  }

  #lookOf(run: XmlElement): Look {
    // A whole paragraph in bold is only its style, but one that is struck out has another meaning.
    const own = (name: string): XmlElement | undefined => this.#context.styles.property(name, run);
    const any = (name: string): XmlElement | undefined => this.#context.styles.property(name, run, this.#paragraph);
    const marks: Look["marks"] = [
      isOn(any("vanish")) && "hidden",
      isOn(own("b")) && "bold",
      isOn(own("i")) && "italic",
      (isOn(any("strike")) || isOn(any("dstrike"))) && "struck",
      scriptOf(any("vertAlign"), run.child("rPr")),
    ];
    return { marks, font: any("rFonts")?.attribute("ascii") };
  }

  #drawing(element: XmlElement): string {
    const boxes = element.find("txbxContent");
    this.textBoxes.push(...boxes);
    const frames = boxes.length > 0 ? [] : element.find("graphicData").filter((data) => !data.child("pic"));
    const graphics = frames.flatMap((frame) => shapesOf(frame, this.#context));
    this.graphics.push(...graphics);
    const wordArt = element.find("textpath").flatMap((path) => path.attribute("string") ?? []);
    const description = element.find("docPr")[0]?.attribute("descr");
    const isImage = graphics.length === 0 && ["blip", "imagedata"].some((name) => element.find(name).length > 0);
    const noun = element.name === "object" ? "Embedded object" : "Image";
    return wordArt.join(" ") + (description || isImage ? placeholder(noun, description) : "");
  }
}

/** Without its mark, ten cubed would read as 103. LibreOffice may write it as smaller text that is shifted. */
function scriptOf(alignment: XmlElement | undefined, properties: XmlElement | undefined): Mark | undefined {
  if (alignment) return SCRIPTS[alignment.attribute("val") ?? ""];
  const shift = properties?.child("sz") ? Number(properties.value("position")) : 0;
  if (!shift) return undefined;
  return shift > 0 ? "raised" : "lowered";
}

function chosenEntry(list: XmlElement): string {
  return list.all("listEntry")[Number(list.value("result") ?? list.value("default") ?? 0)]?.attribute("val") ?? "";
}

/** A `checked` without a value means yes. */
function isTicked(checkBox: XmlElement): boolean {
  const state = checkBox.child("checked") ? (checkBox.value("checked") ?? "1") : checkBox.value("default");
  return state === "1" || state === "true";
}

function fieldUrl(code: string): string | undefined {
  return /^\s*HYPERLINK\s+"([^"]+)"/.exec(code)?.[1];
}

function symbol(element: XmlElement): string {
  const code = String.fromCharCode(Number.parseInt(element.attribute("char") ?? "", 16));
  const character = decodeSymbols(code, element.attribute("font"));
  return /\p{C}/u.test(character) ? "[symbol]" : character;
}
