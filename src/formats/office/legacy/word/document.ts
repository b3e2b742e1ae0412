import { zipSync } from "fflate";
import type { Converted } from "../../../markdown.js";
import { Archive } from "../../archive.js";
import { convertDocument } from "../../word/document.js";
import { Cursor } from "../cursor.js";
import { BodyWriter } from "./body.js";
import { fontsOf, numberingXml, stylesXml } from "./definitions.js";
import { type Stretch, stretchesOf, WordFile } from "./file.js";
import { escaped } from "./markup.js";
import { Text } from "./text.js";

const NOTES = [
  { name: "footnote", story: "footnotes", marks: "PlcffndRef", texts: "PlcffndTxt", size: 2 },
  { name: "endnote", story: "endnotes", marks: "PlcfendRef", texts: "PlcfendTxt", size: 2 },
  { name: "comment", story: "comments", marks: "PlcfandRef", texts: "PlcfandTxt", size: 30 },
] as const;
/** The margins of each section, in their order. Six lines that part notes from the text come before them. */
const MARGINS = ["hdr", "hdr", "ftr", "ftr", "hdr", "ftr"];
const COMMENT_AUTHOR = 20;

/** A `.doc` is rewritten as a `.docx` in memory, so that the same rules show both. */
export async function convertOldDocument(streams: Map<string, Buffer>): Promise<Converted> {
  const parts = partsOf(new WordFile(streams));
  const relations = Object.keys(parts).map((name) => `<Relationship Id="${name}" Type="${name}" Target="${name}"/>`);
  const files = Object.entries({ ...parts, "_rels/document.rels": relations.join("") });
  const zip = zipSync(Object.fromEntries(files.map(([name, xml]) => [name, Buffer.from(`<part>${xml}</part>`)])), {
    level: 0,
  });
  const { summary, text } = await convertDocument(await Archive.open(Buffer.from(zip)), "document");
  return { summary: summary.replace("Word", "Word 97-2003"), text };
}

/** By the type of their relation. */
function partsOf(file: WordFile): Record<string, string> {
  const text = new Text(file);
  const fonts = fontsOf(file);
  const references = new Map<number, string>();
  const writer = new BodyWriter(file, fonts, references);
  const write = (story: Stretch, { start, end }: Stretch = { start: 0, end: Infinity }): string =>
    writer.story(text.paragraphs({ start: story.start + start, end: Math.min(story.start + end, story.end) }));

  const parts: Record<string, string> = { styles: stylesXml(file, fonts), numbering: numberingXml(file, fonts) };
  const authors: string[] = [];
  for (const cursor = new Cursor(file.structure("GrpXstAtnOwners")); cursor.left > 1; ) authors.push(cursor.string());
  for (const { name, story, marks, texts, size } of NOTES) {
    const stretches = stretchesOf(file.structure(texts), 0);
    const notes = stretchesOf(file.structure(marks), size).map(({ start, record }, id) => {
      references.set(start, `<${name}Reference id="${id}"/>`);
      const author = name === "comment" ? authors[record.readUInt16LE(COMMENT_AUTHOR)] : undefined;
      return `<${name} id="${id}" author="${escaped(author ?? "")}">${write(file.story(story), stretches[id])}</${name}>`;
    });
    parts[story] = notes.join("");
  }
  const margins = stretchesOf(file.structure("PlcfHdd"), 0)
    .slice(MARGINS.length)
    .map((stretch, i) => [MARGINS[i % MARGINS.length], write(file.story("margins"), stretch)])
    .map(([name, xml]) => `<${name}>${xml}</${name}>`);
  const footer = margins.join("");
  const header = `${footer}<hdr>${write(file.story("marginBoxes"))}</hdr>`;
  return { ...parts, header, footer, document: write(file.story("main")) + write(file.story("boxes")) };
}
