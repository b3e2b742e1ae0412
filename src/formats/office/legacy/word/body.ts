import { runsOf } from "../../../runs.js";
import { Cursor } from "../cursor.js";
import type { WordFile } from "./file.js";
import { escaped, paragraphSettings, runSettings, setting } from "./markup.js";
import type { Paragraph, Run } from "./text.js";

const CONTROLS: Record<string, string> = {
  "\x01": "<t>[Image]</t>",
  "\x08": "<t>[Drawing]</t>",
  "\t": "<tab/>",
  "\v": "<br/>",
  "\x0e": "<br/>",
  "\x1e": "<noBreakHyphen/>",
};
const [FIELD_BEGINS, FIELD_SHOWS, FIELD_ENDS] = ["\x13", "\x14", "\x15"];
const FORM_DATA = 0x44;
const NO_ANSWER = 25;
/** In twentieths of a point. The edges of two rows' cells that are closer are one. */
const SAME_EDGE = 30;

/** Writes paragraphs as the XML of a .docx. */
export class BodyWriter {
  readonly #file: WordFile;
  readonly #fonts: readonly string[];
  readonly #references: Map<number, string>;
  /** For each open field, whether its code is still being read. */
  readonly #fields: boolean[] = [];

  /** `references` has the XML of each note's mark, by its place. */
  constructor(file: WordFile, fonts: readonly string[], references: Map<number, string>) {
    this.#file = file;
    this.#fonts = fonts;
    this.#references = references;
  }

  story(paragraphs: readonly Paragraph[]): string {
    this.#fields.length = 0;
    return this.#blocks(paragraphs, 0);
  }

  /** A table is only a run of paragraphs, some of which end a cell or a row. */
  #blocks(paragraphs: readonly Paragraph[], depth: number): string {
    const blocks = runsOf(paragraphs, (paragraph) => depthOf(paragraph) > depth).map((run) =>
      depthOf(run[0]) > depth
        ? this.#table(run, depth + 1)
        : run.map((paragraph) => this.#paragraph(paragraph)).join(""),
    );
    return blocks.join("");
  }

  #table(paragraphs: readonly Paragraph[], depth: number): string {
    const isOwn = (paragraph: Paragraph): boolean => depthOf(paragraph) === depth;
    const endsRow = (paragraph: Paragraph): unknown =>
      isOwn(paragraph) && paragraph.properties.flag(depth > 1 ? "endsInnerRow" : "endsRow");
    const endsCell = (paragraph: Paragraph): unknown =>
      isOwn(paragraph) && (depth > 1 ? paragraph.properties.flag("endsInnerCell") : paragraph.mark.text === "\x07");
    const rows = splitAfter(paragraphs, endsRow).map((row) => ({
      cells: splitAfter(
        row.filter((paragraph) => !endsRow(paragraph)),
        endsCell,
      ),
      edges: edgesOf(row.at(-1)),
    }));
    // A merged cell is just a wider one.
    const all = [...new Set(rows.flatMap(({ edges }) => edges))].sort((a, b) => a - b);
    const grid = all.filter((edge, i) => i === 0 || edge - (all[i - 1] ?? 0) > SAME_EDGE);
    const xml = rows.map(({ cells, edges }) => {
      const columns = edges.map((edge) => grid.findLastIndex((line) => line <= edge));
      const content = cells.map((cell, i) => {
        const span = (columns[i + 1] ?? 0) - (columns[i] ?? 0);
        return `<tc><tcPr>${setting("gridSpan", Math.max(span, 1))}</tcPr>${this.#blocks(cell, depth)}</tc>`;
      });
      return `<tr><trPr>${setting("gridBefore", columns[0])}</trPr>${content.join("")}</tr>`;
    });
    return `<tbl>${xml.join("")}</tbl>`;
  }

  #paragraph({ runs, mark, style, properties }: Paragraph): string {
    const settings =
      setting("pStyle", style) + paragraphSettings(properties) + runSettings(mark.properties, this.#fonts);
    const content = runs.map((run) => {
      const xml = `<r>${runSettings(run.properties, this.#fonts)}${this.#content(run)}</r>`;
      if (run.properties.flag("deleted")) return `<del>${xml}</del>`;
      return run.properties.flag("inserted") ? `<ins>${xml}</ins>` : xml;
    });
    return `<p><pPr>${settings}</pPr>${content.join("")}</p>`;
  }

  #content({ place, text, properties }: Run): string {
    if (text === FIELD_BEGINS) this.#fields.push(true);
    if (text === FIELD_SHOWS) this.#fields.splice(-1, 1, false);
    if (text === FIELD_ENDS) this.#fields.pop();
    if (text === FIELD_BEGINS || text === FIELD_ENDS) return "<fldChar/>";
    if (this.#fields.includes(true))
      return text === "\x01"
        ? this.#formField(properties.number("dataPlace"))
        : `<instrText>${escaped(text)}</instrText>`;
    const symbol = properties.bytes("symbol");
    if (symbol) {
      const font = escaped(this.#fonts[symbol.readUInt16LE(0)] ?? "");
      return `<sym font="${font}" char="${symbol.readUInt16LE(2).toString(16)}"/>`.repeat(text.length);
    }
    const reference = this.#references.get(place);
    if (text < " ") return reference ?? CONTROLS[text] ?? "";
    return `<t>${escaped(text)}</t>${reference ?? ""}`;
  }

  /** The state of a tick box, or the choice from a list. */
  #formField(place: number | undefined): string {
    const cursor = new Cursor(this.#file.data.subarray(place === undefined ? Infinity : place + FORM_DATA));
    if (cursor.left < 10 || cursor.number(4) !== 0xffff_ffff) return "";
    const bits = cursor.take(6).readUInt16LE(0);
    const [isBox, isList, answer] = [(bits & 3) === 1, (bits & 3) === 2, (bits >> 2) & 0x1f];
    if (!isBox && !isList) return "";
    const skipName = (): unknown => cursor.take(2 * cursor.number(2) + 2);
    skipName();
    const preset = cursor.number(2);
    const chosen = answer === NO_ANSWER ? preset : answer;
    if (isBox) return `<checkBox>${setting("checked", chosen)}</checkBox>`;
    // Its format, two texts of help and two macros.
    for (let i = 0; i < 5; i++) skipName();
    const entries = Array.from({ length: cursor.take(6).readUInt16LE(2) }, () => cursor.string());
    return `<t>${escaped(entries[chosen] ?? "")}</t>`;
  }
}

/** Word nests tables far less deeply. */
const MAX_DEPTH = 50;

function depthOf({ properties }: Paragraph): number {
  return Math.min(properties.number("tableDepth") ?? Number(properties.flag("inTable") ?? 0), MAX_DEPTH);
}

function edgesOf(rowEnd: Paragraph | undefined): number[] {
  const edges = rowEnd?.properties.bytes("cellEdges");
  return edges ? Array.from({ length: edges.readUInt8(0) + 1 }, (_, i) => edges.readInt16LE(1 + 2 * i)) : [];
}

function splitAfter<T>(items: readonly T[], isLast: (item: T) => unknown): T[][] {
  const parts: T[][] = [[]];
  for (const item of items) {
    parts.at(-1)?.push(item);
    if (isLast(item)) parts.push([]);
  }
  return parts.filter((part) => part.length > 0);
}
