import { type Block, linkedShare } from "../blocks/block.js";
import type { Box, Outline } from "../model/outline.js";
import { type Range, Totals } from "../model/ranges.js";
import { isLandmarkMenu } from "./clutter.js";
import { containerFinder } from "./flow.js";

/** On hosts that it has not seen, the model is a little too ready to keep a block. */
const CAUTION = 1.06;
/** The share of the likely text that the core holds at least. */
const CORE_SHARE = 0.85;

/** What the model found on a page. It has only the blocks with text, and ranges count those. */
export class Survey {
  readonly blocks: readonly Block[];
  readonly chances: readonly number[];
  readonly likely: ReadonlySet<Block>;
  /** The smallest box around nearly all that is likely: where the content is. */
  readonly core: Box;
  /** Characters: all of them, those in links, those in likely blocks, and those that the model expects to be content. */
  readonly length: Totals;
  readonly linked: Totals;
  readonly found: Totals;
  readonly expected: Totals;
  readonly containerOf = containerFinder();

  constructor(
    readonly outline: Outline,
    predicted: readonly number[],
  ) {
    const blocks = outline.places.map(({ block }) => block);
    this.blocks = blocks;
    this.length = new Totals(blocks.map(({ text }) => text.length));
    this.linked = new Totals(blocks.map((block) => block.text.length * linkedShare(block)));
    // A menu of thousands of links is like nothing that the model has seen, and it may take that for a listing.
    const menus = this.outermost((box) => isLandmarkMenu(box.element) && this.isMostlyLinks(box));
    const chances = predicted.map((chance, index) => (menus[index] ? 0 : chance));
    this.chances = chances;
    this.likely = likelyBlocks(blocks, chances);
    this.found = new Totals(blocks.map((block) => (this.likely.has(block) ? block.text.length : 0)));
    this.expected = new Totals(blocks.map(({ text }, index) => text.length * (chances[index] ?? 0)));
    this.core = outline.boxes.reduce((core, box) => (this.found.in(box) >= CORE_SHARE * this.found.all ? box : core));
  }

  in({ start, end }: Range): Block[] {
    return this.blocks.slice(start, end);
  }

  isMostlyLinks(range: Range): boolean {
    return this.linked.in(range) > this.length.in(range) / 2;
  }

  /** The mean chance of a range's text. */
  chanceOf(range: Range): number {
    return this.expected.in(range) / this.length.in(range);
  }

  /** For each block, the outermost box around it that passes the test. */
  outermost(test: (box: Box) => boolean): (Box | undefined)[] {
    const around: (Box | undefined)[] = [];
    for (const box of this.outline.boxes) {
      around.push((box.parent && around[box.parent.index]) ?? (test(box) ? box : undefined));
    }
    return this.outline.places.map(({ box }) => around[box.index]);
  }
}

/**
 * The blocks that give the best F1 to be expected. A block raises it if its chance is above half of that F1,
 * so the bar is high on a clear page, and lower where the model is unsure.
 */
function likelyBlocks(blocks: readonly Block[], chances: readonly number[]): Set<Block> {
  const ranked = blocks
    .map((block, index) => ({ block, chance: chances[index] ?? 0 }))
    .sort((a, b) => b.chance - a.chance);
  const wanted = ranked.reduce((sum, { block, chance }) => sum + chance * block.text.length, 0);
  const likely = new Set<Block>();
  let [hits, length] = [0, 0];
  for (const { block, chance } of ranked) {
    if (chance <= (CAUTION * hits) / (length + wanted)) break;
    likely.add(block);
    hits += chance * block.text.length;
    length += block.text.length;
  }
  return likely;
}
