import { pace } from "../../threads/pace.js";
import type { Line, Passage } from "./passages.js";
import { byScore, type Candidate, rank } from "./rank.js";
import type { View } from "./refresh.js";
import { searchedText } from "./segments/build.js";
import { indexTerms, pairsOf, queryTerms, wordsOf } from "./terms.js";

/** How many more passages than were asked for get a closer look. */
const RUNNERS_UP = 30;
/** What a passage gains by having all the query's words side by side, in order. */
const PHRASE_BONUS = 0.5;

export interface Hit extends Passage {
  path: string;
  /** The line that fits the query best. In a PDF or a notebook, it counts from the top of the page or cell. */
  line: number;
}

/** The passages that fit a query best, and how many fit it at all. */
export async function findHits(
  views: View[],
  terms: string[],
  limit: number,
  signal: AbortSignal | undefined,
): Promise<{ hits: Hit[]; total: number }> {
  const { best, total, weights } = await rank(views, terms, limit + RUNNERS_UP, signal);
  const weigh = (text: string): number =>
    [...new Set(wordsOf(text).flatMap(indexTerms))].reduce((sum, term) => sum + (weights.get(term) ?? 0), 0);
  const wantedPairs = pairsOf(terms);

  const read: (Candidate & { content: Passage })[] = [];
  for (const candidate of best) {
    const { segment, file, passage, score } = candidate;
    const content = await segment.passage(passage);
    const text = searchedText(file.path, content, passage === file.start);
    if (weigh(text) === 0) continue;
    const pairs = new Set(pairsOf(queryTerms(text)));
    const together = wantedPairs.filter((pair) => pairs.has(pair)).length / Math.max(wantedPairs.length, 1);
    read.push({ ...candidate, content, score: score * (1 + PHRASE_BONUS * together) });
    await pace(signal);
  }

  const hits = read
    .sort(byScore)
    .slice(0, limit)
    .map(({ file, content }) => ({ ...content, path: file.path, line: bestLine(content.lines, weigh) }));
  return { hits, total: total - (best.length - read.length) };
}

function bestLine(lines: Line[], weigh: (text: string) => number): number {
  const weights = lines.map(([, text]) => weigh(text));
  return lines[weights.indexOf(Math.max(...weights))]?.[0] ?? 1;
}
