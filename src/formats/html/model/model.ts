import { CLUE_KINDS, type Lexicon, scoreClues } from "./clues.js";
import { blend, chanceOf, clueFeatures, contextFeatures } from "./context.js";
import type { Evidence } from "./features.js";
import { type Matrix, sideBySide } from "./levels.js";
import { type Forest, scoreRows } from "./trees.js";

export interface Model {
  /** One for each kind of clue. */
  readonly lexicons: readonly Lexicon[];
  /** One for each pass over the page. Each sees what the pass before it made of the other blocks. */
  readonly forests: readonly Forest[];
}

/** What is known of a page's blocks between passes. */
export interface Verdict {
  /** The features that no pass changes. */
  readonly fixed: Matrix;
  /** For each block, the log-odds that it is main content. */
  readonly scores: readonly number[];
}

export function firstVerdict({ outline, clues, features }: Evidence, lexicons: Model["lexicons"]): Verdict {
  const scores = CLUE_KINDS.map((kind, index) => scoreClues(clues[kind], lexicons[index] ?? new Map()));
  return { fixed: sideBySide(features, clueFeatures(outline, scores)), scores: blend(scores) };
}

/** The rows that the next forest reads. */
export function nextRows({ outline }: Evidence, { fixed, scores }: Verdict): Matrix {
  return sideBySide(fixed, contextFeatures(outline, scores));
}

/** For each block with text, the chance that it is main content. */
export function predict(evidence: Evidence, { lexicons, forests }: Model): number[] {
  let verdict = firstVerdict(evidence, lexicons);
  for (const forest of forests) verdict = { ...verdict, scores: scoreRows(forest, nextRows(evidence, verdict)) };
  return verdict.scores.map(chanceOf);
}
