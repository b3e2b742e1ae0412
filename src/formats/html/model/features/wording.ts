import { Style } from "../../blocks/block.js";
import { amount, type Features, flag, share } from "../levels.js";
import type { Outline } from "../outline.js";
import { isDigit, isLower, isUpper } from "../words.js";

const SAMPLE_LENGTH = 400;
const ENDINGS = [/[.!。！।]["”’')\]]?$/, /[?？]$/, /[:：]$/, /(?:\.\.\.|…)\]?$/, /[»›→>]$/];

/** How a block's text is written and marked up. */
export function wordingFeatures({ places }: Outline): Features {
  return (index) => {
    const place = places[index];
    if (!place) return [];
    const { text, spans, kind, owner, frames } = place.block;
    const sampled = Math.min(text.length, SAMPLE_LENGTH);
    let [capitals, digits, commas, signs] = [0, 0, 0, 0];
    for (let at = 0; at < sampled; at++) {
      const code = text.charCodeAt(at);
      if (isLower(code) || code === 32) continue;
      if (isUpper(code)) capitals++;
      else if (isDigit(code)) digits++;
      else if (code === 44 || code === 0xff0c || code === 0x3001) commas++;
      else if (code < 127) signs++;
    }
    let [strong, emphasised, links, breaks] = [0, 0, 0, 0];
    for (const span of spans) {
      if (span.style & Style.strong) strong += span.text.length;
      if (span.style & Style.emphasis) emphasised += span.text.length;
      if (span.kind === "break") breaks++;
      if (span.link) links++;
    }
    const end = text.slice(-4);
    return [
      amount(place.words),
      amount(text.length),
      share(text.length / place.words, 20),
      share(capitals, sampled),
      share(digits, sampled),
      share(4 * signs, sampled),
      amount(commas),
      amount(breaks),
      ENDINGS.findIndex((ending) => ending.test(end)) + 1,
      share(strong, text.length),
      share(emphasised, text.length),
      share(place.linked),
      amount(links),
      amount(place.target.length),
      flag(place.target.startsWith("#")),
      kind === "heading" ? Number(owner.name[1]) : 0,
      flag(kind === "code"),
      flag(kind === "row"),
      flag(owner.name === "p"),
      frames.length,
      amount(place.pictures),
      amount(places[index + 1]?.pictures ?? 0),
    ];
  };
}
