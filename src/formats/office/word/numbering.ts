import type { XmlElement } from "../xml.js";

const ROMAN = Object.entries({
  m: 1000,
  cm: 900,
  d: 500,
  cd: 400,
  c: 100,
  xc: 90,
  l: 50,
  xl: 40,
  x: 10,
  ix: 9,
  v: 5,
  iv: 4,
  i: 1,
});
const MAX_SPELT = 4000;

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
    if (!level || level.value("numFmt") === "bullet") return "-";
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
  if (!/Letter|Roman/.test(style) || !(number >= 1 && number < MAX_SPELT)) return String(number);
  const letters = String.fromCharCode(97 + ((number - 1) % 26)).repeat(Math.ceil(number / 26));
  const text = style.endsWith("Roman") ? roman(number) : letters;
  return style.startsWith("upper") ? text.toUpperCase() : text;
}

function roman(number: number): string {
  const numeral = ROMAN.find(([, value]) => value <= number);
  return numeral ? numeral[0] + roman(number - numeral[1]) : "";
}
