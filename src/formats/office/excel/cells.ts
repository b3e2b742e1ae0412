import { joinSpans, type Look } from "../../spans.js";
import { isOn, type XmlElement } from "../xml.js";
import { isoDate, plainNumber, type ShowNumber } from "./numbers.js";

/** A text whose runs have fonts of their own, or else all that of its cell. */
export type CellString = string | { text: string; look: Look | undefined }[];

export interface CellStyle {
  showNumber: ShowNumber;
  look: Look | undefined;
}

/** What the cells of a workbook refer to by index. */
export interface Shared {
  strings: CellString[];
  styles: CellStyle[];
  /** The program that wrote it left its formulas for Excel to calculate, and may have saved 0 for each. */
  isUncalculated: boolean;
}

/** What changes the meaning of text in this font. Bold and italics do not, and would fill a table with stars. */
export function lookOf(font: XmlElement | undefined): Look | undefined {
  if (!font) return undefined;
  const script = font.value("vertAlign");
  return {
    marks: [
      isOn(font.child("strike")) && "struck",
      script === "superscript" && "raised",
      script === "subscript" && "lowered",
    ],
    font: font.value("name") ?? font.value("rFont"),
  };
}

/** Without its phonetic guide. */
export function stringOf(element: XmlElement | undefined): CellString {
  const runs = element?.children.filter(({ name }) => name === "r" || name === "t") ?? [];
  const spans = runs.map((run) => ({
    text: unescapeText((run.child("t") ?? run).text),
    look: lookOf(run.child("rPr")),
  }));
  return spans.some(({ look }) => look) ? spans : spans.map(({ text }) => text).join("");
}

export function showString(string: CellString, cellLook?: Look): string {
  if (typeof string === "string" && !cellLook) return string;
  const runs = typeof string === "string" ? [{ text: string, look: cellLook }] : string;
  return joinSpans(runs.map(({ text, look = cellLook }) => ({ text, marks: [], ...look })));
}

/** Characters that XML cannot hold are written like `_x000D_`. */
export function unescapeText(text: string): string {
  return text.replace(/_x([0-9a-f]{4})_/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
}

export function cellText(cell: XmlElement, shared: Shared): string {
  const style = shared.styles[Number(cell.attribute("s") ?? 0)];
  return showString(contentOf(cell, shared, style?.showNumber ?? plainNumber), style?.look);
}

function contentOf(cell: XmlElement, { strings, isUncalculated }: Shared, showNumber: ShowNumber): CellString {
  const type = cell.attribute("t");
  const inline = cell.child("is");
  if (inline) return stringOf(inline);
  const stored = cell.child("v")?.text;
  const formula = cell.child("f");
  if (!stored || (formula && isUncalculated && stored === "0")) {
    // A formula may have come to an empty string. Otherwise no program has calculated it yet.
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
      return isoDate(stored);
    case "e":
    case "str":
    case "inlineStr":
      return unescapeText(stored);
    default: {
      const value = Number(stored);
      if (!Number.isFinite(value) || stored.trim() === "") return stored;
      // Some programs store identifiers as numbers with more digits than a float has.
      if (!Number.isSafeInteger(value) && /^\d+$/.test(stored)) return stored;
      return showNumber(value);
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

export const addressOf = (row: number, column: number): string => `${columnName(column)}${row}`;

export function columnName(column: number): string {
  return column < 1 ? "" : columnName(Math.floor((column - 1) / 26)) + String.fromCharCode(65 + ((column - 1) % 26));
}
