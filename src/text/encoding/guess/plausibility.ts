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
const MIXED_CASE = 7;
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

export interface Character {
  char: string;
  kind: Kind;
  lower: string;
  isAlphabetic: boolean;
  hasCase: boolean;
  isUpper: boolean;
  isVowel: boolean;
  /** It is a word by itself in western Europe. */
  isWord: boolean;
  /** A symbol that may stand between two letters. */
  isJoiner: boolean;
  neverFirst: boolean;
  neverLast: boolean;
  neverBeforeLetter: boolean;
  neverAfterLetter: boolean;
}

/** It cannot outgrow the characters that the legacy encodings have. */
const classified = new Map<string, Character>();

export function classify(char: string): Character {
  const known = classified.get(char);
  if (known) return known;
  const isAlphabetic = /[\p{L}\p{M}]/u.test(char) && !/[ºªµƒˆˇ]/.test(char);
  const lower = char === "İ" ? char : char.toLowerCase();
  const character: Character = {
    char,
    kind: kindOf(char, isAlphabetic),
    lower,
    isAlphabetic,
    hasCase: lower !== char.toUpperCase(),
    isUpper: /\p{Lu}/u.test(char),
    isVowel: /[aeiouyæøœıаеиоуыэюяёіїєαεηιουω]/.test(lower.normalize("NFD")),
    isWord: /[àèéåáí]/.test(lower),
    isJoiner: /[’´–—…·\u00a0\u00ad]/.test(char),
    neverFirst: /[ьыъςךםןףץةىßąęğðýำาะ\p{M}]/u.test(lower),
    neverLast: /[σכמנצเแโใไั]/.test(lower),
    neverBeforeLetter: /[ςךםןףץةى¼½¾¹²³®©¶]/.test(lower),
    neverAfterLetter: /[¼½¾¿¡„]/.test(char),
  };
  classified.set(char, character);
  return character;
}

function kindOf(char: string, isAlphabetic: boolean): Kind {
  if (char < "\x80") return isAlphabetic ? "ascii" : "gap";
  return isAlphabetic ? "letter" : "symbol";
}

/** The cost of a character among those of its kind. `isEveryday` tells the first level of an East Asian standard. */
export function characterCost(character: Character, language: Language, isEveryday: () => boolean): number {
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
    return isEveryday() ? 12.5 : 19;
  }
  if (rank < 0) return /\p{M}/u.test(char) ? 8 : FOREIGN_LETTER;
  // Shares fall off about evenly, on a logarithmic scale, from the most used letter to the least.
  const { length } = language.letters;
  return Math.log2(length) - 1.7 + (5 * rank) / length;
}

/** The cost of the way in which `next` follows `last`, which followed `first`. */
export function sequenceCost(first: Character, last: Character, next: Character, script: Language["script"]): number {
  const step = STEPS[script][last.kind][next.kind];
  if (script === "ideographs") return step;
  const cost = step + (isMisplaced(first, last, next) ? MISSPELLING : 0);
  if (next.isAlphabetic) return cost + caseCost(first, last, next) + rhythmCost(first, last, next);
  // One letter alone is better explained by "à" or "è" than by a whole other alphabet.
  const isAlone = first.kind === "gap" && last.kind === "letter" && next.kind === "gap";
  if (!isAlone) return cost;
  if (script === "alphabet") return cost + 2;
  return last.isWord ? cost - 4 : cost;
}

function isMisplaced(first: Character, last: Character, next: Character): boolean {
  if (!next.isAlphabetic) return last.neverLast || (last.isAlphabetic && next.neverAfterLetter);
  if (last.neverBeforeLetter) return true;
  if (last.isAlphabetic) return next.kind === "letter" && next === last && next === first;
  return next.neverFirst || (last.kind === "symbol" && first.isAlphabetic && !last.isJoiner);
}

/** A word is in small letters, in capitals, or starts with one. */
function caseCost(first: Character, last: Character, next: Character): number {
  if (!last.isAlphabetic) return next.isUpper ? 1.5 : 0;
  const inCapitals = last.isUpper && first.isUpper;
  if (next.isUpper ? !last.isUpper : inCapitals) return MIXED_CASE;
  return next.isUpper && !inCapitals ? 3 : 0;
}

/** Vowels and consonants tend to take turns, in the scripts that write vowels: those with capitals. */
function rhythmCost(first: Character, last: Character, next: Character): number {
  if (!last.isAlphabetic) return 0;
  if (!next.hasCase) return -0.4;
  if (last.isVowel !== next.isVowel) return -0.6;
  return (next.isVowel ? 1.2 : 0.3) + (first.isAlphabetic && first.isVowel === next.isVowel ? 1.2 : 0);
}

export function spellingCost(text: string, language: Language): number {
  return language.unlike ? (text.toLowerCase().match(language.unlike)?.length ?? 0) * UNLIKE : 0;
}
