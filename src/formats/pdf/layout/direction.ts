// A page holds right-to-left text as it is seen. Readers and searches need it in the order in which it is spoken.
import { runsOf } from "../../runs.js";
import type { Glyph } from "../engine/glyphs.js";
import { centreOf } from "../geometry.js";

const RIGHT_TO_LEFT = /(?=\p{L})[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/gu;
const BRACKETS = ["()", "[]", "{}"];

export const isRightToLeft = (text: string): boolean => /[\u0590-\ufefc]/.test(text) && text.search(RIGHT_TO_LEFT) >= 0;

export function isMostlyRightToLeft(text: string): boolean {
  const letters = text.match(RIGHT_TO_LEFT)?.length ?? 0;
  return letters > 0 && letters * 2 >= (text.match(/\p{L}/gu)?.length ?? 0);
}

/** A word's characters from left to right, each with its vowel signs. A ligature is one. */
export function visualUnits(glyphs: readonly Glyph[]): string[] {
  const units = runsOf(glyphs, ({ left, right }) => `${left} ${right}`).map((shared) => {
    // PDFium turns a whole word round, and with it the letters of a ligature, which were in order already.
    const letters = shared.map(({ text }) => text);
    return { text: (isRightToLeft(letters.join("")) ? letters.reverse() : letters).join(""), x: centreOf(shared[0]) };
  });
  const isSign = ({ text }: { text: string }): boolean => /^\p{M}+$/u.test(text);
  const letters = units.filter((unit) => !isSign(unit)).sort((a, b) => a.x - b.x);
  for (const sign of units.filter(isSign)) {
    const distance = ({ x }: { x: number }): number => Math.abs(x - sign.x);
    letters.reduce((nearest, letter) => (distance(letter) < distance(nearest) ? letter : nearest)).text += sign.text;
  }
  return letters.map(({ text }) => text);
}

/** Orders the units of a line, which are given from left to right, spaces included. */
export function spokenOrder<T extends { text: string }>(units: readonly T[]): T[] {
  const classes = units.map(({ text }) => classOf(text)).join("");
  // Latin words with what lies between and numbers after them, and numbers with their signs, are not turned.
  const turn = (from: number, to: number): T[] =>
    [...classes.slice(from, to).matchAll(/L(?:[^R]*L)?(?:[ s-]?N)*|(?:(?<= |^)-)?N(?:[s-]?N)*L*|./g)]
      .reverse()
      .flatMap(({ 0: run, index }) => units.slice(from + index, from + index + run.length));
  if (isMostlyRightToLeft(units.map(({ text }) => text).join(""))) return faceBrackets(turn(0, units.length));
  const runs = [...classes.matchAll(/(R(?:[^L]*R)?)|./g)];
  return faceBrackets(
    runs.flatMap(({ 0: run, 1: turned, index }) =>
      turned ? turn(index, index + run.length) : units.slice(index, index + 1),
    ),
  );
}

function classOf(text: string): string {
  if (isRightToLeft(text)) return "R";
  if (/\p{L}/u.test(text)) return "L";
  if (/[\p{N}%]/u.test(text)) return "N";
  if (/[-−+]/.test(text)) return "-";
  return /[.,:/٫٬]/.test(text) ? "s" : text === " " ? " " : "n";
}

/** Some programs store a bracket as it looks, and some as it was typed. The side that its space is on tells. */
function faceBrackets<T extends { text: string }>(units: T[]): T[] {
  return units.map((unit, i) => {
    const pair = BRACKETS.find((brackets) => unit.text.length === 1 && brackets.includes(unit.text));
    const opens = (units[i - 1]?.text ?? " ") === " ";
    const closes = /^[ .,:;،؛!?؟]/.test(units[i + 1]?.text ?? " ");
    return pair && opens !== closes ? { ...unit, text: pair.charAt(Number(closes)) } : unit;
  });
}
