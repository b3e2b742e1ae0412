import type { XmlElement } from "../xml.js";
import { plainNumber, type ShowNumber } from "./numbers.js";

/** What the cells of a workbook refer to by index. */
export interface Shared {
  strings: string[];
  styles: ShowNumber[];
}

/** The text of a string, without its formatting or its phonetic guide. */
export function stringOf(element: XmlElement | undefined): string {
  const runs = element?.children.map((child) => (child.name === "r" ? child.child("t") : child)) ?? [];
  return unescapeText(runs.map((run) => (run?.name === "t" ? run.text : "")).join(""));
}

/** Characters that XML cannot hold are written like `_x000D_`. */
export function unescapeText(text: string): string {
  return text.replace(/_x([0-9a-f]{4})_/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
}

export function cellText(cell: XmlElement, { strings, styles }: Shared): string {
  const type = cell.attribute("t");
  const inline = cell.child("is");
  if (inline) return stringOf(inline);
  const stored = cell.child("v")?.text;
  if (!stored) {
    // A formula may have come to an empty string. Otherwise no program has calculated it yet.
    const formula = cell.child("f");
    if (!formula || (type === "str" && stored === "")) return "";
    return formula.text ? `=${formula.text}` : "=(a filled formula)";
  }
  switch (type) {
    case "s": {
      const text = strings[Number(stored)];
      if (text === undefined) throw new Error("a cell refers to text that is missing");
      return text;
    }
    case "b":
      return /1|true/i.test(stored) ? "TRUE" : "FALSE";
    case "d":
      return stored.replace(/T00:00:00(?:\.0+)?Z?$/, "").replace("T", " ");
    case "e":
    case "str":
    case "inlineStr":
      return unescapeText(stored);
    default: {
      const value = Number(stored);
      if (!Number.isFinite(value) || stored.trim() === "") return stored;
      // Some programs store identifiers as numbers with more digits than a float has.
      if (!Number.isSafeInteger(value) && /^\d+$/.test(stored)) return stored;
      return (styles[Number(cell.attribute("s") ?? 0)] ?? plainNumber)(value);
    }
  }
}

/** The row and column of `B7`, or of the first cell of `B7:C9`, from 1. */
export function parseAddress(address: string | undefined): { row: number; column: number } | undefined {
  const [, letters, digits] = /^\$?([A-Z]{1,3})\$?(\d+)/i.exec(address ?? "") ?? [];
  if (!letters) return undefined;
  let column = 0;
  for (const letter of letters) column = column * 26 + Number.parseInt(letter, 36) - 9;
  return { row: Number(digits), column };
}

export function columnName(column: number): string {
  return column < 1 ? "" : columnName(Math.floor((column - 1) / 26)) + String.fromCharCode(65 + ((column - 1) % 26));
}
