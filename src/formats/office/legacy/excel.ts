import { type CellObject, read, set_cptable, utils, type WorkSheet } from "@e965/xlsx";
import * as codePages from "@e965/xlsx/dist/cpexcel.full.mjs";
import { messageOf } from "../../../errors.js";
import { count } from "../../../text/quantities.js";
import { type Converted, link, oneLine } from "../../markdown.js";
import { addressOf, showString } from "../excel/cells.js";
import { emptySheet, layOut, putCell, type Sheet } from "../excel/layout.js";
import { numberStyle, type ShowNumber } from "../excel/numbers.js";
import { passwordRefusal } from "../refusals.js";
import { fontsOf, inFonts, type SheetFonts } from "./excel-fonts.js";

set_cptable(codePages);

/** `.xls` and `.xlsb`. `stream` is the workbook in the former. */
export function convertOldWorkbook(file: Buffer, stream?: Buffer): Converted {
  const { SheetNames, Sheets, Workbook } = parse(file);
  const fonts = stream && readableFonts(stream);
  const styles = new Map<string, ShowNumber>();
  const styleOf = (pattern: string): ShowNumber => {
    const style = styles.get(pattern) ?? numberStyle(pattern, Boolean(Workbook?.WBProps?.date1904));
    styles.set(pattern, style);
    return style;
  };
  const sections = SheetNames.map((name, i) => {
    const source = Sheets[name];
    if (!source) throw new Error(`the sheet "${name}" is missing`);
    return layOut(name, Boolean(Workbook?.Sheets?.[i]?.Hidden), sheetOf(source, styleOf, fonts?.[i]));
  });
  const unseen = fonts ? "Shapes and charts" : "Striking out, raised text, symbol fonts, shapes and charts";
  const lacks = `${unseen} are not shown: for those, save it as .xlsx.`;
  return {
    summary: `Binary Excel workbook with ${count(sections.length, "sheet")}, as Markdown. ${lacks}`,
    text: sections.join("\n\n"),
  };
}

function parse(file: Buffer): ReturnType<typeof read> {
  try {
    // Only with the styles does it tell which rows and columns are hidden.
    return read(file, { dense: true, cellNF: true, cellStyles: true, cellHTML: false });
  } catch (error) {
    throw /password|encrypt/i.test(messageOf(error)) ? passwordRefusal() : error;
  }
}

/** Programs write records that the library forgives. Then the values are still worth showing, with the notice. */
function readableFonts(stream: Buffer): SheetFonts[] | undefined {
  try {
    return fontsOf(stream);
  } catch {
    return undefined;
  }
}

function sheetOf(source: WorkSheet, styleOf: (pattern: string) => ShowNumber, fonts: SheetFonts | undefined): Sheet {
  const sheet = emptySheet();
  const rows: CellObject[][] = source["!data"] ?? [];
  // These lists are sparse, and `forEach` passes over their holes.
  rows.forEach((cells, y) => {
    cells?.forEach((cell, x) => {
      if (!cell) return;
      const url = cell.l?.Target.startsWith("#") ? undefined : cell.l?.Target;
      const text = cellText(cell, styleOf);
      const own = fonts?.size ? fonts.get(addressOf(y + 1, x + 1)) : undefined;
      putCell(sheet, y + 1, x + 1, link(own ? showString(inFonts(text, own)) : text, url));
      for (const { t } of cell.c ?? []) sheet.notes.push(`Comment on ${addressOf(y + 1, x + 1)}: ${oneLine(t ?? "")}`);
    });
  });
  source["!rows"]?.forEach((row, y) => {
    if (row?.hidden) sheet.hiddenRows.add(y + 1);
  });
  source["!cols"]?.forEach((column, x) => {
    if (column?.hidden) sheet.hiddenColumns.push({ first: x + 1, last: x + 1 });
  });
  sheet.merged = source["!merges"]?.map((range) => utils.encode_range(range)) ?? [];
  return sheet;
}

/** The library's own text of a number is rounded. */
function cellText(
  { t: type, v: value, w: shown, z: pattern }: CellObject,
  styleOf: (pattern: string) => ShowNumber,
): string {
  if (type === "n" && typeof value === "number") return styleOf(String(pattern ?? "General"))(value);
  if (type === "b") return value ? "TRUE" : "FALSE";
  return type === "e" ? (shown ?? "#ERROR!") : String(value ?? "");
}
