// Nearly every word of a text has been seen before. Recognising it by a fingerprint, without making a string of it, is
// what makes indexing fast.
import { keyOf } from "./segments/postings.js";
import { indexTerms, MAX_NAME_CHARS, wordsOf } from "./terms.js";

const SLOTS = 2 ** 19;
const MAX_COMPOUNDS = 50_000;

/** The ASCII spaces and punctuation, at which a text is cut into pieces. No word goes across them. */
const SEPARATES = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(wordsOf(String.fromCharCode(code)).length === 0),
);

/** For pieces that have one term: a fingerprint, then the key. A newcomer takes the slot over. */
const simple = new Float64Array(2 * SLOTS).fill(-1);
/** The keys of other pieces, by fingerprint. */
const compounds = new Map<number, number[]>();

/** Calls `use` with the key of each term in the text, and gives their number. */
export function eachKey(text: string, use: (key: number) => void): number {
  let terms = 0;
  for (let end = 0; end < text.length; end++) {
    const start = end;
    let high = 0x811c9dc5 | 0;
    let low = 1;
    for (; end < text.length; end++) {
      const code = text.charCodeAt(end);
      if (code < SEPARATES.length && SEPARATES[code]) break;
      high = Math.imul(high ^ code, 0x01000193);
      low = Math.imul(low ^ (low >>> 15) ^ code, 0x5bd1e995);
    }
    if (end === start) continue;
    const fingerprint = (high >>> 0) * 2 ** 21 + (low >>> 11);
    const slot = 2 * ((low ^ (low >>> 15)) & (SLOTS - 1));
    if (simple[slot] === fingerprint) {
      use(simple[slot + 1] ?? 0);
      terms++;
    } else {
      const keys = compounds.get(fingerprint) ?? learn(text.slice(start, end), fingerprint, slot);
      for (const key of keys) use(key);
      terms += keys.length;
    }
  }
  return terms;
}

function learn(piece: string, fingerprint: number, slot: number): number[] {
  const keys: number[] = [];
  for (const word of wordsOf(piece)) for (const term of indexTerms(word)) keys.push(keyOf(term));
  if (keys.length === 1) {
    simple[slot] = fingerprint;
    simple.set(keys, slot + 1);
  } else if (piece.length <= MAX_NAME_CHARS) {
    if (compounds.size === MAX_COMPOUNDS) compounds.clear();
    compounds.set(fingerprint, keys);
  }
  return keys;
}
