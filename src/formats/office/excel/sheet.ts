import { link, oneLine } from "../../markdown.js";
import { type Archive, targetsById } from "../archive.js";
import type { XmlElement } from "../xml.js";
import { cellText, parseAddress, type Shared, showString, stringOf } from "./cells.js";
import { emptySheet, putCell, type Sheet } from "./layout.js";
import { checkBoxes, drawings } from "./overlays.js";

export async function readSheet(archive: Archive, part: string, shared: Shared): Promise<Sheet> {
  const sheet = emptySheet();
  const relations = await archive.relations(part);
  const urls = targetsById(relations);
  const controls: XmlElement[] = [];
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
    control: (element) => controls.push(element),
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
      const text = showString(stringOf(element.child("text")));
      sheet.notes.push(`Comment on ${element.attribute("ref")}: ${oneLine(text)}`);
    },
  });
  sheet.notes.push(...(await drawings(archive, relations)), ...(await checkBoxes(archive, controls, urls)));
  return sheet;
}

function addCells(sheet: Sheet, rowNumber: number, element: XmlElement, shared: Shared): void {
  let column = 0;
  for (const cell of element.all("c")) {
    // A cell without an address follows the one before.
    const address = parseAddress(cell.attribute("r"));
    column = address?.column ?? column + 1;
    putCell(sheet, address?.row ?? rowNumber, column, cellText(cell, shared));
  }
}
