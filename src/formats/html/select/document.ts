// Manuals, and pages with hardly any template. The model learnt from few of either, so it only says where to look.

import type { Block } from "../blocks/block.js";
import { attribute, type Element } from "../dom/tree.js";
import type { Box } from "../model/outline.js";
import { holds } from "../model/ranges.js";
import { isContents, isLandmarkMenu, isMain, isPager, seemsClutter } from "./clutter.js";
import { isExhibit, isProse } from "./flow.js";
import type { Survey } from "./survey.js";

const NOTICE = /©|\b(?:copyright|all rights reserved)\b/i;
const REMARK = /^(?:note|tip|hint|warning|caution|important)\b/i;
const CONTENT_NAME = /^(?:(?:main|page|docs?)[-_]?)?(?:contents?|body|main)$/i;
/** With fewer likely characters than this, the model has found nothing to contradict the markup with. */
const TOO_LITTLE = 500;
/** The model's liking for fewer characters than this does not outweigh their name. */
const SHORT = 80;

function isNamedContent(element: Element): boolean {
  return CONTENT_NAME.test(attribute(element, "id")) || CONTENT_NAME.test(attribute(element, "class"));
}

/** The box that the page itself marks as its content, if the model does not disagree. */
function markedBox({ outline: { boxes }, found, length }: Survey): Box | undefined {
  const fits = (box: Box): boolean => found.in(box) > found.all / 2 || length.in(box) > length.all / 2;
  const mains = boxes.filter(({ element }) => isMain(element));
  return (
    boxes.findLast((box) => box.element.name === "article" && found.in(box) > 0.8 * found.all) ??
    mains.findLast(fits) ??
    (found.all < TOO_LITTLE ? mains[0] : undefined) ??
    boxes.findLast((box) => isNamedContent(box.element) && fits(box) && length.in(box) < length.all)
  );
}

/** The box inside which all but clutter stays. It never cuts a list or a definition. */
function regionOf({ core }: Survey, marked: Box | undefined): Box {
  let region = marked && (isMain(marked.element) || !holds(core, marked)) ? marked : core;
  while (region.parent && isProse(region.element) && region.element.name !== "td") region = region.parent;
  return region;
}

/** Keeps all of the content's region but its clutter, and of what stands around it, whatever is no template. */
export function keepDocument(survey: Survey, isPlain: boolean): Set<Block> {
  const { blocks, found, length, outline } = survey;
  const marked = markedBox(survey);
  const region = regionOf(survey, marked);
  const isLiked = (box: Box): boolean => found.in(box) > length.in(box) / 2;
  const likedPatterns = new Set(outline.boxes.filter(isLiked).map(({ pattern }) => pattern));

  function isClutter(box: Box): boolean {
    const { element } = box;
    // A table of contents is a menu if it only leads to places on this page.
    if (isContents(element)) return survey.isMostlyLinks(box) && !!outline.places[box.end - 1]?.target.startsWith("#");
    if (!seemsClutter(element)) return false;
    if (isLandmarkMenu(element) && survey.isMostlyLinks(box)) return true;
    // A form or a `has-sidebar` may be around the whole content.
    if (holds(box, region) || (found.in(box) > found.all / 2 && length.in(box) > length.all / 4)) return false;
    if (element.name === "aside" && REMARK.test(blocks[box.start]?.text ?? "")) return false;
    if (!holds(region, box) || survey.isMostlyLinks(box)) return true;
    if (
      survey.in(box).some((block) => block.kind === "code" || (block.owner.name === "h1" && !isLandmarkMenu(element)))
    )
      return false;
    return survey.chanceOf(box) < 0.5 || length.in(box) < SHORT;
  }

  /** Judges a box that stands beside the region, or beside a box around it. */
  function isTemplate(box: Box): boolean {
    if (holds(box, region) || holds(region, box) || !box.parent || !holds(box.parent, region)) return false;
    const isLinks = survey.isMostlyLinks(box);
    if (marked && isMain(marked.element)) return isLinks || survey.chanceOf(box) < 0.5;
    const isNextToIt = box.parent === region.parent && (isPlain || !marked);
    if (isContents(box.element)) return !isNextToIt;
    if (isNextToIt && isProse(box.element)) return false;
    const isSection = blocks[box.start]?.kind === "heading";
    if (isLinks) return !(isSection && likedPatterns.has(box.pattern) && box.element.attributes.has("class"));
    if (isLiked(box) || (isNextToIt && isSection) || survey.in(box).some(isExhibit)) return false;
    return !isPlain || survey.in(box).some(({ text }) => NOTICE.test(text));
  }

  const dropped = survey.outermost((box) => isClutter(box) || isTemplate(box));
  return new Set(blocks.filter((block, index) => !dropped[index] && !isPager(block)));
}
