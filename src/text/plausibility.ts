import type { Language } from "./languages.js";

// A rough model of how words are spelt. All costs are in bits: the less, the more plausible.

type Kind = "gap" | "ascii" | "letter" | "symbol";

/** The cost of each kind of character after each other kind. A gap is any ASCII character but a letter. */
const STEPS: Record<Language["script"], Record<Kind, Record<Kind, number>>> = {
  latin: {
    gap: { gap: 1, ascii: 0.5, letter: 3.5, symbol: 3 },
    ascii: { gap: 2, ascii: 0.5, letter: 2, symbol: 4.5 },
    letter: { gap: 2.5, ascii: 0.5, letter: 4.5, symbol: 6 },
    symbol: { gap: 1, ascii: 1.5, letter: 5, symbol: 5 },
  },
  alphabet: {
    gap: { gap: 1, ascii: 4, letter: 0.5, symbol: 4 },
    ascii: { gap: 2, ascii: 0.5, letter: 10, symbol: 5 },
    letter: { gap: 2.5, ascii: 10, letter: 0.3, symbol: 6 },
    symbol: { gap: 1, ascii: 3, letter: 2, symbol: 5 },
  },
  ideographs: {
    gap: { gap: 1, ascii: 3, letter: 0.5, symbol: 4 },
    ascii: { gap: 2, ascii: 0.5, letter: 5, symbol: 5 },
    letter: { gap: 2.5, ascii: 6, letter: 0.3, symbol: 3.5 },
    symbol: { gap: 1.5, ascii: 3.5, letter: 1, symbol: 4 },
  },
};

const ASCII_CHARACTER = 4.5;
const FOREIGN_LETTER = 13;
const NO_CHARACTER = 28;
const MISSPELLING = 9;
const UNLIKE = 5;

const SYMBOLS: [pattern: RegExp, cost: number][] = [
  [/[’“”–€£°©«»\u00a0]/, 3.5],
  [/[‘„—…®™•·§±²³µ½×¿¡ºª´№،؟]/, 5.5],
  [/[\u2500-\u25a0¢¥¼¾÷‰\u00ad\u200e\u200f]/, 8.5],
];
const WIDE_SYMBOLS: typeof SYMBOLS = [
  [/[，。、：]/, 2.5],
  [/[（）「」“”！？；・《》【】…～\u3000]/, 5],
  [/[\uff01-\uff5e]/, 8],
];
const RARE_SYMBOL = 11;

/** Symbols that may stand between two letters. */
const JOINERS = /[’´–—…·\u00a0\u00ad]/;
const NEVER_BEFORE_LETTER = /[¼½¾¹²³®©¶]/;
const NEVER_AFTER_LETTER = /[¼½¾¿¡„]/;
const LATIN_WORDS = /[àèéåáí]/;
const VOWELS = /[aeiouyæøœıаеиоуыэюяёіїєαεηιουωάέήίόύώ]/;
const FINAL_LETTERS = /[ςךםןףץةى]/;
const NEVER_FINAL = /[σכמנצเแโใไั]/;
const NEVER_FIRST = /[ьыъςךםןףץةىßąęğðýำาะ\p{M}]/u;

export interface Character {
  char: string;
  kind: Kind;
  lower: string;
  isUpper: boolean;
  isVowel: boolean;
}

export function classify(char: string): Character {
  const isAscii = char < "\x80";
  const isLetter = /[\p{L}\p{M}]/u.test(char) && !/[ºªµƒˆˇ]/.test(char);
  const lower = char === "İ" ? char : char.toLowerCase();
  return {
    char,
    kind: isAscii ? (isLetter ? "ascii" : "gap") : isLetter ? "letter" : "symbol",
    lower,
    isUpper: /\p{Lu}/u.test(char),
    isVowel: VOWELS.test(lower.normalize("NFD")),
  };
}

/** The cost of a character among those of its kind. `isEveryday` tells the first level of an East Asian standard. */
export function characterCost(character: Character, language: Language, isEveryday: (char: string) => boolean): number {
  const { char, kind, lower } = character;
  if (kind === "gap" || kind === "ascii") return char === " " ? 0 : ASCII_CHARACTER;
  if (/[\p{Cc}\p{Co}\ufffd]/u.test(char)) return NO_CHARACTER;
  if (kind === "symbol") {
    const symbols = language.script === "ideographs" ? WIDE_SYMBOLS : SYMBOLS;
    return symbols.find(([pattern]) => pattern.test(char))?.[1] ?? RARE_SYMBOL;
  }
  const rank = language.letters.indexOf(lower);
  if (language.script === "ideographs") {
    if (rank >= 0) return /\p{Script=Hangul}/u.test(char) ? 7 : 8.5;
    if (language.encodings.includes("shift_jis") && /[々ぁ-ー]/.test(char)) return 6.5;
    if (/[ｦ-ﾟ]/.test(char)) return 8;
    return isEveryday(char) ? 12.5 : 19;
  }
  if (rank < 0) return /\p{M}/u.test(char) ? 8 : FOREIGN_LETTER;
  // Shares fall off about evenly, on a logarithmic scale, from the most used letter to the least.
  const { length } = language.letters;
  return Math.log2(length) - 1.7 + (5 * rank) / length;
}

/** The cost of the way in which `next` follows `last`, which followed `first`. */
export function sequenceCost(first: Character, last: Character, next: Character, script: Language["script"]): number {
  let cost = STEPS[script][last.kind][next.kind];
  if (script === "ideographs") return cost;
  const [wasInWord, isInWord] = [isAlphabetic(last), isAlphabetic(next)];
  if (isInWord && last.kind === "symbol" && isAlphabetic(first) && !JOINERS.test(last.char)) cost += MISSPELLING;
  if (last.kind === "letter" && (isInWord ? FINAL_LETTERS : NEVER_FINAL).test(last.lower)) cost += MISSPELLING;
  if (!wasInWord && next.kind === "letter" && NEVER_FIRST.test(next.lower)) cost += MISSPELLING;
  if (isInWord && NEVER_BEFORE_LETTER.test(last.char)) cost += MISSPELLING;
  if (wasInWord && NEVER_AFTER_LETTER.test(next.char)) cost += MISSPELLING;
  // One letter alone is better explained by "à" or "è" than by a whole other alphabet.
  if (first.kind === "gap" && last.kind === "letter" && next.kind === "gap") {
    cost += script === "alphabet" ? 2 : LATIN_WORDS.test(last.lower) ? -4 : 0;
  }
  if (!isInWord) return cost;
  if (next.kind === "letter" && next === last && next === first) cost += MISSPELLING;
  if (!wasInWord) return cost + (next.isUpper ? 1.5 : 0);
  const inCapitals = last.isUpper && first.isUpper;
  if (next.isUpper ? !last.isUpper : inCapitals) cost += MISSPELLING - 2;
  else if (next.isUpper && !inCapitals) cost += 3;
  // Vowels and consonants tend to take turns, in the scripts that write vowels: those with capitals.
  if (next.lower === next.char.toUpperCase()) return cost - 0.4;
  if (last.isVowel !== next.isVowel) return cost - 0.6;
  return cost + (next.isVowel ? 1.2 : 0.3) + (isAlphabetic(first) && first.isVowel === next.isVowel ? 1.2 : 0);
}

export function spellingCost(text: string, language: Language): number {
  return language.unlike ? (text.toLowerCase().match(language.unlike)?.length ?? 0) * UNLIKE : 0;
}

const isAlphabetic = ({ kind }: Character): boolean => kind === "ascii" || kind === "letter";
