import { type Block, heading, item, oneLine, table } from "../../markdown.js";
import type { XmlElement } from "../xml.js";
import { Inline, type InlineContext } from "./inline.js";
import type { Numbering } from "./numbering.js";

/** Word allows 63 columns. */
const MAX_SPAN = 63;

export interface Context extends InlineContext {
  numbering: Numbering;
}

/** The paragraphs and tables in an element, however they are wrapped. */
export function blocksOf(element: XmlElement, context: Context): Block[] {
  if (element.name === "p") return paragraph(element, context);
  if (element.name === "tbl") return [{ text: table(rowsOf(element, context)) }].filter(({ text }) => text);
  if (["del", "moveFrom", "Fallback"].includes(element.name)) return [];
  return element.children.flatMap((child) => blocksOf(child, context));
}

function paragraph(element: XmlElement, context: Context): Block[] {
  const { styles, numbering } = context;
  const level = styles.headingLevel(element);
  const inline = new Inline(element, context);
  const text = inline.markdown(level === 0);
  const mark = element.child("pPr")?.child("rPr");
  const list = mark?.child("del") || mark?.child("moveFrom") ? undefined : styles.listOf(element);
  // An empty item takes its number too.
  const label = list ? numbering.next(list.id, list.depth).trim() : "";
  const boxes = [...inline.textBoxes.flatMap((box) => blocksOf(box, context)), ...inline.graphics];
  if (text === "") return boxes;

  if (level > 0) {
    const number = label === "" || label === "-" ? "" : `${label} `;
    return [heading(level, number + text), ...boxes];
  }
  if (list && label) return [item(label, list.depth, text), ...boxes];
  return [{ text: styles.isQuote(element) ? text.replace(/^/gm, "> ") : text }, ...boxes];
}

/** A merged cell has its text in its first place, and leaves the others empty. */
function rowsOf(element: XmlElement, context: Context): string[][] {
  const empty = (amount: number): string[] => Array(Math.min(Math.max(Math.trunc(amount) || 0, 0), MAX_SPAN)).fill("");
  return element
    .find("tr")
    .filter((row) => !row.child("trPr")?.child("del"))
    .map((row) => [
      ...empty(Number(row.child("trPr")?.value("gridBefore"))),
      ...row
        .find("tc")
        .flatMap((cell) => [cellText(cell, context), ...empty(Number(cell.child("tcPr")?.value("gridSpan")) - 1)]),
    ]);
}

/** Markdown has no table within a table, so the inner one becomes a line for each row. */
function cellText(cell: XmlElement, context: Context): string {
  const lines = cell.children.flatMap((child) =>
    child.name === "tbl"
      ? rowsOf(child, context).map((row) => row.map(oneLine).join("; "))
      : blocksOf(child, context).map(({ text }) => text),
  );
  return lines.join("\n");
}
