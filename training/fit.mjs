// Fits a whole model: the lexicons, then the forest.
import { trainForest } from "./forest.mjs";
import { lexiconTrainer } from "./lexicon.mjs";
import { shuffled } from "./random.mjs";
import { source } from "./source.mjs";

const LEXICON_FOLDS = 5;
const FOREST = { trees: 360, depth: 5, rate: 0.06 };

/** Splits the items into folds that share no host. Each fold comes with the `rest` of the items. */
export function foldsOf(items, count, random) {
  const hosts = shuffled([...new Set(items.map(({ host }) => host))], random);
  const foldOf = new Map(hosts.map((host, index) => [host, index % count]));
  return Array.from({ length: count }, (_, fold) => ({
    held: items.filter(({ host }) => foldOf.get(host) === fold),
    rest: items.filter(({ host }) => foldOf.get(host) !== fold),
  }));
}

/** The forest's rows for a page, with their labels and weights. */
function lessonOf({ evidence, labels, weights }, lexicons) {
  const { open, rows } = source.guess(evidence, lexicons);
  return { rows, labels: open.map((index) => labels[index]), weights: open.map((index) => weights[index]) };
}

function stack(lessons) {
  return {
    matrix: {
      width: lessons[0].rows.width,
      cells: new Uint8Array(Buffer.concat(lessons.map(({ rows }) => rows.cells))),
    },
    labels: Float32Array.from(lessons.flatMap(({ labels }) => labels)),
    weights: Float32Array.from(lessons.flatMap(({ weights }) => weights)),
  };
}

/**
 * The forest learns from the scores that lexicons gave to hosts that they had not seen.
 * Scores for seen hosts are too good, and it would learn to trust them too far.
 */
export function fitModel(examples, random) {
  const trainers = examples[0].evidence.clues.map((_, kind) => lexiconTrainer(examples, kind));
  const fitLexicons = (subset) => trainers.map((train) => train(subset, random));
  const lessons = foldsOf(examples, LEXICON_FOLDS, random).flatMap(({ held, rest }) => {
    const lexicons = fitLexicons(rest);
    return held.map((example) => lessonOf(example, lexicons));
  });
  return { lexicons: fitLexicons(examples), forest: trainForest(stack(lessons), FOREST, random) };
}
