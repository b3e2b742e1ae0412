import { amount, type Features, flag, odds, offset, share } from "../levels.js";
import { type Box, groupsOf, type Outline, reaching } from "../outline.js";
import { type Range, sizeOf, Totals } from "../ranges.js";
import type { Measures } from "./layout.js";

/** The log-odds of the blocks beyond either end of the page. */
const NOTHING = -9;
const FAR = 9999;

export function chanceOf(logOdds: number): number {
  return 1 / (1 + Math.exp(-logOdds));
}

/** What one lexicon makes of a block, of its neighbours, and on average of the boxes around it. */
export function lexiconFeatures({ places }: Outline, { words }: Measures, scores: readonly number[]): Features {
  const sums = new Totals(places.map((place, index) => (scores[index] ?? 0) * place.words));
  const mean = (range: Range): number => sums.in(range) / words.in(range);
  const best = scores.reduce((a, b) => Math.max(a, b));
  return (index) => {
    const place = places[index];
    if (!place) return [];
    const [near, middle] = groupsOf(place.box);
    const own = scores[index] ?? 0;
    return [
      odds(own),
      odds(own - best + 4),
      odds(own - sums.all / words.all),
      odds(scores[index - 1] ?? NOTHING),
      odds(scores[index + 1] ?? NOTHING),
      odds(mean(near)),
      odds(mean(middle)),
    ];
  };
}

/** For each block, the nearest earlier and later ones that are marked, or -1. */
function nearest(marked: readonly boolean[]): number[][] {
  const [before, after] = [marked.map(() => -1), marked.map(() => -1)];
  for (let index = 1; index < marked.length; index++)
    before[index] = marked[index - 1] ? index - 1 : (before[index - 1] ?? -1);
  for (let index = marked.length - 2; index >= 0; index--)
    after[index] = marked[index + 1] ? index + 1 : (after[index + 1] ?? -1);
  return [before, after];
}

/** Where a block stands in relation to the content, going by the first guess at each block's log-odds. */
export function guessFeatures({ places, boxes }: Outline, { words }: Measures, guesses: readonly number[]): Features {
  const content = new Totals(places.map((place, index) => place.words * chanceOf(guesses[index] ?? 0)));
  const total = content.all;
  const density = (range: Range): number => share(content.in(range), words.in(range));
  const best = guesses.reduce((a, b) => Math.max(a, b));
  const sure = nearest(places.map((place, index) => (guesses[index] ?? 0) > 0.4 && place.words >= 10));

  // The core is the box that would make the best answer by itself.
  const fitness = (box: Box): number => content.in(box) / (words.in(box) + total);
  const core = boxes.reduce((fittest, box) => (fitness(box) >= fitness(fittest) ? box : fittest));

  const alike: { content: number; words: number }[] = [];
  for (const box of boxes) {
    const sums = alike[box.pattern.index] ?? { content: 0, words: 0 };
    sums.content += content.in(box);
    sums.words += words.in(box);
    alike[box.pattern.index] = sums;
  }
  const alikeDensity = (box: Box | undefined): number => {
    const sums = box && alike[box.pattern.index];
    return sums ? share(sums.content, sums.words) : 0;
  };

  return (index) => {
    const place = places[index];
    if (!place) return [];
    const { box, section } = place;
    const groups = groupsOf(box);
    const own = guesses[index] ?? 0;
    const inCore = core.start <= index && index < core.end;
    const row = [
      odds(own),
      odds(own - best + 5),
      odds(guesses[index - 2] ?? NOTHING),
      odds(guesses[index - 1] ?? NOTHING),
      odds(guesses[index + 1] ?? NOTHING),
      odds(guesses[index + 2] ?? NOTHING),
      odds(guesses[section.start] ?? NOTHING),
      density({ start: index - 4, end: index }),
      density({ start: index + 1, end: index + 5 }),
      density({ start: index - 15, end: index }),
      density({ start: index + 1, end: index + 16 }),
      density(section),
      density({ start: index + 1, end: section.end }),
      share(content.before(index), total),
      amount(content.before(index)),
      amount(total - content.before(index + 1)),
      amount(total) >> 1,
      share(place.words * 3, total),
      share(2 * fitness(core)) >> 1,
      offset(index < core.start ? index - core.start : Math.max(0, index + 1 - core.end)),
      offset(box.element.depth - core.element.depth),
      inCore ? 0 : amount(core.element.depth - reaching(box, core.start).element.depth + 1),
      inCore ? share(index - core.start + 1, sizeOf(core)) : 0,
      alikeDensity(box),
      alikeDensity(groups[0]),
      alikeDensity(box.card),
      share(alike[box.pattern.index]?.content ?? 0, total),
      box.card ? density(box.card) : 0,
    ];
    for (const group of groups) row.push(density(group), share(content.in(group), total));
    for (const side of sure) {
      const at = side[index] ?? -1;
      const other = places[at]?.box;
      const shared = reaching(box, at);
      row.push(
        amount(other ? Math.abs(at - index) : FAR),
        amount(other ? box.element.depth - shared.element.depth : FAR),
        amount(other ? other.element.depth - shared.element.depth : FAR),
        density(shared),
        flag(other?.pattern === box.pattern),
      );
    }
    return row;
  };
}
