// Logistic regression over clue words, by AdaGrad.
import { toByte } from "./bytes.mjs";
import { shuffled } from "./random.mjs";
import { source } from "./source.mjs";

const EPOCHS = 3;
const RATE = 0.12;
/** Slows the first steps of a rare word, which keeps its weight small. */
const DAMPING = 3;
/** A word must be used by this many hosts, or it would teach only one site's habits. */
const MIN_HOSTS = 8;
/** In steps. Smaller weights are not worth their bytes. */
const MIN_WEIGHT = 2;

/** Numbers the words that enough hosts use. */
function vocabularyOf(pages, kind) {
  const uses = new Map();
  for (const { host, evidence } of pages.toSorted((a, b) => a.host.localeCompare(b.host))) {
    for (const word of evidence.clues[kind].all.flatMap(({ words }) => words)) {
      const use = uses.get(word);
      if (use?.host !== host) uses.set(word, { host, hosts: (use?.hosts ?? 0) + 1 });
    }
  }
  const common = [...uses.keys()].filter((word) => uses.get(word).hosts >= MIN_HOSTS);
  return new Map(common.sort((a, b) => a - b).map((word, id) => [word, id]));
}

/** Prepares the pages once. The function that it returns fits a lexicon to any subset of them. */
export function lexiconTrainer(pages, kind) {
  const vocabulary = vocabularyOf(pages, kind);
  const ids = [];
  const strengths = [];
  const examplesOf = new Map();
  for (const page of pages) {
    const { all, starts } = page.evidence.clues[kind];
    const examples = starts.map((first, index) => {
      const start = ids.length;
      for (let link = all[first]; link; link = all[link.rest]) {
        for (const word of link.words) {
          if (!vocabulary.has(word)) continue;
          ids.push(vocabulary.get(word));
          strengths.push(link.strength);
        }
      }
      return { start, end: ids.length, label: page.labels[index], weight: page.weights[index] };
    });
    examplesOf.set(page, examples);
  }

  return (subset, random) => {
    const weights = new Float64Array(vocabulary.size);
    const squares = new Float64Array(vocabulary.size).fill(DAMPING);
    const examples = subset.flatMap((page) => examplesOf.get(page));
    for (let epoch = 0; epoch < EPOCHS; epoch++) {
      for (const { start, end, label, weight } of shuffled(examples, random)) {
        let score = 0;
        for (let at = start; at < end; at++) score += weights[ids[at]] * strengths[at];
        const error = weight * (source.chanceOf(score) - label);
        for (let at = start; at < end; at++) {
          const gradient = error * strengths[at];
          squares[ids[at]] += gradient * gradient;
          weights[ids[at]] -= (RATE * gradient) / Math.sqrt(squares[ids[at]]);
        }
      }
    }
    const entries = [...vocabulary].map(([word, id]) => [word, toByte(weights[id] / source.WEIGHT_STEP)]);
    return source.Lexicon.of(entries.filter(([, weight]) => Math.abs(weight) >= MIN_WEIGHT));
  };
}
