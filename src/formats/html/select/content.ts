import { type Block, lengthOf } from "../blocks/block.js";
import type { Metadata } from "../metadata.js";
import { gatherEvidence, type Model, predict } from "../model/model.js";
import { mend } from "./mend.js";
import { isPlain, keepPlain } from "./plain.js";

/** On hosts that it has not seen, the model is a little too ready to keep a block. */
const CAUTION = 1.12;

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

function keep(blocks: readonly Block[], likely: ReadonlySet<Block>, title: string): Set<Block> {
  if (!isPlain(blocks)) return mend(blocks, likely);
  const kept = keepPlain(blocks, likely, title);
  // A name misled the rules if they drop most of what the model found.
  const agreed = lengthOf([...likely].filter((block) => kept.has(block)));
  return agreed >= lengthOf([...likely]) / 2 ? kept : mend(blocks, likely);
}

/** The blocks that make up a page's main content. */
export function mainContent(blocks: readonly Block[], metadata: Metadata, model: Model): Block[] {
  const written = blocks.filter(({ text }) => text !== "");
  if (written.length === 0) return [];
  const chances = predict(gatherEvidence(blocks, metadata), model);
  const likely = likelyBlocks(written, chances);
  const kept = keep(blocks, likely, metadata.title);
  return blocks.filter((block) => kept.has(block));
}
