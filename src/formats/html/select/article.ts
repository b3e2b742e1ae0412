// Articles, listings and other pages in a site's template, which the model knows well.

import { runsOf } from "../../runs.js";
import { type Block, lengthOf, linkedShare, Style } from "../blocks/block.js";
import { attribute, type Element, tagSet } from "../dom/tree.js";
import type { Box } from "../model/outline.js";
import { holds, sizeOf } from "../model/ranges.js";
import { isNote, seemsClutter } from "./clutter.js";
import { isExhibit } from "./flow.js";
import type { Survey } from "./survey.js";

const STRUCTURES = tagSet("ul ol dl blockquote");
const CAPTION_NAME = /caption|credit|byline/i;
const AD_MARK = /^\W*(?:ad|advert|advertisement|sponsored)\W*$/i;
/** A chance below this is a sign of clutter, for a block that stands in a box of its own. */
const DOUBT = 0.3;
/** A container with this share of what is likely holds the main running text. */
const MAIN_SHARE = 0.3;
/** Bylines, appeals and the like at either end of a text come to fewer characters than this. */
const LONGEST_TRIMMING = 1000;
const SHORTEST_PARAGRAPH = 100;
/** A list, table, quote or note stays once this share of its text does. */
const WHOLE_SHARE = 0.3;
const SHORTEST_COPY = 80;

/** A link to another page, a caption or the mark of an advertisement: in the text, but no part of it. */
function isInsert(block: Block): boolean {
  const { owner, element, text } = block;
  if (linkedShare(block) > 0.5 || owner.name.startsWith("fig") || AD_MARK.test(text)) return true;
  return [element, owner, owner.parent].some((near) => near && CAPTION_NAME.test(attribute(near, "class")));
}

/** Between its first and last likely block, the content loses a block only on a sign of clutter. */
function fillContent(survey: Survey, kept: Set<Block>): void {
  const { blocks, chances, containerOf, core, likely } = survey;
  const isInCore = (box: Box): boolean => holds(core, box) && !holds(box, core);
  const clutter = survey.outermost((box) => isInCore(box) && seemsClutter(box.element));
  const notes = survey.outermost((box) => isInCore(box) && isNote(box.element));
  const isLikely = (block: Block): boolean => likely.has(block);
  const [first, last] = [blocks.findIndex(isLikely), blocks.findLastIndex(isLikely)];
  const lasts = new Map(blocks.filter(isLikely).map((block) => [containerOf(block.element), block]));
  /** The containers whose running text has begun and not ended. */
  const open = new Set<Element>();

  function belongs(block: Block, index: number): boolean {
    const isAmid = first < index && index < last;
    const inCore = core.start <= index && index < core.end;
    if (block.kind === "code" && inCore) return true;
    if (isInsert(block)) return false;
    if ((block.kind === "row" && isAmid) || open.has(containerOf(block.element))) return true;
    return inCore && !clutter[index] && (notes[index] !== undefined || (isAmid && (chances[index] ?? 0) > DOUBT));
  }

  for (const [index, block] of blocks.entries()) {
    const container = containerOf(block.element);
    if (lasts.get(container) === block) open.delete(container);
    else if (isLikely(block)) open.add(container);
    else if (belongs(block, index)) kept.add(block);
  }
}

/** An exhibit or a plain paragraph. Appeals and credits have a link or stand out. */
function isSubstance(block: Block): boolean {
  const { owner, text, spans } = block;
  const isPlain = spans.every(({ link, style }) => !link && !(style & (Style.strong | Style.emphasis)));
  return isExhibit(block) || (owner.name === "p" && text.length > SHORTEST_PARAGRAPH && isPlain);
}

/** The model tires of a long text. What it leaves at either end goes only if it is short and of no substance. */
function extendText({ blocks, containerOf, likely, found }: Survey, kept: Set<Block>): void {
  const texts = new Map<Element, Block[]>();
  for (const block of blocks) {
    const container = containerOf(block.element);
    const text = texts.get(container) ?? [];
    if (text.push(block) === 1) texts.set(container, text);
  }
  for (const text of texts.values()) {
    if (lengthOf(text.filter((block) => likely.has(block))) < MAIN_SHARE * found.all) continue;
    for (const run of runsOf(text, (block) => kept.has(block))) {
      if (kept.has(run[0])) continue;
      const prose = run.filter((block) => !isInsert(block));
      for (const block of lengthOf(prose) > LONGEST_TRIMMING ? prose : prose.filter(isSubstance)) kept.add(block);
    }
  }
}

/** Pages often hold a passage twice, for wide and for narrow screens. What one text repeats, it means to. */
function dropCopies({ outline }: Survey, kept: Set<Block>): void {
  const seen = new Map<string, Box>();
  for (const { block, box } of outline.places) {
    if (!kept.has(block) || block.kind !== "text" || block.text.length < SHORTEST_COPY) continue;
    const original = seen.get(block.text);
    if (!original) seen.set(block.text, box);
    else if (block.frames.length === 0 && original.parent !== box.parent) kept.delete(block);
  }
}

/** A list, table, quote or note stays or goes whole. */
function settleStructures(survey: Survey, kept: Set<Block>): void {
  const { containerOf } = survey;
  const structures = survey.outermost(
    (box) => sizeOf(box) > 1 && !holds(box, survey.core) && (STRUCTURES.has(box.element.name) || isNote(box.element)),
  );
  function structureOf([index, block]: [number, Block]): unknown {
    const box = structures[index];
    if (block.kind === "row") return block.owner;
    // An item that holds its own layout is a card or a post, which has clutter of its own.
    if (box) return containerOf(block.element).depth < box.element.depth ? box : block;
    return /^(?:li|p|blockquote|pre)$/.test(block.owner.name) ? (block.frames[0]?.list ?? block) : block;
  }
  for (const entries of runsOf([...survey.blocks.entries()], structureOf)) {
    const run = entries.map(([, block]) => block);
    const stays = lengthOf(run.filter((block) => kept.has(block))) > WHOLE_SHARE * lengthOf(run);
    for (const block of run) kept[stays ? "add" : "delete"](block);
  }
}

export function keepArticle(survey: Survey): Set<Block> {
  const kept = new Set(survey.likely);
  fillContent(survey, kept);
  extendText(survey, kept);
  dropCopies(survey, kept);
  settleStructures(survey, kept);
  return kept;
}
