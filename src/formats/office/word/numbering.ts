import { bullet } from "../../symbols.js";
import { numeral } from "../numerals.js";
import type { XmlElement } from "../xml.js";

const NUMERALS: Record<string, string> = { lowerLetter: "a", upperLetter: "A", lowerRoman: "i", upperRoman: "I" };

/** Counts list items as Word does. The file holds no numbers, yet its text refers to "clause 4.2(b)". */
export class Numbering {
  readonly #definitions = new Map<string | undefined, XmlElement>();
  readonly #lists = new Map<string | undefined, XmlElement>();
  /** By definition, because lists that share one go on counting from each other. */
  readonly #counters = new Map<XmlElement | undefined, (number | undefined)[]>();
  readonly #begun = new Set<string>();

  addDefinition(element: XmlElement): void {
    this.#definitions.set(element.attribute("abstractNumId"), element);
  }

  addList(element: XmlElement): void {
    this.#lists.set(element.attribute("numId"), element);
  }

  /** The label of a list's next item: `-`, `3.`, `4.2` or `(b)`. */
  next(id: string, depth: number): string {
    const list = this.#lists.get(id);
    const definition = this.#definitionOf(list);
    const overrideAt = (at: number): XmlElement | undefined => atDepth(list?.all("lvlOverride"), at);
    const levelAt = (at: number): XmlElement | undefined =>
      overrideAt(at)?.child("lvl") ?? atDepth(definition?.all("lvl"), at);
    const startAt = (at: number): number =>
      Number(overrideAt(at)?.value("startOverride") ?? levelAt(at)?.value("start") ?? 1);

    const counters = (this.#counters.get(definition) ?? []).slice(0, depth + 1);
    const restarts = overrideAt(depth)?.child("startOverride") && !this.#begun.has(`${id}/${depth}`);
    const previous = restarts ? undefined : counters[depth];
    counters[depth] = previous === undefined ? startAt(depth) : previous + 1;
    for (let at = 0; at < depth; at++) counters[at] ??= startAt(at);
    this.#counters.set(definition, counters);
    this.#begun.add(`${id}/${depth}`);

    const level = levelAt(depth);
    if (!level) return "-";
    if (level.value("numFmt") === "bullet") {
      return bullet(level.value("lvlText"), level.child("rPr")?.child("rFonts")?.attribute("ascii"));
    }
    return (level.value("lvlText") ?? `%${depth + 1}.`).replace(/%([1-9])/g, (_, digit) => {
      const style = level.child("isLgl") ? "decimal" : levelAt(digit - 1)?.value("numFmt");
      return spell(counters[digit - 1] ?? 1, style ?? "decimal");
    });
  }

  /** A definition may only point at a list style, which another one defines. */
  #definitionOf(list: XmlElement | undefined): XmlElement | undefined {
    const definition = this.#definitions.get(list?.value("abstractNumId"));
    const style = definition?.value("numStyleLink");
    return style ? [...this.#definitions.values()].find((other) => other.value("styleLink") === style) : definition;
  }
}

function atDepth(elements: XmlElement[] | undefined, depth: number): XmlElement | undefined {
  return elements?.find((element) => Number(element.attribute("ilvl")) === depth);
}

function spell(number: number, style: string): string {
  if (style === "none") return "";
  if (style === "decimalZero") return String(number).padStart(2, "0");
  return numeral(number, NUMERALS[style] ?? "1");
}
