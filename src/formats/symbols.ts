import { codePoint } from "dingbat-to-unicode";

/** Also as a PDF names them, such as `ABCDEF+Wingdings2-Regular` or `SymbolMT`. */
const SYMBOL_FONT = /^(?:[A-Z]{6}\+)?(?:(Symbol|Webdings)|(Wingdings)[ -]?([23])?)(?:MT)?(?:[-,].*)?$/i;
/** Unicode has a character for each weight of a box or a tick. Readers, and searches, know the plain ones. */
const PLAIN_FORMS = Object.entries({ "☐": /[🞎🞏🞐□❑❒]/gu, "☑": /🗹/gu, "☒": /[🗷🗵⌧⮽]/gu, "✓": /🗸/gu, "✗": /[🗶🗴]/gu });

export const isSymbolFont = (font: string | undefined): boolean => font !== undefined && SYMBOL_FONT.test(font);

/** What text looks like in a symbol font, where `m` is μ and `þ` a ticked box. In other fonts it stays as it is. */
export function decodeSymbols(text: string, font: string | undefined): string {
  const [, single, wingdings, number] = (font && SYMBOL_FONT.exec(font)) || [];
  const typeface = single ?? (number ? `${wingdings} ${number}` : wingdings);
  if (!typeface) return text;
  const decoded = text.replace(
    /[!-\xff\uf020-\uf0ff]/g,
    (code) => codePoint(typeface, code.charCodeAt(0) & 0xff)?.string ?? code,
  );
  return PLAIN_FORMS.reduce((plain, [form, others]) => plain.replace(others, form), decoded);
}

/** The label of an item with this bullet. A tick or a cross says something, and other shapes do not. */
export function bullet(character: string | undefined, font: string | undefined): string {
  const shape = decodeSymbols(character ?? "", font);
  return /^[☐☑☒✓✔✗✘]$/.test(shape) ? `- ${shape}` : "-";
}
