import { stem } from "porter2";

const UNSPACED =
  "\\p{scx=Han}\\p{scx=Hiragana}\\p{scx=Katakana}\\p{sc=Hangul}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}";
const RUN = new RegExp(`((?:(?!\\p{P})[${UNSPACED}])+)|(?:(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}])+`, "gu");
const ACCENTS = /[\u0300-\u036f]/g;

/** The words of a text as a search compares them: folded and stemmed, and in pairs where a script has no spaces. */
export function termsOf(text: string): string[] {
  const folded = text.normalize("NFKD").replace(ACCENTS, "").normalize("NFC").toLowerCase();
  const terms: string[] = [];
  for (const [word, unspaced] of folded.matchAll(RUN)) {
    if (!unspaced) {
      terms.push(stem(word));
      continue;
    }
    const chars = [...unspaced];
    for (let at = 0; at < Math.max(chars.length - 1, 1); at++) terms.push(chars.slice(at, at + 2).join(""));
  }
  return terms;
}
