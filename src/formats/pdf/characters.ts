import { decodeSymbols, isSymbolFont } from "../symbols.js";
import { joinAccents } from "./accents.js";
import type { Glyph } from "./engine/glyphs.js";
import { shareOf, widthOf } from "./geometry.js";

/** Stands for a character that the file does not name. */
export const UNKNOWN = "\ufffd";
/** In ems. A narrower space is only how some programs shift a letter. */
const MIN_SPACE = 0.03;

export interface Characters {
  glyphs: Glyph[];
  /** How many are `UNKNOWN`. */
  unknown: number;
  /** How many are taken by their code, in a font that names none but seems to be ASCII. */
  guessed: number;
}

/** Gives each glyph the text that it shows. None is dropped, except what draws nothing. */
export function spellOut(coded: readonly Glyph[]): Characters {
  const asciiFonts = fontsThatSeemAscii(coded);
  const glyphs: Glyph[] = [];
  let guessed = 0;
  for (const glyph of joinAccents(coded)) {
    const isGuess = glyph.unmapped && asciiFonts.has(glyph.face.font) && /[!-~]/.test(glyph.text);
    if (isGuess) guessed++;
    const last = glyphs.at(-1);
    if (last && /^[\ud800-\udbff]$/.test(last.text)) last.text += glyph.text;
    else if (
      glyph.unmapped ||
      !/[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]/.test(glyph.text) ||
      widthOf(glyph) > 0.1
    )
      glyphs.push(isGuess ? glyph : spell(glyph));
  }
  for (const glyph of glyphs) glyph.text = glyph.text.toWellFormed();
  const unknown = glyphs.filter(({ text }) => text === UNKNOWN).length;
  return { glyphs: withoutFalseSpaces(glyphs), unknown, guessed };
}

function spell(glyph: Glyph): Glyph {
  const { text, face, unmapped } = glyph;
  const { font } = face;
  // LibreOffice draws Symbol's letters from a font of its own. Neither has Latin ones.
  const isGreek = /[A-Za-z]/.test(text) && /(?:^|\+)OpenSymbol$/.test(font);
  // The rest of what comes from Symbol is mostly named rightly.
  const isCode =
    isGreek || (isSymbolFont(font) && (unmapped || /[A-Za-z\uf020-\uf0ff]/.test(text) || !/symbol/i.test(font)));
  if (!isCode && !unmapped && text >= "!" && text <= "~") return glyph;
  const named = (isCode ? decodeSymbols(text, isGreek ? "Symbol" : font) : unmapped ? UNKNOWN : text)
    .replace(/[\ufb00-\ufdff\ufe70-\ufefc]/, (ligature) => ligature.normalize("NFKC"))
    // Adobe's private codes for old-style figures and small capitals, and Word's for its bullets.
    .replace(/[\uf721-\uf77a]/, (code) => String.fromCharCode(code.charCodeAt(0) & 0xff))
    .replace(/[\uf0a7\uf0b7]/, "•")
    .replace("\u00ad", "-")
    .replace(/[\p{Cc}\p{Co}\ufffe\uffff]/u, UNKNOWN);
  return { ...glyph, text: named };
}

/** Ghostscript kerns with spaces that have no width. In a scan's text, the real ones may have none either. */
function withoutFalseSpaces(glyphs: Glyph[]): Glyph[] {
  const isFalse = (glyph: Glyph, i: number): boolean => {
    const last = glyphs[i - 1];
    if (!last || !glyph.afterSpace || glyph.face.turn !== 0 || Math.abs(glyph.bottom - last.bottom) > 0.01)
      return false;
    const gap = (glyph.left - last.right) / glyph.face.size;
    return (
      gap < MIN_SPACE &&
      gap > -0.15 &&
      last.face.font === glyph.face.font &&
      /^[A-Za-z]{2}$/.test(last.text + glyph.text)
    );
  };
  if (shareOf(glyphs, isFalse) > 0.3 * shareOf(glyphs, ({ afterSpace }) => afterSpace)) return glyphs;
  return glyphs.map((glyph, i) => (isFalse(glyph, i) ? { ...glyph, afterSpace: false } : glyph));
}

/** A font of signs has a few codes that may be anything, such as `2` for a minus. A font of text has many letters. */
function fontsThatSeemAscii(glyphs: readonly Glyph[]): Set<string> {
  const unmapped = glyphs.filter((glyph) => glyph.unmapped);
  const fonts = [...new Set(unmapped.map(({ face }) => face.font))].filter((font) => {
    const codes = unmapped.filter(({ face }) => face.font === font).map(({ text }) => text);
    return !isSymbolFont(font) && new Set(codes).size >= 8 && shareOf(codes, (code) => /[a-z\d.,]/.test(code)) >= 0.7;
  });
  return new Set(fonts);
}
