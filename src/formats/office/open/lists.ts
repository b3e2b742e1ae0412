import { bullet } from "../../symbols.js";
import { numeral } from "../numerals.js";
import type { XmlElement } from "../xml.js";

/** Counts the items of one list, or the headings. The file holds no numbers, yet its text refers to them. */
export class Counter {
  #counts: number[] = [];

  /** The label of the next item at a depth from 0: `-`, `3.`, `4.2` or `(b)`. It is empty if the level has none. */
  next(style: XmlElement | undefined, depth: number, restart: string | undefined): string {
    const levelAt = (at: number): XmlElement | undefined =>
      style?.children.find((level) => Number(level.attribute("level")) === at + 1);
    const startAt = (at: number): number => Number(levelAt(at)?.attribute("start-value") ?? 1);
    const previous = this.#counts[depth];
    this.#counts = Array.from({ length: depth }, (_, at) => this.#counts[at] ?? startAt(at));
    this.#counts.push(Number(restart ?? (previous === undefined ? startAt(depth) : previous + 1)));

    const level = levelAt(depth);
    const format = level?.attribute("num-format");
    if (!level || format === undefined) {
      const font = level?.child("text-properties");
      return bullet(level?.attribute("bullet-char"), font?.attribute("font-name") ?? font?.attribute("font-family"));
    }
    if (format === "") return "";
    const numbers = this.#counts.map((number, at) => numeral(number, levelAt(at)?.attribute("num-format") ?? "1"));
    const shown = numbers.slice(-Number(level.attribute("display-levels") ?? 1)).join(".");
    return `${level.attribute("num-prefix") ?? ""}${shown}${level.attribute("num-suffix") ?? ""}`.trim();
  }
}
