import type { Block } from "../blocks/block.js";
import type { Metadata } from "../metadata.js";
import { type Clues, gatherClues } from "./clues.js";
import { chanceOf, guessFeatures, lexiconFeatures } from "./features/guesses.js";
import { landmarkFeatures, layoutFeatures, measure } from "./features/layout.js";
import { purposeFeatures } from "./features/purpose.js";
import { topicFeatures } from "./features/topic.js";
import { wordingFeatures } from "./features/wording.js";
import { type Matrix, matrixOf } from "./levels.js";
import type { Lexicon } from "./lexicon.js";
import { type Outline, outlineOf } from "./outline.js";
import { type Forest, scoreRows } from "./trees.js";

/** The lexicons make a first guess at each block. The forest then judges it in its surroundings. */
export interface Model {
  /** One for each kind of clue. */
  readonly lexicons: readonly Lexicon[];
  readonly forest: Forest;
}

/** All that the model sees of a page, which must have some text. */
export interface Evidence {
  readonly outline: Outline;
  readonly clues: readonly Clues[];
  readonly metadata: Metadata;
}

/** A guess below this is final. That settles most menus, which are much of a page. */
const HOPELESS = -4;

export function gatherEvidence(blocks: readonly Block[], metadata: Metadata): Evidence {
  const outline = outlineOf(blocks);
  return { outline, clues: gatherClues(outline), metadata };
}

/** Each block's first log-odds, the indices of the blocks that are still open, and the forest's rows for those. */
export function guess(
  { outline, clues, metadata }: Evidence,
  lexicons: Model["lexicons"],
): { guesses: number[]; open: number[]; rows: Matrix } {
  const scores = lexicons.map((lexicon, kind) => clues[kind]?.score(lexicon) ?? []);
  // The kinds of clue overlap, so their plain sum would be too sure.
  const guesses = outline.places.map((_, index) => scores.reduce((sum, kind) => sum + (kind[index] ?? 0), 0) / 2);
  const open = [...guesses.keys()].filter((index) => (guesses[index] ?? 0) > HOPELESS);
  const measures = measure(outline);
  const rows = matrixOf(open, [
    wordingFeatures(outline),
    landmarkFeatures(outline),
    layoutFeatures(outline, measures),
    topicFeatures(outline, measures, metadata),
    purposeFeatures(outline, measures, metadata),
    guessFeatures(outline, measures, guesses),
    ...scores.map((kind) => lexiconFeatures(outline, measures, kind)),
  ]);
  return { guesses, open, rows };
}

/** For each block with text, the chance that it is main content. */
export function predict(evidence: Evidence, { lexicons, forest }: Model): number[] {
  const { guesses, open, rows } = guess(evidence, lexicons);
  const judged = scoreRows(forest, rows);
  for (const [row, index] of open.entries()) guesses[index] = judged[row] ?? 0;
  return guesses.map(chanceOf);
}
