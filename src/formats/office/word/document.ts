import { type Block, type Converted, joinBlocks, oneLine } from "../../markdown.js";
import type { Archive, Relation } from "../archive.js";
import { loadRelated } from "../drawing/related.js";
import type { XmlElement } from "../xml.js";
import { blocksOf, type Context } from "./blocks.js";
import { NOTE_PREFIXES } from "./inline.js";
import { Numbering } from "./numbering.js";
import { Styles } from "./styles.js";

const REVISIONS = new Set(["ins", "del", "moveFrom", "moveTo"]);

export async function convertDocument(archive: Archive, part: string): Promise<Converted> {
  const relations = await archive.relations(part);
  const styles = new Styles();
  const numbering = new Numbering();
  await archive.scanRelated(relations, "styles", { style: (element) => styles.add(element) });
  await archive.scanRelated(relations, "numbering", {
    abstractNum: (element) => numbering.addDefinition(element),
    num: (element) => numbering.addList(element),
  });

  // Notes are numbered in the order of the text, as on the page, and not by their ids.
  const labels: Labels = { footnote: new Map(), endnote: new Map(), comment: new Map() };
  const cite: Context["cite"] = (kind, id) => {
    const label = labels[kind].get(id) ?? `[^${NOTE_PREFIXES[kind]}${labels[kind].size + 1}]`;
    labels[kind].set(id, label);
    return label;
  };
  const context: Context = { styles, numbering, cite, ...(await loadRelated(archive, relations)) };

  const blocks: Block[] = [];
  let revised = false;
  const add = (element: XmlElement): void => {
    revised ||= isRevised(element);
    blocks.push(...blocksOf(element, context));
  };
  const altChunk = (): unknown => blocks.push({ text: "[Embedded content, which shows once Word has saved the file]" });
  await archive.scan(part, { p: add, tbl: add, Fallback: add, altChunk });

  const extras = [
    ...(await readNotes(archive, relations, context, labels)),
    ...(await readMargins(archive, relations, context)),
  ];
  return {
    summary: `Word document, as Markdown${revised ? ", with its tracked changes shown as accepted" : ""}`,
    text: joinBlocks([...blocks, ...extras.map((text) => ({ text }))]),
  };
}

type Labels = Record<keyof typeof NOTE_PREFIXES, Map<string | undefined, string>>;

function isRevised(element: XmlElement): boolean {
  return REVISIONS.has(element.name) || element.children.some(isRevised);
}

async function readNotes(archive: Archive, relations: Relation[], context: Context, labels: Labels): Promise<string[]> {
  const notes: string[] = [];
  for (const [kind, cited] of Object.entries(labels)) {
    const texts = new Map<string | undefined, string>();
    for (const { element, text } of await readRelated(archive, relations, `${kind}s`, kind, context)) {
      const author = element.attribute("author");
      texts.set(
        element.attribute("id"),
        kind === "comment" ? `Comment${author ? ` by ${author}` : ""}: ${text}` : text,
      );
    }
    for (const [id, label] of cited) notes.push(`${label}: ${texts.get(id) ?? ""}`);
  }
  return notes;
}

/** Each different header and footer, once. A bare page number says nothing. */
async function readMargins(archive: Archive, relations: Relation[], context: Context): Promise<Set<string>> {
  const lines = new Set<string>();
  for (const [type, root] of Object.entries({ header: "hdr", footer: "ftr" })) {
    for (const { text } of await readRelated(archive, relations, type, root, context)) {
      if (/\p{L}/u.test(text)) lines.add(`Page ${type}: ${text}`);
    }
  }
  return lines;
}

/** The elements of one name in the parts of one type, each with its text on one line. */
async function readRelated(
  archive: Archive,
  relations: Relation[],
  type: string,
  name: string,
  context: Context,
): Promise<{ element: XmlElement; text: string }[]> {
  const found: { element: XmlElement; text: string }[] = [];
  for (const relation of relations.filter((candidate) => candidate.type === type)) {
    const own = { ...context, ...(await loadRelated(archive, await archive.relations(relation.target))) };
    await archive.scanRelated([relation], type, {
      [name]: (element) => found.push({ element, text: oneLine(joinBlocks(blocksOf(element, own))) }),
    });
  }
  return found;
}
