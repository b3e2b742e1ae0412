// The data labels a page's main text, not its blocks. This finds which blocks that text came from.
import { wordsOf } from "./metrics.mjs";

/** Shorter matches count only if they cover a whole block. */
const SEED = 4;
/** A phrase that is repeated more often than this says little about where it came from. */
const MAX_REPEATS = 30;

const tokensOf = (text) => wordsOf(text.toLowerCase());

/** Every run of at least SEED words that the two texts share, at its full length. */
function sharedRuns(page, truth) {
  const seedAt = (words, start) => words.slice(start, start + SEED).join(" ");
  const places = new Map();
  for (let at = 0; at + SEED <= truth.length; at++) {
    const seed = seedAt(truth, at);
    if (!places.has(seed)) places.set(seed, []);
    if (places.get(seed).length < MAX_REPEATS) places.get(seed).push(at);
  }
  const runs = [];
  for (let from = 0; from + SEED <= page.length; from++) {
    for (const to of places.get(seedAt(page, from)) ?? []) {
      if (from > 0 && to > 0 && page[from - 1] === truth[to - 1]) continue;
      let length = SEED;
      while (from + length < page.length && page[from + length] === truth[to + length]) length++;
      runs.push({ from, to, length });
    }
  }
  return runs;
}

/** For each block, the share of its words that are in the labelled text. Each labelled word is used once. */
export function labelBlocks(texts, labelled) {
  const blocks = texts.map(tokensOf);
  const page = blocks.flat();
  const truth = tokensOf(labelled);
  const source = new Int32Array(page.length).fill(-1);
  const used = new Uint8Array(truth.length);
  const claim = (from, to) => {
    source[from] = to;
    used[to] = 1;
  };

  // Longest runs first, so that a teaser does not take the words of the paragraph that it quotes.
  for (const { from, to, length } of sharedRuns(page, truth).sort((a, b) => b.length - a.length)) {
    const free = [];
    for (let step = 0; step < length; step++) if (source[from + step] < 0 && !used[to + step]) free.push(step);
    if (free.length >= SEED) for (const step of free) claim(from + step, to + step);
  }

  // Short blocks between the runs, such as names and prices, take unused words near their neighbours' words.
  let start = 0;
  const starts = blocks.map((words) => {
    start += words.length;
    return start - words.length;
  });
  const distances = distancesToMatch(source);
  const leftOver = blocks
    .map((words, index) => ({ words, from: starts[index] }))
    .filter(
      ({ words, from }) => words.length > 0 && words.length < 2 * SEED && words.every((_, i) => source[from + i] < 0),
    )
    .sort((a, b) => distances[a.from] - distances[b.from]);
  for (const { words, from } of leftOver) {
    if (distances[from] > 40 * words.length) continue;
    const to = truth.findIndex((_, at) => words.every((word, i) => truth[at + i] === word && !used[at + i]));
    if (to >= 0) for (let i = 0; i < words.length; i++) claim(from + i, to + i);
  }

  return blocks.map((words, index) => {
    const matched = source.subarray(starts[index], starts[index] + words.length).filter((to) => to >= 0);
    return matched.length / Math.max(1, words.length);
  });
}

function distancesToMatch(source) {
  const distances = Float64Array.from(source, (to) => (to < 0 ? source.length : 0));
  for (let at = 1; at < source.length; at++) distances[at] = Math.min(distances[at], distances[at - 1] + 1);
  for (let at = source.length - 2; at >= 0; at--) distances[at] = Math.min(distances[at], distances[at + 1] + 1);
  return distances;
}
