import { type Block, type Converted, joinBlocks, oneLine } from "../../markdown.js";
import type { Archive } from "../archive.js";
import { chartCaption } from "../drawing/chart.js";
import { linearMathMl } from "../drawing/math.js";
import { passwordRefusal } from "../refusals.js";
import { layOutSlides, type Slide } from "../slides/presentation.js";
import type { XmlElement } from "../xml.js";
import { SheetReader } from "./sheets.js";
import { property, Styles } from "./styles.js";
import { TextReader } from "./text.js";

const MANIFEST = "META-INF/manifest.xml";
const MIXED = { mixed: true };

/** `.odt`, `.ods`, `.odp` and `.odg`, and their templates. */
export async function convertOpenDocument(archive: Archive, part: string): Promise<Converted | undefined> {
  const entries = await archive.elements(MANIFEST, "file-entry");
  if (entries.some((entry) => entry.child("encryption-data"))) throw passwordRefusal();
  const mediaType = entries.find((entry) => entry.attribute("full-path") === "/")?.attribute("media-type");
  const type = /opendocument\.(text|spreadsheet|presentation|graphics)/.exec(mediaType ?? "")?.[1];
  if (!type) return undefined;

  const styles = new Styles();
  const objects = await readObjects(archive);
  const margins = await readSharedStyles(archive, styles, new TextReader(styles, objects));
  const reader = new TextReader(styles, objects);
  if (type === "spreadsheet") {
    const sheets = new SheetReader(styles, reader);
    await archive.scan(part, { ...styles.visitors, ...sheets.visitors }, MIXED);
    return sheets.finish();
  }
  const bodies: XmlElement[] = [];
  await archive.scan(part, { ...styles.visitors, body: (body) => bodies.push(body) }, MIXED);
  const [body] = bodies;
  if (!body) throw new Error("its text is missing");
  if (type !== "text") {
    const slides = body.find("page").map((page) => slideOf(page, styles, reader));
    return layOutSlides(`OpenDocument ${type === "graphics" ? "drawing" : type}`, slides);
  }
  const revised = body.find("changed-region").length > 0;
  return {
    summary: `OpenDocument text, as Markdown${revised ? ", with its tracked changes shown as accepted" : ""}`,
    text: joinBlocks([...reader.within(body), ...reader.notes, ...margins]),
  };
}

/** Gives each different page header and footer, which lie among the styles. A bare page number says nothing. */
async function readSharedStyles(archive: Archive, styles: Styles, reader: TextReader): Promise<Block[]> {
  const lines = new Set<string>();
  const addMargins = ({ children }: XmlElement): void => {
    for (const margin of children) {
      const type = /^(?:header|footer)/.exec(margin.name)?.[0];
      const text = type && margin.attribute("display") !== "false" ? oneLine(joinBlocks(reader.within(margin))) : "";
      if (/\p{L}/u.test(text)) lines.add(`Page ${type}: ${text}`);
    }
  };
  if (archive.has("styles.xml"))
    await archive.scan("styles.xml", { ...styles.visitors, "master-page": addMargins }, MIXED);
  return [...lines].map((text) => ({ text }));
}

/** Embedded charts and formulas, by the name of their folder. */
async function readObjects(archive: Archive): Promise<Map<string, Block[]>> {
  const objects = new Map<string, Block[]>();
  for (const part of archive.partsNamed(/^[^/]+\/content\.xml$/)) {
    const reader = new TextReader(new Styles());
    const titleOf = (owner: XmlElement | undefined): string =>
      oneLine(joinBlocks(reader.within(owner?.child("title"))));
    const blocks: Block[] = [];
    const addBody = (body: XmlElement): void => {
      const chart = body.child("chart")?.child("chart");
      const type = chart?.attribute("class")?.replace(/.*:/, "").replace("circle", "pie");
      if (chart) blocks.push(chartCaption(type, titleOf(chart), chart.find("axis").map(titleOf)));
      blocks.push(...reader.within(body));
    };
    await archive.scan(part, { body: addBody, math: (math) => blocks.push({ text: linearMathMl(math) }) }, MIXED);
    objects.set(part.slice(0, part.indexOf("/")), blocks);
  }
  return objects;
}

function slideOf(page: XmlElement, styles: Styles, reader: TextReader): Slide {
  const isRole = (role: string) => (shape: XmlElement) => shape.attribute("class") === role;
  const title = page.children.find(isRole("title"));
  const content = page.children.filter((shape) => shape !== title && !isRole("page-number")(shape));
  const style = styles.chain("drawing-page", page.attribute("style-name"));
  return {
    title: reader
      .within(title)
      .map(({ text }) => text)
      .join(" "),
    hidden: property(style, "drawing-page-properties", "visibility") === "hidden",
    blocks: [...content.flatMap((shape) => reader.blocks(shape)), ...reader.notes.splice(0)],
    notes:
      page
        .child("notes")
        ?.children.filter(isRole("notes"))
        .flatMap((frame) => reader.within(frame)) ?? [],
  };
}
