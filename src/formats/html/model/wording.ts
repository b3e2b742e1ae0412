import { type Block, Style } from "../blocks.js";
import { attribute } from "../tree.js";
import { amount, flag, share } from "./levels.js";

/** A block's opening says enough about it. */
const OPENING_LENGTH = 240;
const ENDINGS = [/[.!。！।]["”’')\]]?$/, /[?？]$/, /[:：]$/, /(?:\.\.\.|…)\]?$/, /[»›→>]$/];

/** In scripts without spaces, about two characters make a word. */
function isUnspaced(code: number): boolean {
  return (code >= 0x3040 && code <= 0x9fff) || (code >= 0xe00 && code <= 0xeff);
}

export function countWords(text: string): number {
  let words = 1;
  for (let at = 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code <= 32) words += flag(text.charCodeAt(at - 1) > 32);
    else if (isUnspaced(code)) words += 0.5;
  }
  return words;
}

/** In lower case, with every number as 0, or as 0000 if it could be a year. */
export function wordsIn(text: string, length = OPENING_LENGTH): string[] {
  const words =
    text
      .slice(0, length)
      .toLowerCase()
      .match(/[a-z\u00df-\u1fff]+|\d+|[©$€£|@%•·/:\u3040-\ud7af]/g) ?? [];
  return words.map((word) => {
    const code = word.charCodeAt(0);
    if (code < 48 || code > 57) return word;
    return word.length === 4 ? "0000" : "0";
  });
}

/** The share of a block's text that is in links. */
export function linkedShare({ spans, text }: Block): number {
  let length = 0;
  for (const span of spans) if (span.link) length += span.text.length;
  return Math.min(1, length / Math.max(1, text.length));
}

/** How a block's text is written and marked up. */
export function wordingFeatures(block: Block, words: number): number[] {
  const { text, spans } = block;
  let [capitals, initials, digits, commas, stops, signs] = [0, 0, 0, 0, 0, 0];
  for (let at = 0, before = 32; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= 97 && code <= 122) {
      // Most characters are lower-case letters.
    } else if (code >= 65 && code <= 90) {
      capitals++;
      initials += flag(before === 32);
    } else if (code >= 48 && code <= 57) digits++;
    else if (code === 44 || code === 0xff0c || code === 0x3001) commas++;
    else if (code === 0x3002 || (code === 32 && before === 46)) stops++;
    else if (code > 32 && code < 127) signs++;
    before = code;
  }
  let [strong, emphasised, links, breaks] = [0, 0, 0, 0];
  let target = "";
  for (const span of spans) {
    if (span.style & Style.strong) strong += span.text.length;
    if (span.style & Style.emphasis) emphasised += span.text.length;
    if (span.kind === "break") breaks++;
    if (span.link && links++ === 0) target = attribute(span.link, "href");
  }
  return [
    amount(words),
    amount(text.length),
    share(text.length / words, 20),
    share(capitals, text.length),
    share(initials, words),
    share(digits, text.length),
    share(4 * signs, text.length),
    amount(commas),
    amount(stops),
    amount(breaks),
    ENDINGS.findIndex((ending) => ending.test(text.slice(-4))) + 1,
    share(strong, text.length),
    share(emphasised, text.length),
    share(linkedShare(block)),
    amount(links),
    amount(target.length),
    flag(target.startsWith("#")),
    flag(spans[0]?.link),
    flag(spans.at(-1)?.link),
  ];
}
