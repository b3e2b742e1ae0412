import { runsOf } from "../../runs.js";
import type { Block } from "../blocks/block.js";
import { commonAncestor, type Element } from "../dom/tree.js";
import type { Metadata } from "../metadata.js";
import { gatherEvidence, type Model, predict } from "../model/model.js";
import { keepArticle } from "./article.js";
import { keepDocument } from "./document.js";
import { isPlain, isReference } from "./kinds.js";
import { Survey } from "./survey.js";
import { findPosts } from "./thread/find.js";
import { withPosts } from "./thread/posts.js";

function isNear(a: Element, b: Element): boolean {
  const { depth } = commonAncestor(a, b);
  return Math.min(a.depth, b.depth) - depth <= 2;
}

/** A heading goes with the text under it. */
function addHeadings(blocks: readonly Block[], kept: Set<Block>): void {
  let next: Block | undefined;
  for (const block of blocks.toReversed()) {
    const leads = next && kept.has(next) && isNear(block.owner, next.owner);
    if (block.kind === "heading" && leads) kept.add(block);
    next = block;
  }
}

/** The page's header may show the document's title, or only the site's name. */
function addTitle(blocks: readonly Block[], kept: Set<Block>, title: string): void {
  const tops = blocks.filter(({ owner }) => owner.name === "h1");
  const heading = tops.some((top) => kept.has(top)) ? undefined : tops.find(({ text }) => title.startsWith(text));
  if (heading) kept.add(heading);
}

/** The model does not see pictures, frames and rules. They stay if the text on both sides does, or their caption. */
function addWordless(blocks: readonly Block[], kept: Set<Block>): void {
  const runs = runsOf(blocks, ({ text }) => text === "");
  for (const [index, run] of runs.entries()) {
    const [before, after] = [runs[index - 1]?.at(-1), runs[index + 1]?.[0]];
    if (run[0].text !== "" || !before || !kept.has(before)) continue;
    const isBetween = after && (kept.has(after) || after.owner.name === "figcaption");
    for (const block of run) {
      const isToolbar = block.kind === "text" && block.spans.some(({ kind, link }) => kind === "label" && link);
      const isBeside = block.owner.parent === before.owner.parent || block.owner === before.owner.parent;
      if (!isToolbar && (isBetween || isBeside)) kept.add(block);
    }
  }
}

/** The blocks that make up a page's main content. The model finds where it is, and structure decides inside it. */
export function mainContent(blocks: readonly Block[], metadata: Metadata, model: Model): Block[] {
  if (blocks.every(({ text }) => text === "")) return [];
  const evidence = gatherEvidence(blocks, metadata);
  const survey = new Survey(evidence.outline, predict(evidence, model));
  const posts = findPosts(survey, metadata);
  const plain = isPlain(survey);
  const isDocument = posts.length === 0 && (plain || isReference(survey, metadata));
  const kept = isDocument ? keepDocument(survey, plain) : keepArticle(survey);
  if (!isDocument) addHeadings(survey.blocks, kept);
  if (isDocument || posts.length > 0) addTitle(survey.blocks, kept, metadata.title);
  addWordless(blocks, kept);
  return posts.length > 0 ? withPosts(blocks, kept, survey, posts) : blocks.filter((block) => kept.has(block));
}
