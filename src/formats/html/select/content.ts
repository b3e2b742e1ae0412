import type { Block } from "../blocks/block.js";
import type { Metadata } from "../metadata.js";
import { gatherEvidence, type Model, predict } from "../model/model.js";
import { mend } from "./mend.js";
import { isPlain, keepPlain } from "./plain.js";

/**
 * The blocks that give the best F1 to be expected. A block raises it if its chance is above half of that F1,
 * so the bar is high on a clear page, and lower where the model is unsure.
 */
export function likelyBlocks(blocks: readonly Block[], chances: readonly number[]): Set<Block> {
  const ranked = blocks
    .map((block, index) => ({ block, chance: chances[index] ?? 0 }))
    .sort((a, b) => b.chance - a.chance);
  const wanted = ranked.reduce((sum, { block, chance }) => sum + chance * block.text.length, 0);
  const likely = new Set<Block>();
  let [hits, length] = [0, 0];
  for (const { block, chance } of ranked) {
    if (chance <= hits / (length + wanted)) break;
    likely.add(block);
    hits += chance * block.text.length;
    length += block.text.length;
  }
  return likely;
}

/** The blocks that make up a page's main content. */
export function mainContent(blocks: readonly Block[], metadata: Metadata, model: Model): Block[] {
  const written = blocks.filter(({ text }) => text !== "");
  if (written.length === 0) return [];
  const chances = predict(gatherEvidence(blocks, metadata), model);
  const likely = likelyBlocks(written, chances);
  const kept = isPlain(written) ? keepPlain(blocks, likely) : mend(blocks, likely);
  return blocks.filter((block) => kept.has(block));
}
