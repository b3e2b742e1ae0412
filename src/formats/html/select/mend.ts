import { runsOf } from "../../runs.js";
import { type Block, lengthOf } from "../blocks/block.js";
import { commonAncestor, type Element, inherited } from "../dom/tree.js";
import { containerFinder, isMostlyLinks } from "./flow.js";

/** A table or list is kept whole once this share of its text is. */
const WHOLE_SHARE = 0.5;
const SHORTEST_COPY = 80;

/** The table, or else the outermost list or quote, that the block is a part of. */
function structureOf(block: Block): unknown {
  const [frame] = block.frames;
  if (block.kind === "row") return block.owner;
  // An item that holds its own layout is a card or a post, which has clutter of its own.
  return frame && /^(?:li|p|blockquote|pre)$/.test(block.owner.name) ? (frame.list ?? frame) : block;
}

function completeStructures(blocks: readonly Block[], kept: Set<Block>): void {
  for (const run of runsOf(blocks, structureOf)) {
    const keptLength = lengthOf(run.filter((block) => kept.has(block)));
    if (keptLength > WHOLE_SHARE * lengthOf(run)) for (const block of run) kept.add(block);
  }
}

/** Code and tables inside the content belong to it, however little they read like prose. */
function addExhibits(blocks: readonly Block[], kept: Set<Block>): void {
  const [first, last] = [
    blocks.findIndex((block) => kept.has(block)),
    blocks.findLastIndex((block) => kept.has(block)),
  ];
  const root = [...kept].map(({ element }) => element).reduce(commonAncestor);
  const isInside = inherited<boolean>(
    (element, outer) => element === root || (outer === true && element.name !== "aside"),
  );
  for (const [index, block] of blocks.entries()) {
    if (block.kind === "code" && isInside(block.element)) kept.add(block);
    if (block.kind === "row" && first < index && index < last && !isMostlyLinks([block])) kept.add(block);
  }
}

/** Running text has little clutter between its first and last block, but for captions and links to other pages. */
function fillGaps(blocks: readonly Block[], kept: Set<Block>): void {
  const containerOf = containerFinder();
  const lasts = new Map<Element, Block>();
  for (const block of blocks) if (kept.has(block)) lasts.set(containerOf(block.element), block);
  const open = new Set<Element>();
  for (const block of blocks) {
    const container = containerOf(block.element);
    if (lasts.get(container) === block) open.delete(container);
    else if (kept.has(block)) open.add(container);
    else if (open.has(container) && !isMostlyLinks([block]) && !block.owner.name.startsWith("fig")) kept.add(block);
  }
}

/** In a manual, lists of links, captions and one-word sections are content too, so its running text is kept whole. */
function completeManual(blocks: readonly Block[], kept: Set<Block>): void {
  const containerOf = containerFinder();
  const prose = [...kept].filter(({ owner }) => owner.name === "p");
  const containers = new Set(prose.map(({ element }) => containerOf(element)));
  for (const block of blocks) if (containers.has(containerOf(block.element))) kept.add(block);
}

/** Pages often hold a passage twice, for wide and for narrow screens. */
function dropCopies(blocks: readonly Block[], kept: Set<Block>): void {
  const seen = new Set<string>();
  for (const block of blocks) {
    if (!kept.has(block) || block.kind !== "text" || block.text.length < SHORTEST_COPY) continue;
    if (seen.has(block.text) && block.frames.length === 0) kept.delete(block);
    seen.add(block.text);
  }
}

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

/** The model does not see pictures and rules. They stay if the text on both sides does, or their caption. */
function addWordless(blocks: readonly Block[], kept: Set<Block>): void {
  const runs = runsOf(blocks, ({ text }) => text === "");
  for (const [index, run] of runs.entries()) {
    const [before, after] = [runs[index - 1]?.at(-1), runs[index + 1]?.[0]];
    if (run[0].text !== "" || !before || !kept.has(before)) continue;
    const isBetween = after && (kept.has(after) || after.owner.name === "figcaption");
    for (const block of run) if (isBetween || block.owner.parent === before.owner.parent) kept.add(block);
  }
}

/** The model judges blocks one by one. This makes the likely ones into a sound document. */
export function mend(blocks: readonly Block[], likely: ReadonlySet<Block>): Set<Block> {
  const kept = new Set(likely);
  if (kept.size === 0) return kept;
  const written = blocks.filter(({ text }) => text !== "");
  addExhibits(written, kept);
  if ([...kept].some(({ kind }) => kind === "code")) completeManual(written, kept);
  else {
    fillGaps(written, kept);
    dropCopies(written, kept);
  }
  completeStructures(written, kept);
  addHeadings(written, kept);
  addWordless(blocks, kept);
  return kept;
}
