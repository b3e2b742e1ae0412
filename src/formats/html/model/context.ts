import { amount, flag, type Matrix, matrixOf, odds, offset, share } from "./levels.js";
import { type Box, holds, type Outline, type Range, reaching, sizeOf, summer } from "./outline.js";

export function chanceOf(logOdds: number): number {
  return 1 / (1 + Math.exp(-logOdds));
}

/** Each kind of clue's score for a block, for its neighbours, and on average around it. */
export function clueFeatures({ places }: Outline, scores: readonly (readonly number[])[]): Matrix {
  const count = places.length;
  const words = summer(count, (index) => places[index]?.words ?? 0);
  const kinds = scores.map((score) => {
    const sum = summer(count, (index) => (score[index] ?? 0) * (places[index]?.words ?? 0));
    return {
      score,
      best: score.reduce((a, b) => Math.max(a, b), -9),
      mean: (range: Range) => sum(range) / words(range),
    };
  });
  return matrixOf(count, (index) => {
    const page = { start: 0, end: count };
    const [near = page, middle = page] = places[index]?.groups ?? [];
    const row: number[] = [];
    for (const { score, best, mean } of kinds) {
      const own = score[index] ?? 0;
      row.push(
        odds(own),
        odds(own - best + 4),
        odds(own - mean(page)),
        odds(score[index - 1] ?? -9),
        odds(score[index + 1] ?? -9),
        odds(mean(near)),
        odds(mean(middle)),
      );
    }
    return row;
  });
}

/** The first guess at each block's log-odds, before any tree has seen it. */
export function blend(scores: readonly (readonly number[])[]): number[] {
  return (scores[0] ?? []).map((_, index) => scores.reduce((sum, score) => sum + (score[index] ?? 0), 0) / 2);
}

/** For each block, the nearest earlier and later ones that pass the test, or -1. */
function nearest(count: number, test: (index: number) => boolean): [Int32Array, Int32Array] {
  const [before, after] = [new Int32Array(count).fill(-1), new Int32Array(count).fill(-1)];
  for (let index = 1; index < count; index++) before[index] = test(index - 1) ? index - 1 : (before[index - 1] ?? -1);
  for (let index = count - 2; index >= 0; index--)
    after[index] = test(index + 1) ? index + 1 : (after[index + 1] ?? -1);
  return [before, after];
}

/** What the last pass made of each block's surroundings. */
export function contextFeatures({ places, boxes, repeats }: Outline, scores: readonly number[]): Matrix {
  const count = places.length;
  const page = { start: 0, end: count };
  const chances = scores.map(chanceOf);
  const wordsAt = (index: number): number => places[index]?.words ?? 0;
  const words = summer(count, wordsAt);
  const content = summer(count, (index) => wordsAt(index) * (chances[index] ?? 0));
  const kept = summer(count, (index) => chances[index] ?? 0);
  const total = content(page);
  const density = (range: Range): number => share(content(range), words(range));

  // The box that would make the best answer by itself.
  const fitness = (box: Box): number => content(box) / (words(box) + total);
  const core = boxes.reduce((best, box) => (fitness(box) >= fitness(best) ? box : best));

  const alike = repeats.map(() => ({ content: 0, words: 0 }));
  for (const box of boxes) {
    const sums = alike[box.pattern] ?? { content: 0, words: 0 };
    sums.content += content(box);
    sums.words += words(box);
  }
  const alikeDensity = (box: Box | undefined): number => {
    const sums = box && alike[box.pattern];
    return sums ? share(sums.content, sums.words) : 0;
  };
  const sure = nearest(count, (index) => (chances[index] ?? 0) > 0.6 && wordsAt(index) >= 10);
  const best = scores.reduce((a, b) => Math.max(a, b));

  return matrixOf(count, (index) => {
    const place = places[index];
    if (!place) return [];
    const { box, groups, card, section } = place;
    const own = scores[index] ?? 0;
    const withCore = reaching(box, holds(core, index) ? index : core.start);
    const row = [
      odds(own),
      odds(own - best + 5),
      odds(scores[index - 2] ?? -9),
      odds(scores[index - 1] ?? -9),
      odds(scores[index + 1] ?? -9),
      odds(scores[index + 2] ?? -9),
      odds(scores[section.start] ?? -9),
      density({ start: index - 4, end: index }),
      density({ start: index + 1, end: index + 5 }),
      density({ start: index - 15, end: index }),
      density({ start: index + 1, end: index + 16 }),
      density(section),
      density({ start: index + 1, end: section.end }),
      share(content({ start: 0, end: index }), total),
      amount(content({ start: 0, end: index })),
      amount(content({ start: index + 1, end: count })),
      amount(total) >> 1,
      share(wordsAt(index) * 3, total),
      flag(holds(core, index)),
      share(2 * fitness(core)) >> 1,
      offset(index < core.start ? index - core.start : Math.max(0, index + 1 - core.end)),
      offset(box.depth - core.depth),
      holds(core, index) ? 0 : amount(core.depth - withCore.depth + 1),
      holds(core, index) ? share(index - core.start + 1, sizeOf(core)) : 0,
      alikeDensity(box),
      alikeDensity(groups[0]),
      alikeDensity(card),
      share(alike[box.pattern]?.content ?? 0, total),
      card ? density(card) : 0,
    ];
    for (const group of groups)
      row.push(density(group), share(content(group), total), share(kept(group), sizeOf(group)));
    for (const side of sure) {
      const other = side[index] ?? -1;
      const shared = reaching(box, other);
      row.push(
        amount(other < 0 ? 9999 : Math.abs(other - index)),
        amount(other < 0 ? 9999 : box.depth - shared.depth),
        amount(other < 0 ? 9999 : (places[other]?.box.depth ?? 0) - shared.depth),
        density(shared),
        flag(places[other]?.box.pattern === box.pattern),
      );
    }
    return row;
  });
}
