import { pace } from "../../threads/pace.js";
import type { View } from "./refresh.js";
import type { IndexedFile, Segment } from "./segment.js";

// BM25's usual settings: how soon repeating a term stops helping, and how much a long passage is held back.
const K1 = 1.2;
const B = 0.75;

export interface Candidate {
  segment: Segment;
  file: IndexedFile;
  passage: number;
  score: number;
}

export interface Ranking {
  best: Candidate[];
  /** How many passages hold any term. */
  total: number;
  /** How telling each term is. */
  weights: Map<string, number>;
}

/** Ranks by BM25. Every count is taken over the views alone, so no other file can be sensed in the order. */
export async function rank(views: View[], terms: string[], limit: number, signal?: AbortSignal): Promise<Ranking> {
  let [passages, length] = [0, 0];
  const tallies = views.map(({ segment, files }) => {
    const visible = new Uint8Array(segment.lengths.length);
    for (const { start, end } of files) {
      visible.fill(1, start, end);
      passages += end - start;
      for (let at = start; at < end; at++) length += segment.lengths[at] ?? 0;
    }
    return { segment, files, visible, scores: new Float64Array(visible.length) };
  });

  const weights = new Map<string, number>();
  for (const term of new Set(terms)) {
    const found = [];
    for (const { segment, files, visible, scores } of tallies) {
      if (files.length === 0) continue;
      found.push({ segment, scores, counts: countVisible(await segment.find(term), visible) });
      await pace(signal);
    }
    const holders = found.reduce((sum, { counts }) => sum + counts.size, 0);
    const weight = Math.log(1 + (passages - holders + 0.5) / (holders + 0.5));
    weights.set(term, weight);
    for (const { segment, scores, counts } of found) {
      for (const [passage, count] of counts) {
        const damping = K1 * (1 - B + (B * (segment.lengths[passage] ?? 0) * passages) / length);
        scores[passage] = (scores[passage] ?? 0) + (weight * count * (K1 + 1)) / (count + damping);
      }
    }
  }

  const best: Candidate[] = [];
  let total = 0;
  for (const { segment, files, scores } of tallies) {
    for (const file of files) {
      for (let passage = file.start; passage < file.end; passage++) {
        const score = scores[passage];
        if (!score) continue;
        total++;
        keepIfAmongBest(best, { segment, file, passage, score }, limit);
      }
    }
    await pace(signal);
  }
  return { best, total, weights };
}

function countVisible(occurrences: number[], visible: Uint8Array): Map<number, number> {
  const counts = new Map<number, number>();
  for (const passage of occurrences) if (visible[passage]) counts.set(passage, (counts.get(passage) ?? 0) + 1);
  return counts;
}

/** Equal scores go by place, so that the order does not depend on how the index was built. */
export function byScore(a: Candidate, b: Candidate): number {
  return (
    b.score - a.score || (a.file.path === b.file.path ? a.passage - b.passage : a.file.path < b.file.path ? -1 : 1)
  );
}

function keepIfAmongBest(best: Candidate[], candidate: Candidate, limit: number): void {
  const at = best.findLastIndex((other) => byScore(other, candidate) < 0) + 1;
  if (at < limit) best.splice(at, 0, candidate);
  if (best.length > limit) best.pop();
}
