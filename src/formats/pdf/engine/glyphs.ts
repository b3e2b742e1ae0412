import type { Box } from "../geometry.js";
import { type Engine, floatAt, scratchBox, stringFrom } from "./engine.js";

/** PDFium puts this code in place of a hyphen at the end of a line. */
const HYPHEN = 2;
/** In quarter turns. Text that slants more runs in no direction of the page, as a watermark does. */
const MAX_SLANT = 0.1;

export interface Face {
  font: string;
  size: number;
  /** How many quarters the page has to be turned against the clock for the text to be upright. -1 if none will do. */
  turn: number;
}

export interface Glyph extends Box {
  text: string;
  face: Face;
  /** White space, or the end of a line, comes before it in the file's order. */
  afterSpace: boolean;
  /** The font does not say which character this is, so `text` is only its code. */
  unmapped: boolean;
}

/**
 * A page's characters in the file's order. Across the line, a box runs from the baseline up by the font's size, since
 * the heights that fonts declare cannot be trusted.
 */
export function readGlyphs(engine: Engine, textPage: number): Glyph[] {
  const glyphs: Glyph[] = [];
  const faces = new Map<number, Face>();
  const origin = engine.scratch + 16;
  let afterSpace = false;
  for (let i = 0, total = engine._FPDFText_CountChars(textPage); i < total; i++) {
    const code = engine._FPDFText_GetUnicode(textPage, i);
    const isHyphen = code === HYPHEN && engine._FPDFText_IsHyphen(textPage, i) === 1;
    const unmapped = !isHyphen && (code === 0 || engine._FPDFText_HasUnicodeMapError(textPage, i) === 1);
    const text = isHyphen ? "-" : String.fromCodePoint(code >= 0 && code <= 0x10ffff ? code : 0);
    if (text === " " || (!unmapped && /\s/.test(text))) {
      afterSpace = true;
      continue;
    }
    const object = engine._FPDFText_GetTextObject(textPage, i);
    const face = faces.get(object) ?? faceOf(engine, textPage, i);
    faces.set(object, face);
    engine._FPDFText_GetLooseCharBox(textPage, i, engine.scratch);
    engine._FPDFText_GetCharOrigin(textPage, i, origin, origin + 8);
    let { left, top, right, bottom } = scratchBox(engine);
    const [x, y] = [engine.HEAPF64[origin / 8] ?? 0, -(engine.HEAPF64[origin / 8 + 1] ?? 0)];
    if (face.turn === 0) [top, bottom] = [y - face.size, y];
    else if (face.turn === 1) [left, right] = [x, x + face.size];
    else if (face.turn === 2) [top, bottom] = [y, y + face.size];
    else if (face.turn === 3) [left, right] = [x - face.size, x];
    glyphs.push({ left, top, right, bottom, text, face, afterSpace, unmapped });
    afterSpace = false;
  }
  return glyphs;
}

function faceOf(engine: Engine, textPage: number, index: number): Face {
  const font = stringFrom(
    engine,
    (address, size) => engine._FPDFText_GetFontInfo(textPage, index, address, size, 0),
    "latin1",
  );
  const nominal = engine._FPDFText_GetFontSize(textPage, index);
  engine._FPDFText_GetMatrix(textPage, index, engine.scratch);
  const [a, b, c, d] = [floatAt(engine, 0), floatAt(engine, 1), floatAt(engine, 2), floatAt(engine, 3)];
  const quarters = Math.atan2(-b * nominal, a * nominal) / (Math.PI / 2);
  const turn = Math.abs(quarters - Math.round(quarters)) > MAX_SLANT ? -1 : (Math.round(quarters) + 4) % 4;
  return { font, size: Math.abs((nominal * (a * d - b * c)) / Math.hypot(a, b)) || 1, turn };
}
