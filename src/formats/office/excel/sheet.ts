import { type Archive, targetsById } from "../archive.js";
import { link, oneLine } from "../markdown.js";
import type { XmlElement } from "../xml.js";
import { cellText, parseAddress, type Shared, stringOf } from "./cells.js";

export interface Sheet {
  /** The cells that have a value, by row and column from 1. The size that a sheet declares is often wrong. */
  rows: Map<number, string[]>;
  merged: string[];
  hiddenRows: Set<number>;
  hiddenColumns: { first: number; last: number }[];
  comments: string[];
}

export async function readSheet(archive: Archive, part: string, shared: Shared): Promise<Sheet> {
  const sheet: Sheet = { rows: new Map(), merged: [], hiddenRows: new Set(), hiddenColumns: [], comments: [] };
  const relations = await archive.relations(part);
  const urls = targetsById(relations);
  let row = 0;
  await archive.scan(part, {
    row: (element) => {
      row = Number(element.attribute("r")) || row + 1;
      if (element.flag("hidden")) sheet.hiddenRows.add(row);
      addCells(sheet, row, element, shared);
    },
    col: (element) => {
      if (!element.flag("hidden")) return;
      sheet.hiddenColumns.push({ first: Number(element.attribute("min")), last: Number(element.attribute("max")) });
    },
    mergeCell: (element) => sheet.merged.push(element.attribute("ref") ?? ""),
    hyperlink: (element) => {
      const address = parseAddress(element.attribute("ref"));
      const cells = address && sheet.rows.get(address.row);
      const text = address && cells?.[address.column];
      if (cells && text) cells[address.column] = link(text, urls.get(element.attribute("id")));
    },
  });
  await archive.scanRelated(relations, "comments", {
    comment: (element) => {
      sheet.comments.push(`Comment on ${element.attribute("ref")}: ${oneLine(stringOf(element.child("text")))}`);
    },
  });
  return sheet;
}

function addCells({ rows }: Sheet, rowNumber: number, element: XmlElement, shared: Shared): void {
  let column = 0;
  for (const cell of element.all("c")) {
    // A cell without an address follows the one before.
    const address = parseAddress(cell.attribute("r"));
    column = address?.column ?? column + 1;
    const text = cellText(cell, shared);
    if (text.trim() === "") continue;
    const row = address?.row ?? rowNumber;
    const cells = rows.get(row) ?? [];
    cells[column] = text;
    rows.set(row, cells);
  }
}
