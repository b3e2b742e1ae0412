// Words are handled as 24-bit hashes, so that reading a page makes no string for any of them.

/** A block's opening says enough about it. */
const OPENING_LENGTH = 200;
const SIGNS = "©$€£|@%•·/:";
const [NUMBER, YEAR] = [1, 2];

export function mix(hash: number, code: number): number {
  const mixed = Math.imul(hash ^ code, 0x9e3779b1) + hash;
  return (mixed ^ (mixed >>> 15)) & 0xffffff;
}

export function hashOf(text: string): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = mix(hash, text.charCodeAt(at));
  return hash;
}

export function isLower(code: number): boolean {
  return code >= 97 && code <= 122;
}

export function isUpper(code: number): boolean {
  return code >= 65 && code <= 90;
}

export function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

/** Japanese, Chinese, Thai and Lao put no spaces between words. */
function isUnspaced(code: number): boolean {
  return (code >= 0x3040 && code <= 0x9fff) || (code >= 0xe00 && code <= 0xeff);
}

function isLetter(code: number): boolean {
  return isLower(code | 32) || (code >= 0xc0 && code < 0x2000) || (code >= 0xac00 && code <= 0xd7af);
}

/** Where there are no spaces, two characters count as a word. */
export function countWords(text: string): number {
  let halves = 2;
  for (let at = 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code <= 32) halves += text.charCodeAt(at - 1) > 32 ? 2 : 0;
    else if (isUnspaced(code)) halves++;
  }
  return halves >> 1;
}

/** The distinct words and signs at the start of a text, in order. Case is ignored, and numbers are all alike. */
export function wordsIn(text: string, length = OPENING_LENGTH): number[] {
  const words: number[] = [];
  const end = Math.min(text.length, length);
  for (let at = 0; at < end; ) {
    const start = at;
    const code = text.charCodeAt(at++);
    let word = mix(0, code | 32);
    if (isLetter(code)) {
      while (at < end && isLetter(text.charCodeAt(at))) word = mix(word, text.charCodeAt(at++) | 32);
    } else if (isDigit(code)) {
      while (at < end && isDigit(text.charCodeAt(at))) at++;
      word = at - start === 4 ? YEAR : NUMBER;
    } else if (code === 32 || !(isUnspaced(code) || SIGNS.includes(text.charAt(start)))) continue;
    if (!words.includes(word)) words.push(word);
  }
  return words;
}

/** Adds the new words of three letters or more in names such as `post-body` and `sideBar`. */
export function addNameWords(names: string, words: number[]): void {
  const end = Math.min(names.length, OPENING_LENGTH);
  let [word, length, before] = [0, 0, 0];
  for (let at = 0; at <= end; at++) {
    const code = at < end ? names.charCodeAt(at) : 0;
    const continues = isLower(code) || (isUpper(code) && isUpper(before));
    if (!continues) {
      if (length >= 3 && !words.includes(word)) words.push(word);
      word = 0;
      length = 0;
    }
    if (continues || isUpper(code)) {
      word = mix(word, code | 32);
      length++;
    }
    before = code;
  }
}
