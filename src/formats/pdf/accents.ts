// TeX builds é from ´ and e, and ≠ from a slash and =, by drawing one over the other.
import type { Glyph } from "./engine/glyphs.js";
import { centreOf } from "./geometry.js";

const NOT = "\u0338";
const ARROW = "\u20d7";
const MARKS = new Map(
  Object.entries({
    "´": "\u0301",
    "`": "\u0300",
    "¨": "\u0308",
    ˆ: "\u0302",
    "˜": "\u0303",
    "¯": "\u0304",
    "˘": "\u0306",
    "˙": "\u0307",
    "˚": "\u030a",
    "˝": "\u030b",
    ˇ: "\u030c",
    "¸": "\u0327",
    "˛": "\u0328",
    "/": NOT,
    [NOT]: NOT,
    [ARROW]: ARROW,
  }),
);
/** In characters. PDFium moves the accent of a capital to the end of its line. */
const MAX_DISTANCE = 200;

/** Makes one glyph of each accent and what it lies over. */
export function joinAccents(drawn: readonly Glyph[]): Glyph[] {
  const glyphs = [...drawn];
  const joined = new Set<number>();
  for (const [i, accent] of drawn.entries()) {
    const mark = MARKS.get(accent.text);
    const at = mark && !accent.unmapped ? baseOf(drawn, i, mark) : -1;
    const base = glyphs[at];
    if (!base) continue;
    glyphs[at] = { ...base, text: (base.text.replace("ı", "i") + mark).normalize() };
    joined.add(i);
    const next = glyphs[i + 1];
    if (next && at === i + 1) glyphs[at] = { ...next, afterSpace: accent.afterSpace };
  }
  return glyphs.filter((_, i) => !joined.has(i));
}

/** The index of the glyph under an accent, or -1. */
function baseOf(glyphs: readonly Glyph[], index: number, mark: string): number {
  const accent = glyphs[index];
  if (!accent) return -1;
  const { size } = accent.face;
  // One without width reaches to its right, unless it follows its base as Unicode would have it.
  const isBare = accent.right - accent.left < 0.01;
  if (isBare && Math.abs(accent.left - (glyphs[index - 1]?.right ?? Infinity)) < 0.05 * size) return -1;
  const x = isBare ? accent.left + 0.2 * size : centreOf(accent);
  const isUnder = (glyph: Glyph | undefined): boolean =>
    glyph !== undefined &&
    glyph.left < x &&
    glyph.right > x &&
    Math.abs(glyph.bottom - accent.bottom) < 0.5 * size &&
    !glyph.unmapped &&
    (mark === NOT ? /\p{Sm}/u : /[\p{Ll}\p{Lu}]/u).test(glyph.text);
  for (let distance = 1; distance <= (mark === NOT ? 1 : MAX_DISTANCE); distance++) {
    const at = [index + distance, index - distance].find((other) => isUnder(glyphs[other]));
    if (at !== undefined) return at;
  }
  return -1;
}
