// A term is a word in the form by which it is looked up.
import { stem } from "porter2";

const WORD = /[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu;
const RAISED = /([\p{L}\p{N}]{0,40})<sup>([^<]{0,40})<\/sup>/gu;
/** Most words need nothing but stemming. */
const PLAIN_WORD = /^[A-Z]?[a-z\d]{1,40}$/;
/** Scripts without spaces, and Korean, which joins particles to its words. */
const UNSPACED =
  /([\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]+)/u;
/** Between kana, one Chinese character is a word. */
const LONE_IDEOGRAPH = /(?<!\p{sc=Han})\p{sc=Han}(?!\p{sc=Han})/gu;
const CAMEL_HUMP = /(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/u;
/** Accents, and the vowel points of Hebrew and Arabic, which people often leave out. */
const OPTIONAL_MARKS = /[\u0300-\u036f\u0591-\u05c7\u064b-\u0655]/g;
/** A longer word is encoded data, whose humps mean nothing. */
export const MAX_NAME_CHARS = 60;

const STOP_WORDS = new Set(
  `a about an and any are as at be been but by can could did do does for from had has have how i if in into is it its
  me my of on or our s should so t than that the their them then there these they this to was we were what when where
  which who whom why will with would you your`.split(/\s+/),
);

/** Lowered text is part of its word, as in CO₂. Raised text may be, as in m², or may be the mark of a footnote. */
export function wordsOf(text: string): string[] {
  const plain = text.includes("<su") ? text.replace(/<\/?sub>/g, "").replace(RAISED, "$1 $1$2 ") : text;
  return plain.match(WORD) ?? [];
}

/** What a word is found by. Where words are not spaced, that is each character and each pair of them. */
export function indexTerms(word: string): string[] {
  if (PLAIN_WORD.test(word)) return [stem(word.toLowerCase())];
  return termsOf(word, (run) => [...run, ...pairsOf([...run])]);
}

/** What a question is looked up by, in order. Its small words count only if it has no others. */
export function queryTerms(query: string): string[] {
  const words = wordsOf(query);
  const telling = words.filter((word) => !STOP_WORDS.has(word.toLowerCase()));
  return (telling.length > 0 ? telling : words).flatMap((word) =>
    termsOf(word, (run) =>
      [...run].length === 1 ? [run] : [...pairsOf([...run]), ...(run.match(LONE_IDEOGRAPH) ?? [])],
    ),
  );
}

/** Each item joined to the one before it. */
export function pairsOf(items: readonly string[]): string[] {
  return items.slice(1).map((item, i) => items[i] + item);
}

function termsOf(word: string, splitRun: (run: string) => string[]): string[] {
  return word
    .normalize("NFKC")
    .split(UNSPACED)
    .flatMap((piece, i) => (i % 2 === 1 ? splitRun(piece) : spacedTerms(piece)));
}

/** A name such as `maxRetries` is also found by its parts. */
function spacedTerms(word: string): string[] {
  if (word === "") return [];
  if (word.length > MAX_NAME_CHARS) return [word.toLowerCase()];
  const parts = word.split(CAMEL_HUMP);
  return (parts.length > 1 ? [word, ...parts] : parts).map(baseForm);
}

function baseForm(word: string): string {
  return stem(word.toLowerCase().normalize("NFD").replace(OPTIONAL_MARKS, "").replaceAll("ß", "ss"));
}
