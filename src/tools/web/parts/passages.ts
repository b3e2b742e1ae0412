import { rarityOf, termScore } from "../../../text/bm25.js";
import { pace } from "../../../threads/pace.js";
import { indexTerms, queryTerms, wordsOf } from "../../../workspace/search/terms.js";
import { blockEnds, checkOffset, cutInside, pageOf } from "./paging.js";

const PASSAGE_CHARS = 1500;
const FEWEST_PASSAGES = 5;
/** Room for the line that marks a gap. */
const GAP_CHARS = 60;

interface Passage {
  start: number;
  end: number;
  /** How often it has each of the prompt's terms. */
  counts: Map<string, number>;
}

/** As much of the text from `offset` as `maxChars` holds: the passages that fit the prompt best, in their order. */
export async function passagesFor(
  prompt: string,
  text: string,
  { offset, maxChars, signal }: { offset: number; maxChars: number; signal?: AbortSignal },
): Promise<string> {
  checkOffset(text, offset);
  if (text.length - offset <= maxChars) return text.slice(offset);
  const countIn = counterOf(new Set(queryTerms(prompt)));
  const passages: Passage[] = [];
  for (const [start, end] of split(text, offset, Math.min(PASSAGE_CHARS, Math.ceil(maxChars / FEWEST_PASSAGES)))) {
    await pace(signal);
    passages.push({ start, end, counts: countIn(text.slice(start, end)) });
  }
  if (passages.every(({ counts }) => counts.size === 0)) return pageOf(text, offset, maxChars);

  const chosen: Passage[] = [];
  let room = maxChars;
  // After the best passage comes the opening one, which says what the page is.
  const order = ranked(passages);
  for (const passage of new Set([...order.slice(0, 1), ...passages.slice(0, 1), ...order])) {
    room -= passage.end - passage.start + GAP_CHARS;
    if (room < 0 && chosen.length > 0) break;
    chosen.push(passage);
  }
  return join(text, offset, chosen);
}

/** Counts the wanted terms in a text. Most words repeat, so each is stemmed once. */
function counterOf(wanted: ReadonlySet<string>): (text: string) => Map<string, number> {
  const known = new Map<string, string[]>();
  return (text) => {
    const counts = new Map<string, number>();
    for (const word of wordsOf(text)) {
      const terms = known.get(word) ?? indexTerms(word).filter((term) => wanted.has(term));
      known.set(word, terms);
      for (const term of terms) counts.set(term, (counts.get(term) ?? 0) + 1);
    }
    return counts;
  };
}

/** Whole blocks up to `size` characters, and parts of longer ones. */
function* split(text: string, offset: number, size: number): Generator<[start: number, end: number]> {
  let start = offset;
  let end = offset;
  for (const next of blockEnds(text, offset)) {
    if (next - start > size && end > start) {
      yield [start, end];
      start = end;
    }
    while (next - start > size) {
      const cut = cutInside(text, start, size);
      yield [start, cut];
      start = cut;
    }
    end = next;
  }
  if (end > start) yield [start, end];
}

/** By BM25. A passage gains from a good one beside it, since an answer often follows the words that announce it. */
function ranked(passages: Passage[]): Passage[] {
  const spread = new Map<string, number>();
  for (const { counts } of passages) for (const term of counts.keys()) spread.set(term, (spread.get(term) ?? 0) + 1);
  const meanLength = passages.reduce((sum, { start, end }) => sum + end - start, 0) / passages.length;
  const own = passages.map(({ start, end, counts }) => {
    let score = 0;
    for (const [term, count] of counts) {
      score += termScore(rarityOf(spread.get(term) ?? 0, passages.length), count, (end - start) / meanLength);
    }
    return score;
  });
  return passages
    .map((passage, i) => ({ passage, score: (own[i] ?? 0) + Math.max(own[i - 1] ?? 0, own[i + 1] ?? 0) / 4 }))
    .sort((a, b) => b.score - a.score)
    .map(({ passage }) => passage);
}

function join(text: string, offset: number, chosen: Passage[]): string {
  const gap = (from: number, to: number): string => `[Left out: ${to - from} characters from offset=${from}]`;
  let shown = "";
  let at = offset;
  for (const { start, end } of chosen.sort((a, b) => a.start - b.start)) {
    if (start > at) shown = `${shown.trimEnd()}\n\n${gap(at, start)}\n\n`;
    shown += text.slice(start, end);
    at = end;
  }
  if (at < text.length) shown = `${shown.trimEnd()}\n\n${gap(at, text.length)}`;
  const notice = `[Content truncated: of ${text.length} characters, these are the passages that best fit the prompt. To read a part that was left out, give its offset and no prompt.]`;
  return `${shown.trimEnd().replace(/^\n+/, "")}\n\n${notice}`;
}
