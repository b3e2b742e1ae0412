// A file's fonts, styles and lists, as the parts of a .docx.
import { Cursor } from "../cursor.js";
import type { WordFile } from "./file.js";
import { escaped, paragraphSettings, runSettings, setting } from "./markup.js";
import { Properties } from "./properties.js";

const FONT_NAME = 39;
const STYLE_TITLE = 62;
const [PARAGRAPH_STYLE, CHARACTER_STYLE] = [1, 2];
const NUMBER_FORMATS: Record<number, string> = {
  1: "upperRoman",
  2: "lowerRoman",
  3: "upperLetter",
  4: "lowerLetter",
  22: "decimalZero",
  23: "bullet",
  255: "none",
};

export function fontsOf(file: WordFile): string[] {
  const cursor = new Cursor(file.structure("SttbfFfn"));
  if (cursor.left === 0) return [];
  const length = cursor.take(4).readUInt16LE(0);
  return Array.from({ length }, () => cursor.counted(1).toString("utf16le", FONT_NAME).split("\0")[0] ?? "");
}

export function stylesXml(file: WordFile, fonts: readonly string[]): string {
  const cursor = new Cursor(file.structure("Stshf"));
  if (cursor.left === 0) return "";
  const header = cursor.counted(2);
  const styles = Array.from({ length: header.readUInt16LE(0) }, (_, id) => {
    const bytes = cursor.padded();
    if (bytes.length === 0) return "";
    const [builtIn, kind, parent] = [
      bytes.readUInt16LE(0) & 0xfff,
      bytes.readUInt16LE(2) & 0xf,
      bytes.readUInt16LE(2) >> 4,
    ];
    const rest = new Cursor(bytes.subarray(header.readUInt16LE(2)));
    const local = rest.string();
    rest.take(2);
    if (kind !== PARAGRAPH_STYLE && kind !== CHARACTER_STYLE) return "";
    const paragraph =
      kind === PARAGRAPH_STYLE ? paragraphSettings(new Properties([rest.padded().subarray(2)], file)) : "";
    const name = builtIn >= 1 && builtIn <= 9 ? `heading ${builtIn}` : builtIn === STYLE_TITLE ? "Title" : local;
    const run = runSettings(new Properties([rest.padded()], file), fonts);
    return `<style styleId="${id}">${setting("name", name)}${setting("basedOn", parent)}<pPr>${paragraph}</pPr>${run}</style>`;
  });
  return styles.join("");
}

export function numberingXml(file: WordFile, fonts: readonly string[]): string {
  const [definitions, lists] = [
    new Cursor(file.structure("PlfLst", { open: true })),
    new Cursor(file.structure("PlfLfo")),
  ];
  if (definitions.left === 0 || lists.left === 0) return "";
  const level = (cursor: Cursor, depth: number): string => {
    const header = cursor.take(28);
    cursor.take(header.readUInt8(25));
    const run = runSettings(new Properties([cursor.take(header.readUInt8(24))], file), fonts);
    const label = cursor.string().replace(/\p{Cc}/gu, (code) => (code < "\t" ? `%${code.charCodeAt(0) + 1}` : ""));
    const format =
      setting("numFmt", NUMBER_FORMATS[header.readUInt8(4)] ?? "decimal") + (header.readUInt8(5) & 4 ? "<isLgl/>" : "");
    return `<lvl ilvl="${depth}">${setting("start", header.readInt32LE(0))}${format}<lvlText val="${escaped(label)}"/>${run}</lvl>`;
  };
  const override = (): string => {
    const [start, flags] = [lists.number(4), lists.number(4)];
    const own = flags & 0x20 ? level(lists, flags & 0xf) : "";
    return `<lvlOverride ilvl="${flags & 0xf}">${own || (flags & 0x10 ? setting("startOverride", start) : "")}</lvlOverride>`;
  };
  // In each table, the headers of all entries come first, and then their levels.
  const defined = Array.from({ length: definitions.number(2) }, () => definitions.take(28)).map((header) => {
    const levels = Array.from({ length: header.readUInt8(26) & 1 ? 1 : 9 }, (_, depth) => level(definitions, depth));
    return `<abstractNum abstractNumId="${header.readInt32LE(0)}">${levels.join("")}</abstractNum>`;
  });
  const used = Array.from({ length: lists.number(4) }, () => lists.take(16)).map((header, i) => {
    lists.take(Math.min(4, lists.left));
    const overrides = Array.from({ length: header.readUInt8(12) }, override);
    return `<num numId="${i + 1}">${setting("abstractNumId", header.readInt32LE(0))}${overrides.join("")}</num>`;
  });
  return [...defined, ...used].join("");
}
