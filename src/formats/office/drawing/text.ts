import { type Block, item } from "../../markdown.js";
import { joinSpans, type Span } from "../../spans.js";
import { bullet, decodeSymbols } from "../../symbols.js";
import { numeral } from "../numerals.js";
import type { XmlElement } from "../xml.js";
import { linearMath } from "./math.js";

const NUMERALS: Record<string, string> = { alphaLc: "a", alphaUc: "A", romanLc: "i", romanUc: "I" };

/** What a part refers to, by relation id. */
export interface Related {
  /** URLs, and the names of parts. */
  targets: Map<string | undefined, string>;
  /** Charts and diagrams, as Markdown. */
  graphics: Map<string | undefined, Block[]>;
}

/** The paragraphs of a shape, a cell or a title. With `bulleted`, they are items unless they say otherwise. */
export function paragraphsOf(body: XmlElement | undefined, related?: Related, bulleted = false): Block[] {
  let counters: (number | undefined)[] = [];
  return (body?.all("p") ?? []).flatMap((paragraph) => {
    const text = joinSpans(spansOf(paragraph, related));
    if (text === "") return [];
    const settings = paragraph.child("pPr");
    const depth = Math.min(Math.max(Number(settings?.attribute("lvl")) || 0, 0), 8);
    const numbered = settings?.child("buAutoNum");
    counters = counters.slice(0, numbered ? depth + 1 : depth);
    if (numbered) {
      const before = counters[depth] ?? 0;
      counters[depth] = before + 1;
      return item(label(Number(numbered.attribute("startAt") ?? 1) + before, numbered.attribute("type")), depth, text);
    }
    const character = settings?.child("buChar")?.attribute("char");
    if (settings?.child("buNone") || !(character || bulleted || depth > 0)) return { text };
    return item(bullet(character, settings?.child("buFont")?.attribute("typeface")), depth, text);
  });
}

/** On one line, as for a title. */
export function lineOf(body: XmlElement | undefined): string {
  const paragraphs = body?.all("p").map((paragraph) => joinSpans(spansOf(paragraph), false)) ?? [];
  return paragraphs.join(" ").replace(/\s+/g, " ").trim();
}

function label(number: number, type = ""): string {
  const text = numeral(number, NUMERALS[type.slice(0, 7)] ?? "1");
  return type.endsWith("ParenBoth") ? `(${text})` : `${text}${type.endsWith("ParenR") ? ")" : "."}`;
}

function spansOf(parent: XmlElement, related?: Related): Span[] {
  return parent.children.flatMap((element): Span | Span[] => {
    if (element.name === "br") return { text: "\n", marks: [] };
    if (element.name === "oMath") return { text: linearMath(element), marks: [] };
    if (element.name === "Fallback") return [];
    return element.name === "r" || element.name === "fld" ? spanOf(element, related) : spansOf(element, related);
  });
}

function spanOf(run: XmlElement, related: Related | undefined): Span {
  const settings = run.child("rPr");
  const shift = Number.parseFloat(settings?.attribute("baseline") ?? "0");
  const symbolFont = settings?.child("sym")?.attribute("typeface");
  const target = related?.targets.get(settings?.child("hlinkClick")?.relation());
  return {
    text: (run.child("t")?.text ?? "").replace(/[\uf020-\uf0ff]+/g, (codes) => decodeSymbols(codes, symbolFont)),
    marks: [
      settings?.flag("b") && "bold",
      settings?.flag("i") && "italic",
      /^(?:sng|dbl)/.test(settings?.attribute("strike") ?? "") && "struck",
      shift > 0 && "raised",
      shift < 0 && "lowered",
    ],
    font: settings?.child("latin")?.attribute("typeface"),
    // A link to another slide has a part as its target.
    url: target?.includes(":") ? target : undefined,
  };
}
