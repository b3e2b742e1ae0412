import type { XmlElement } from "../xml.js";

const MAX_HEADING_LEVEL = 6;
const BODY_TEXT_OUTLINE = 9;

/** Answers what a paragraph is, from its own properties and from the styles that it inherits. */
export class Styles {
  readonly #byId = new Map<string | undefined, XmlElement>();

  add(style: XmlElement): void {
    this.#byId.set(style.attribute("styleId") ?? "", style);
  }

  /** From 1, or 0 for other paragraphs. Built-in styles keep their English names in every language. */
  headingLevel(paragraph: XmlElement): number {
    for (const source of this.#lineage(paragraph)) {
      const name = source.value("name") ?? "";
      if (/^title$/i.test(name)) return 1;
      const level = headingNumber(name) || Number(source.child("pPr")?.value("outlineLvl")) + 1;
      if (level) return level > BODY_TEXT_OUTLINE ? 0 : Math.min(level, MAX_HEADING_LEVEL);
    }
    // Generated files use the built-in styles without defining them.
    return Math.min(headingNumber(paragraph.child("pPr")?.value("pStyle") ?? ""), MAX_HEADING_LEVEL);
  }

  isQuote(paragraph: XmlElement): boolean {
    return this.#lineage(paragraph).some((source) =>
      /^(?:intense )?quot(?:e|ations)$/i.test(source.value("name") ?? ""),
    );
  }

  /** The list that a paragraph is an item of, and its depth there from 0. */
  listOf(paragraph: XmlElement): { id: string; depth: number } | undefined {
    const settings = this.#lineage(paragraph).map((source) => source.child("pPr")?.child("numPr"));
    const inherited = (name: string): string | undefined => settings.map((own) => own?.value(name)).find(Boolean);
    const id = inherited("numId");
    return id && id !== "0" ? { id, depth: Math.min(Math.max(Number(inherited("ilvl")) || 0, 0), 8) } : undefined;
  }

  hasEmphasis(run: XmlElement, name: "b" | "i" | "strike"): boolean {
    const own = run.child("rPr");
    const setting = own?.child(name) ?? this.#byId.get(own?.value("rStyle"))?.child("rPr")?.child(name);
    return setting !== undefined && !/^(?:0|false|off)$/.test(setting.attribute("val") ?? "");
  }

  /** The paragraph, its style, and the styles that this is based on. */
  #lineage(paragraph: XmlElement): XmlElement[] {
    const lineage = [paragraph];
    let style = this.#byId.get(paragraph.child("pPr")?.value("pStyle"));
    for (; style && !lineage.includes(style); style = this.#byId.get(style.value("basedOn"))) lineage.push(style);
    return lineage;
  }
}

const headingNumber = (name: string): number => Number(/^heading ?(\d)$/i.exec(name)?.[1] ?? 0);
