import { count } from "../../../text/quantities.js";
import { type Block, type Converted, heading, joinBlocks, oneLine } from "../../markdown.js";
import { type Archive, type Relation, targetsById } from "../archive.js";
import { loadRelated } from "../drawing/related.js";
import { roleOf, shapesOf } from "../drawing/shapes.js";
import { lineOf, paragraphsOf } from "../drawing/text.js";
import type { XmlElement } from "../xml.js";

export interface Slide {
  title: string;
  hidden: boolean;
  blocks: Block[];
  notes: Block[];
}

export function layOutSlides(type: string, slides: readonly Slide[]): Converted {
  const blocks = slides.flatMap(({ title, hidden, blocks, notes }, i) => [
    heading(2, `Slide ${i + 1}${hidden ? " (hidden)" : ""}${title && `: ${title}`}`),
    ...blocks,
    ...(notes.length > 0 ? [{ text: `Notes: ${joinBlocks(notes)}` }] : []),
  ]);
  return { summary: `${type} with ${count(slides.length, "slide")}, as Markdown`, text: joinBlocks(blocks) };
}

export async function convertPresentation(archive: Archive, part: string): Promise<Converted> {
  const parts = targetsById(await archive.relations(part));
  const listed = await archive.elements(part, "presentation");
  if (listed.length === 0) throw new Error("its list of slides is missing");
  const slides: Slide[] = [];
  // Sections list the slides again, deeper down.
  for (const entry of listed[0]?.child("sldIdLst")?.children ?? []) {
    const target = parts.get(entry.relation());
    const [slide] = await archive.elements(target, "sld");
    if (!target || !slide) throw new Error(`slide ${slides.length + 1} is missing`);
    slides.push(await readSlide(archive, slide, await archive.relations(target)));
  }
  return layOutSlides("PowerPoint presentation", slides);
}

async function readSlide(archive: Archive, slide: XmlElement, relations: readonly Relation[]): Promise<Slide> {
  const related = await loadRelated(archive, relations);
  const shapes = slide.find("spTree").flatMap(({ children }) => children);
  const title = shapes.find((shape) => /title$/i.test(roleOf(shape) ?? "") && roleOf(shape) !== "subTitle");
  const content = shapes.filter((shape) => shape !== title && roleOf(shape) !== "sldNum");
  const blocks = content.flatMap((shape) => shapesOf(shape, related));
  const notes: Block[] = [];
  await archive.scanRelated(relations, "notesSlide", {
    sp: (shape) => {
      if ((roleOf(shape) ?? "body") === "body") notes.push(...paragraphsOf(shape.child("txBody")));
    },
  });
  await archive.scanRelated(relations, "comments", {
    cm: (comment) => {
      const texts = [
        comment.child("text")?.text,
        lineOf(comment.child("txBody")),
        ...comment.find("reply").map((reply) => lineOf(reply.child("txBody"))),
      ];
      for (const text of texts) if (text) blocks.push({ text: `Comment: ${oneLine(text)}` });
    },
  });
  return {
    title: lineOf(title?.child("txBody")),
    hidden: /^(?:0|false)$/.test(slide.attribute("show") ?? ""),
    blocks,
    notes,
  };
}
