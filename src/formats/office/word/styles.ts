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

  /** A property of a run's text, from the run or its style, or else from the style of `paragraph`. */
  property(name: string, run: XmlElement, paragraph?: XmlElement): XmlElement | undefined {
    const own = run.child("rPr");
    const styles = [...this.#chain(own?.value("rStyle")), ...this.#chain(paragraph?.child("pPr")?.value("pStyle"))];
    return own?.child(name) ?? styles.map((style) => style.child("rPr")?.child(name)).find(Boolean);
  }

  #lineage(paragraph: XmlElement): XmlElement[] {
    return [paragraph, ...this.#chain(paragraph.child("pPr")?.value("pStyle"))];
  }

  /** A style, and those that it is based on. */
  #chain(id: string | undefined): XmlElement[] {
    const chain: XmlElement[] = [];
    let style = this.#byId.get(id);
    for (; style && !chain.includes(style); style = this.#byId.get(style.value("basedOn"))) chain.push(style);
    return chain;
  }
}

const headingNumber = (name: string): number => Number(/^heading ?(\d)$/i.exec(name)?.[1] ?? 0);
