/** A PDF with more pages is read only by range. */
export const MAX_PAGES_UNASKED = 10;

/** A scan often carries a little text: a page number, or the scanner's stamp. */
export const STAMP_CHARS = 80;
