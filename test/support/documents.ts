// Small documents, made from scratch for tests.
import { crc32, deflateSync } from "node:zlib";
import { zipSync } from "fflate";

type Colour = [red: number, green: number, blue: number];

function escapeXml(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll('"', "&quot;");
}

export function makeZip(files: Record<string, string | Uint8Array>): Buffer {
  const entries = Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { level: 1 }));
}

/** A PNG of one colour. `declared` is a size for its header to claim instead. */
export function makePng(width = 4, height = 3, colour: Colour = [200, 30, 30], declared = { width, height }): Buffer {
  const chunk = (type: string, data: Buffer): Buffer => {
    const body = Buffer.concat([Buffer.from(type), data]);
    return Buffer.concat([uint32(data.length), body, uint32(crc32(body))]);
  };
  const row = Buffer.concat([Buffer.of(0), Buffer.alloc(width * 3, Buffer.from(colour))]);
  return Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    chunk("IHDR", Buffer.concat([uint32(declared.width), uint32(declared.height), Buffer.of(8, 2, 0, 0, 0)])),
    chunk("IDAT", deflateSync(Buffer.alloc(row.length * height, row))),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}

function uint32(value: number): Buffer {
  return Buffer.from(value.toString(16).padStart(8, "0"), "hex");
}

/** A 24-bit BMP of one colour. */
export function makeBmp(width = 4, height = 3, colour: Colour = [200, 30, 30]): Buffer {
  const row = Buffer.alloc(Math.ceil((width * 3) / 4) * 4, Buffer.from(colour.toReversed()));
  const header = Buffer.alloc(54);
  header.write("BM");
  const fields = { 2: 54 + row.length * height, 10: 54, 14: 40, 18: width, 22: height, 26: 1 + (24 << 16) };
  for (const [offset, value] of Object.entries(fields)) header.writeUInt32LE(value, Number(offset));
  return Buffer.concat([header, Buffer.alloc(row.length * height, row)]);
}

/**
 * A page is its Latin-1 text. `scan` fills it with a red image, and `field` is what was typed into a form on it. `draw`
 * is more of its content, and `notes` has the entries of its annotations.
 */
export type PdfPage = string | { text?: string; scan?: boolean; field?: string; draw?: string; notes?: string[] };

/** Content that shows text with its baseline's start at a point, which is counted from the bottom left. */
export function pdfText(x: number, y: number, text: string, size = 10): string {
  return `BT /F ${size} Tf ${x} ${y} Td ${literal(text)} Tj ET `;
}

/** Content that shows a row of cells every 14 points from `top` down, and a column at each of `xs`. */
export function pdfRows(xs: number[], top: number, rows: string[][]): string {
  return rows.flatMap((row, y) => row.map((text, x) => pdfText(xs[x] ?? 0, top - 14 * y, text))).join("");
}

const literal = (text: string): string => `(${text.replace(/[()\\]/g, "\\$&")})`;

/** `locked` declares a password that nobody knows. */
export function makePdf(pages: PdfPage[], { locked = false } = {}): Buffer {
  const objects = ["<< /Type /Catalog /Pages 2 0 R >>", ""];
  const add = (object: string): string => `${objects.push(object)} 0 R`;
  const stream = (data: string, keys = ""): string =>
    add(`<< ${keys} /Length ${data.length} >>\nstream\n${data}\nendstream`);
  const font = add("<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>");
  const image = stream("\xff\0\0", "/Subtype /Image /Width 1 /Height 1 /ColorSpace /DeviceRGB /BitsPerComponent 8");
  // In the font U, code 1 is a bar that has no name. In the font H, a, b and c are the first letters of Hebrew.
  // T is a typewriter's, and S has mathematical signs.
  const bar = `/CharProcs << /g ${stream("600 0 0 0 600 700 d1 50 250 500 70 re f")} >> /Encoding << /Differences [1 /g] >>`;
  const unnamed = `<< /Type /Font /Subtype /Type3 /FontBBox [0 0 600 700] /FontMatrix [.001 0 0 .001 0 0] ${bar} /FirstChar 1 /LastChar 1 /Widths [600] >>`;
  const hebrew = `<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /ToUnicode ${stream("1 beginbfrange <61> <63> <05D0> endbfrange")} >>`;
  const typewriter = add("<< /Type /Font /Subtype /Type1 /BaseFont /Courier >>");
  const signs = add("<< /Type /Font /Subtype /Type1 /BaseFont /Symbol >>");
  const fonts = `/F ${font} /T ${typewriter} /S ${signs} /U ${add(unnamed)} /H ${add(hebrew)}`;
  const resources = `/Resources << /Font << ${fonts} >> /XObject << /I ${image} >> >>`;
  const widget = (value: string): string => {
    const look = stream(`BT /F 10 Tf 2 5 Td ${literal(value)} Tj ET`, `/Subtype /Form /BBox [0 0 200 20] ${resources}`);
    return add(
      `<< /Subtype /Widget /FT /Tx /T (f) /V ${literal(value)} /F 4 /Rect [50 50 250 70] /AP << /N ${look} >> >>`,
    );
  };

  const kids = pages.map((page) => {
    const {
      text = "",
      scan = false,
      field = "",
      draw = "",
      notes = [],
    } = typeof page === "string" ? { text: page } : page;
    const lines = text
      .split("\n")
      .filter(Boolean)
      .map((line) => `${literal(line)} '`);
    const content = stream(
      `${scan ? "q 612 0 0 792 0 0 cm /I Do Q " : ""}BT /F 10 Tf 12 TL 50 760 Td ${lines.join(" ")} ET ${draw}`,
    );
    const annotations = `/Annots [${field && widget(field)} ${notes.map((note) => add(`<< ${note} >>`)).join(" ")}]`;
    return add(
      `<< /Type /Page /Parent 2 0 R /MediaBox [0 0 612 792] ${resources} /Contents ${content} ${annotations} >>`,
    );
  });
  objects[1] = `<< /Type /Pages /Count ${kids.length} /Kids [${kids.join(" ")}] >>`;
  const hash = `<${"ab".repeat(32)}>`;
  const lock = locked
    ? `/ID [<00> <00>] /Encrypt ${add(`<< /Filter /Standard /V 1 /R 2 /P -4 /O ${hash} /U ${hash} >>`)}`
    : "";

  let file = "%PDF-1.4\n";
  let index = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [i, object] of objects.entries()) {
    index += `${String(file.length).padStart(10, "0")} 00000 n \n`;
    file += `${i + 1} 0 obj\n${object}\nendobj\n`;
  }
  const trailer = `trailer\n<< /Size ${objects.length + 1} /Root 1 0 R ${lock} >>\nstartxref\n${file.length}\n%%EOF\n`;
  return Buffer.from(file + index + trailer, "latin1");
}

const OPEN_XML = "http://schemas.openxmlformats.org";
const RELATIONS = `${OPEN_XML}/officeDocument/2006/relationships`;

export function relationsXml(relations: [id: string, type: string, target: string][]): string {
  const items = relations.map(([id, type, target]) => {
    const mode = type === "hyperlink" ? ' TargetMode="External"' : "";
    return `<Relationship Id="${id}" Type="${RELATIONS}/${type}" Target="${escapeXml(target)}"${mode}/>`;
  });
  return `<Relationships xmlns="${OPEN_XML}/package/2006/relationships">${items.join("")}</Relationships>`;
}

export function packageParts(main: string, type: string): Record<string, string> {
  return {
    "[Content_Types].xml": `<Types xmlns="${OPEN_XML}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/><Override PartName="/${main}" ContentType="application/vnd.openxmlformats-officedocument.${type}.main+xml"/></Types>`,
    "_rels/.rels": relationsXml([["main", "officeDocument", main]]),
  };
}

/** A Word paragraph. `style` is one such as `Heading1`, and `properties` is more XML for it. */
export function wordParagraph(text: string, style?: string, properties = ""): string {
  const run = `<w:r><w:t xml:space="preserve">${escapeXml(text)}</w:t></w:r>`;
  return `<w:p><w:pPr>${style ? `<w:pStyle w:val="${style}"/>` : ""}${properties}</w:pPr>${run}</w:p>`;
}

export function wordTable(rows: string[][]): string {
  const row = (cells: string[]): string => cells.map((text) => `<w:tc>${wordParagraph(text)}</w:tc>`).join("");
  return `<w:tbl>${rows.map((cells) => `<w:tr>${row(cells)}</w:tr>`).join("")}</w:tbl>`;
}

/**
 * A Word file. Each item of `body` is a paragraph's text, or XML if it starts with `<`. `parts` has the inner XML of
 * `styles`, `numbering`, `footnotes`, `comments` or `header`, and `links` has URLs by relation id.
 */
export function makeDocx(
  body: string[],
  parts: Record<string, string> = {},
  links: Record<string, string> = {},
): Buffer {
  const root = (name: string, inner: string): string =>
    `<w:${name} xmlns:w="${OPEN_XML}/wordprocessingml/2006/main" xmlns:r="${RELATIONS}">${inner}</w:${name}>`;
  const blocks = body.map((item) => (item.startsWith("<") ? item : wordParagraph(item)));
  const files = packageParts("word/document.xml", "wordprocessingml.document");
  files["word/document.xml"] = root("document", `<w:body>${blocks.join("")}</w:body>`);
  for (const [name, inner] of Object.entries(parts))
    files[`word/${name}.xml`] = root(name === "header" ? "hdr" : name, inner);
  files["word/_rels/document.xml.rels"] = relationsXml([
    ...Object.keys(parts).map((name): [string, string, string] => [name, name, `${name}.xml`]),
    ...Object.entries(links).map(([id, url]): [string, string, string] => [id, "hyperlink", url]),
  ]);
  return makeZip(files);
}

/** A `format` is a pattern such as `0%`, or the number of a built-in one. */
export type SheetCell = string | number | boolean | null | { value: number; format: string | number };

export interface WorkbookOptions {
  date1904?: boolean;
  /** The names of the sheets to hide. */
  hidden?: string[];
  /** The inner XML of the first shared strings, for sheets that are given as XML. */
  strings?: string[];
  /** More parts, by name. */
  parts?: Record<string, string>;
  /** Changes each part before it is packed. */
  rewrite?: (xml: string, name: string) => string | Uint8Array;
}

/** An Excel file. Each sheet is its rows, or the inner XML of its `worksheet` element. */
export function makeXlsx(sheets: Record<string, SheetCell[][] | string>, options: WorkbookOptions = {}): Buffer {
  const { date1904 = false, hidden = [], rewrite = (xml) => xml } = options;
  const strings = [...(options.strings ?? [])];
  const formats: (string | number)[] = [0];
  const cellXml = (cell: SheetCell): string => {
    if (cell === null) return "<c/>";
    if (typeof cell === "string") return `<c t="s"><v>${strings.push(`<t>${escapeXml(cell)}</t>`) - 1}</v></c>`;
    if (typeof cell === "object") return `<c s="${formats.push(cell.format) - 1}"><v>${cell.value}</v></c>`;
    return `<c t="${typeof cell === "boolean" ? "b" : "n"}"><v>${Number(cell)}</v></c>`;
  };
  const rowsXml = (rows: SheetCell[][]): string =>
    rows.map((row) => `<row>${row.map(cellXml).join("")}</row>`).join("");
  const root = (name: string, inner: string): string =>
    `<${name} xmlns="${OPEN_XML}/spreadsheetml/2006/main" xmlns:r="${RELATIONS}">${inner}</${name}>`;

  const files = { ...packageParts("xl/workbook.xml", "spreadsheetml.sheet"), ...options.parts };
  const listed = Object.entries(sheets).map(([name, rows], i) => {
    files[`xl/worksheets/${i}.xml`] = root(
      "worksheet",
      typeof rows === "string" ? rows : `<sheetData>${rowsXml(rows)}</sheetData>`,
    );
    return `<sheet name="${escapeXml(name)}" sheetId="${i + 1}" r:id="s${i}" state="${hidden.includes(name) ? "hidden" : "visible"}"/>`;
  });
  const patterns = formats.map((format, i) =>
    typeof format === "string" ? `<numFmt numFmtId="${164 + i}" formatCode="${escapeXml(format)}"/>` : "",
  );
  const styles = formats.map((format, i) => `<xf numFmtId="${typeof format === "string" ? 164 + i : format}"/>`);
  files["xl/workbook.xml"] = root(
    "workbook",
    `<workbookPr date1904="${date1904}"/><sheets>${listed.join("")}</sheets>`,
  );
  files["xl/styles.xml"] = root(
    "styleSheet",
    `<numFmts>${patterns.join("")}</numFmts><cellXfs>${styles.join("")}</cellXfs>`,
  );
  files["xl/sharedStrings.xml"] = root("sst", strings.map((inner) => `<si>${inner}</si>`).join(""));
  files["xl/_rels/workbook.xml.rels"] = relationsXml([
    ["styles", "styles", "styles.xml"],
    ["strings", "sharedStrings", "sharedStrings.xml"],
    ...listed.map((_, i): [string, string, string] => [`s${i}`, "worksheet", `worksheets/${i}.xml`]),
  ]);
  return makeZip(Object.fromEntries(Object.entries(files).map(([name, xml]) => [name, rewrite(xml, name)])));
}

/** A cell is the source of a code cell, or its keys. */
export type NotebookCell = string | { source: string; cell_type?: string; outputs?: object[]; [key: string]: unknown };

/** A notebook in format 4, laid out as Jupyter saves it. */
export function makeNotebook(cells: NotebookCell[]): Buffer {
  const saved = cells.map((cell) => {
    const { source, cell_type = "code", ...keys } = typeof cell === "string" ? { source: cell } : cell;
    const code = cell_type === "code" ? { execution_count: null, outputs: [] } : {};
    return { cell_type, metadata: {}, ...code, ...keys, source: source.match(/[^\n]*\n|[^\n]+/g) ?? [] };
  });
  const notebook = { cells: saved, metadata: { language_info: { name: "python" } }, nbformat: 4, nbformat_minor: 4 };
  return Buffer.from(`${JSON.stringify(notebook, null, 1)}\n`);
}
