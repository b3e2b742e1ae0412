import { count } from "../../../text/quantities.js";
import { type Converted, joinBlocks } from "../../markdown.js";
import { joinSpans } from "../../spans.js";
import { addressOf } from "../excel/cells.js";
import { checkCells, emptySheet, layOut, putCell, type Sheet } from "../excel/layout.js";
import { isoDate, numberStyle, percentage, withUnit } from "../excel/numbers.js";
import type { Visitors, XmlElement } from "../xml.js";
import { property, type Styles } from "./styles.js";
import { cellsOf, repeats, type TextReader } from "./text.js";

/** The rows of a sheet, in LibreOffice's largest. */
const MAX_ROWS = 1 << 24;

/** Takes the sheets of an OpenDocument spreadsheet row by row, so that a large one is never whole in memory. */
export class SheetReader {
  readonly #sheets: { name: string; hidden: boolean; sheet: Sheet }[] = [];
  readonly #styles: Styles;
  readonly #text: TextReader;
  #sheet = emptySheet();
  #row = 1;
  #columns: { last: number; style: string | undefined }[] = [];

  constructor(styles: Styles, text: TextReader) {
    this.#styles = styles;
    this.#text = text;
  }

  readonly visitors: Visitors = {
    "<table": (table) => {
      const display = property(
        this.#styles.chain("table", table.attribute("style-name")),
        "table-properties",
        "display",
      );
      [this.#sheet, this.#row, this.#columns] = [emptySheet(), 1, []];
      this.#sheets.push({ name: table.attribute("name") ?? "", hidden: display === "false", sheet: this.#sheet });
    },
    "table-column": (column) => {
      const first = (this.#columns.at(-1)?.last ?? 0) + 1;
      const last = first + repeats(column, "columns") - 1;
      this.#columns.push({ last, style: column.attribute("default-cell-style-name") });
      if (isHidden(column)) this.#sheet.hiddenColumns.push({ first, last });
    },
    "table-row": (row) => this.#addRow(row),
    forms: (forms) => this.#text.blocks(forms),
    shapes: (shapes) => this.#sheet.notes.push(...this.#text.within(shapes).map(({ text }) => text)),
    // The saved answers of links to other programs are tables too.
    "dde-links": () => undefined,
  };

  finish(): Converted {
    return {
      summary: `OpenDocument spreadsheet with ${count(this.#sheets.length, "sheet")}, as Markdown`,
      text: this.#sheets.map(({ name, hidden, sheet }) => layOut(name, hidden, sheet)).join("\n\n"),
    };
  }

  #addRow(row: XmlElement): void {
    const [top, height] = [this.#row, repeats(row, "rows")];
    this.#row += height;
    let left = 1;
    for (const cell of cellsOf(row)) {
      const width = repeats(cell, "columns");
      this.#addOverlays(cell, top, left);
      const style =
        cell.attribute("style-name") ??
        row.attribute("default-cell-style-name") ??
        this.#columns.find(({ last }) => last >= left)?.style;
      const text = this.#cellText(cell, style);
      if (text !== "") {
        checkCells(this.#sheet.rows.size + height, width);
        for (let y = top; y < top + height && y <= MAX_ROWS; y++) {
          for (let x = left; x < left + width; x++) putCell(this.#sheet, y, x, text);
          if (isHidden(row)) this.#sheet.hiddenRows.add(y);
        }
      }
      left += width;
    }
  }

  #addOverlays(cell: XmlElement, row: number, column: number): void {
    const address = addressOf(row, column);
    const beyond = (what: string): number => Number(cell.attribute(`number-${what}-spanned`) ?? 1) - 1;
    const end = addressOf(row + beyond("rows"), column + beyond("columns"));
    if (end !== address) this.#sheet.merged.push(`${address}:${end}`);
    for (const child of cell.children.filter(({ name }) => name !== "p")) {
      const isComment = child.name === "annotation";
      const text = isComment ? this.#text.comment(child, ` on ${address}`) : joinBlocks(this.#text.blocks(child));
      if (text) this.#sheet.notes.push(isComment ? text : `Over ${address}: ${text}`);
    }
  }

  #cellText(cell: XmlElement, style: string | undefined): string {
    const paragraphs = cell.all("p");
    if (paragraphs.length === 0 && !cell.attribute("value-type"))
      return cell.attribute("formula")?.replace(/^\w+:/, "") ?? "";
    const chain = this.#styles.chain("table-cell", style);
    const shown = (around: XmlElement[]): string =>
      paragraphs.flatMap((paragraph) => this.#text.blocks(paragraph, around).map(({ text }) => text)).join("\n");
    const value = storedValue(cell, () => shown([]));
    return value === undefined
      ? shown(chain) || (cell.attribute("string-value") ?? "")
      : joinSpans([{ text: value, ...this.#styles.look(chain) }]);
  }
}

const isHidden = (line: XmlElement): boolean => (line.attribute("visibility") ?? "visible") !== "visible";

/** As in Excel, the full value is given, and not its rounded or local looks. `undefined` for text. */
function storedValue(cell: XmlElement, shown: () => string): string | undefined {
  const value = Number(cell.attribute("value"));
  switch (cell.attribute("value-type")) {
    case "float":
    case "currency": {
      const looks = shown();
      // Postcodes and part numbers, truth values, and errors.
      if (/^(?:0\d[-\d ]*|TRUE|FALSE|#.*[!?A]|Err:\d+)$/.test(looks) && Number.isInteger(value)) return looks;
      return Number.isFinite(value)
        ? withUnit(value, looks || `${value} ${cell.attribute("currency") ?? ""}`)
        : undefined;
    }
    case "percentage":
      return Number.isFinite(value) ? percentage(value, shown()) : undefined;
    case "date":
      return cell.attribute("date-value")?.replace(/.*/, isoDate);
    case "time":
      return duration(cell.attribute("time-value") ?? "");
    case "boolean":
      return cell.flag("boolean-value") ? "TRUE" : "FALSE";
    default:
      return undefined;
  }
}

function duration(stored: string): string | undefined {
  const [found, sign, ...parts] = /^(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?$/.exec(stored) ?? [];
  if (!found) return undefined;
  const [days = 0, hours = 0, minutes = 0, seconds = 0] = parts.map((part) => Number(part ?? 0));
  const show = numberStyle(Math.abs(seconds - Math.round(seconds)) < 0.001 ? "[h]:mm:ss" : "[h]:mm:ss.000", false);
  return sign + show(days + hours / 24 + minutes / 1440 + seconds / 86_400);
}
