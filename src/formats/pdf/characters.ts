import { decodeSymbols, isSymbolFont } from "../symbols.js";
import type { Glyph } from "./engine/glyphs.js";
import { overlapOf, shareOf, widthOf } from "./geometry.js";

/** Stands for a character that the file does not name. */
export const UNKNOWN = "\ufffd";
const ACCENTS: Record<string, string> = {
  "´": "\u0301",
  "`": "\u0300",
  "¨": "\u0308",
  ˆ: "\u0302",
  "˜": "\u0303",
  ˇ: "\u030c",
  "˚": "\u030a",
  "¸": "\u0327",
};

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
  for (const glyph of coded) {
    const isGuess = glyph.unmapped && asciiFonts.has(glyph.face.font) && /[!-~]/.test(glyph.text);
    if (isGuess) guessed++;
    const last = glyphs.at(-1);
    if (last && /^[\ud800-\udbff]$/.test(last.text)) last.text += glyph.text;
    else if (last && joinsAccent(last, glyph))
      glyphs[glyphs.length - 1] = {
        ...glyph,
        afterSpace: last.afterSpace,
        text: (glyph.text.replace("ı", "i") + ACCENTS[last.text]).normalize(),
      };
    else if (
      glyph.unmapped ||
      !/[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]/.test(glyph.text) ||
      widthOf(glyph) > 0.1
    )
      glyphs.push(isGuess ? glyph : spell(glyph));
  }
  for (const glyph of glyphs) glyph.text = glyph.text.toWellFormed();
  return { glyphs, unknown: glyphs.filter(({ text }) => text === UNKNOWN).length, guessed };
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

/** TeX draws an accent, and then the letter under it. */
function joinsAccent(accent: Glyph, letter: Glyph): boolean {
  return (
    Object.hasOwn(ACCENTS, accent.text) &&
    !letter.unmapped &&
    /\p{L}/u.test(letter.text) &&
    overlapOf(accent, letter) > widthOf(letter) / 2
  );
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
