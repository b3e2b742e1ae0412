import { count } from "../../../text/quantities.js";
import type { Converted } from "../../markdown.js";
import { isPlain } from "../../spans.js";
import { type Archive, type Relation, targetsById } from "../archive.js";
import type { XmlElement } from "../xml.js";
import { type CellStyle, lookOf, type Shared, stringOf, unescapeText } from "./cells.js";
import { emptySheet, layOut } from "./layout.js";
import { builtInPattern, numberStyle } from "./numbers.js";
import { readSheet } from "./sheet.js";

export async function convertWorkbook(archive: Archive, part: string): Promise<Converted> {
  const sheets: XmlElement[] = [];
  let from1904 = false;
  let isUncalculated = false;
  await archive.scan(part, {
    sheet: (element) => sheets.push(element),
    calcPr: (element) => {
      isUncalculated = element.flag("fullCalcOnLoad");
    },
    workbookPr: (element) => {
      from1904 ||= element.flag("date1904");
    },
  });
  const relations = await archive.relations(part);
  const shared: Shared = { strings: [], styles: await readStyles(archive, relations, from1904), isUncalculated };
  await archive.scanRelated(relations, "sharedStrings", { si: (element) => shared.strings.push(stringOf(element)) });

  const parts = targetsById(relations);
  const sections: string[] = [];
  for (const sheet of sheets) {
    const name = unescapeText(sheet.attribute("name") ?? "");
    const hidden = /hidden/i.test(sheet.attribute("state") ?? "");
    const target = parts.get(sheet.attribute("id"));
    // Old macro modules are listed as hidden sheets, without a part.
    if (!target && !hidden) throw new Error(`the sheet "${name}" is missing`);
    sections.push(layOut(name, hidden, target ? await readSheet(archive, target, shared) : emptySheet()));
  }
  return { summary: `Excel workbook with ${count(sheets.length, "sheet")}, as Markdown`, text: sections.join("\n\n") };
}

async function readStyles(archive: Archive, relations: Relation[], from1904: boolean): Promise<CellStyle[]> {
  const patterns = new Map<number, string | undefined>();
  let formats: XmlElement[] = [];
  let fonts: XmlElement[] = [];
  const idOf = (element: XmlElement): number => Number(element.attribute("numFmtId") ?? 0);
  await archive.scanRelated(relations, "styles", {
    numFmts: ({ children }) => {
      for (const element of children) patterns.set(idOf(element), element.attribute("formatCode"));
    },
    cellXfs: ({ children }) => {
      formats = children;
    },
    fonts: ({ children }) => {
      fonts = children;
    },
  });
  return formats.map((format) => {
    const look = lookOf(fonts[Number(format.attribute("fontId") ?? 0)]);
    const pattern = patterns.get(idOf(format)) ?? builtInPattern(idOf(format));
    return { showNumber: numberStyle(pattern, from1904), look: look && isPlain(look) ? undefined : look };
  });
}
