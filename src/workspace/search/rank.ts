import { rarityOf, termScore } from "../../text/bm25.js";
import { pace } from "../../threads/pace.js";
import type { View } from "./refresh.js";
import type { Postings } from "./segments/postings.js";
import type { IndexedFile, Segment } from "./segments/segment.js";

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

/** A view, with a number for each passage of its segment. */
interface Tally extends View {
  /** 1 for the passages of the view's files. */
  visible: Uint8Array;
  scores: Float64Array;
  passages: number;
  /** The terms in those passages. */
  length: number;
}

/** Ranks by BM25. Every count is taken over the views alone, so no other file can be sensed in the order. */
export async function rank(views: View[], terms: string[], limit: number, signal?: AbortSignal): Promise<Ranking> {
  const tallies = views.filter(({ files }) => files.length > 0).map(startTally);
  const passages = tallies.reduce((sum, tally) => sum + tally.passages, 0);
  const meanLength = tallies.reduce((sum, tally) => sum + tally.length, 0) / passages;

  const weights = new Map<string, number>();
  for (const term of new Set(terms)) {
    const found = new Map<Tally, Postings>();
    let holders = 0;
    for (const tally of tallies) {
      const postings = await tally.segment.find(term);
      found.set(tally, postings);
      holders += postings.passages.reduce((sum, passage) => sum + (tally.visible[passage] ?? 0), 0);
      await pace(signal);
    }
    const weight = rarityOf(holders, passages);
    weights.set(term, weight);
    for (const [tally, postings] of found) addScores(tally, postings, weight, meanLength);
  }

  const best: Candidate[] = [];
  const total = tallies.reduce((sum, tally) => sum + collectBest(tally, best, limit), 0);
  return { best, total, weights };
}

function startTally({ segment, files }: View): Tally {
  const visible = new Uint8Array(segment.lengths.length);
  let [passages, length] = [0, 0];
  for (const { start, end } of files) {
    visible.fill(1, start, end);
    passages += end - start;
    for (let at = start; at < end; at++) length += segment.lengths[at] ?? 0;
  }
  return { segment, files, visible, scores: new Float64Array(visible.length), passages, length };
}

function addScores(
  { segment, scores }: Tally,
  { passages, counts }: Postings,
  weight: number,
  meanLength: number,
): void {
  for (let i = 0; i < passages.length; i++) {
    const passage = passages[i] ?? 0;
    const relativeLength = (segment.lengths[passage] ?? 0) / meanLength;
    scores[passage] = (scores[passage] ?? 0) + termScore(weight, counts[i] ?? 0, relativeLength);
  }
}

/** Keeps `best` sorted and within `limit`. Gives the number of the view's passages that have any score. */
function collectBest({ segment, files, scores }: Tally, best: Candidate[], limit: number): number {
  let scored = 0;
  for (const file of files) {
    for (let passage = file.start; passage < file.end; passage++) {
      const score = scores[passage];
      if (!score) continue;
      scored++;
      if (score < (best[limit - 1]?.score ?? 0)) continue;
      const candidate = { segment, file, passage, score };
      best.splice(best.findLastIndex((other) => byScore(other, candidate) < 0) + 1, 0, candidate);
      if (best.length > limit) best.pop();
    }
  }
  return scored;
}

/** Equal scores go by place, so that the order does not depend on how the index was built. */
export function byScore(a: Candidate, b: Candidate): number {
  if (a.score !== b.score) return b.score - a.score;
  return a.file.path === b.file.path ? a.passage - b.passage : a.file.path < b.file.path ? -1 : 1;
}
