import { format, getFormatFromId, getFormatInfo, isDateFormat, isPercentFormat, isValidFormat } from "numfmt";

export type ShowNumber = (value: number) => string;

const DAYS_FROM_1900_TO_1904 = 1462;
const DAY_AFTER_9999 = 2_958_466;
const HALF_SECOND = 0.5 / 86_400;

/** The pattern behind a format that a file names only by its number. Some exist only in East Asian or Thai Excel. */
export function builtInPattern(id: number): string {
  if ([32, 33, 75, 76, 78, 80].includes(id)) return "h:mm:ss";
  if (id === 79) return "[h]:mm:ss";
  if ((id >= 27 && id <= 36) || (id >= 50 && id <= 58) || (id >= 71 && id <= 81)) return "yyyy-mm-dd";
  return getFormatFromId(id) || "General";
}

/** Excel keeps 15 digits; the ones after them are the noise of binary fractions. */
export function plainNumber(value: number): string {
  return String(Number.isSafeInteger(value) ? value : Number(value.toPrecision(15)));
}

/** With the words that `shown`, the cell's looks, has around it. */
export function percentage(value: number, shown = ""): string {
  return /\p{L}/u.test(shown) ? withUnit(value * 100, shown) : `${plainNumber(value * 100)}%`;
}

/**
 * How to show the numbers that have this format. The format tells what a number means, but its looks are not
 * followed: they round, and `01/02/03` is a different day in each country.
 */
export function numberStyle(pattern: string, from1904: boolean): ShowNumber {
  if (!isValidFormat(pattern)) return plainNumber;
  if (isDateFormat(pattern)) return dateStyle(pattern, from1904);
  const looks = (value: number): string => format(pattern, value, { throws: false, nbsp: false });
  if (isPercentFormat(pattern))
    return /\p{L}/u.test(wordsOf(pattern)) ? (value) => percentage(value, looks(value)) : percentage;
  // Postcodes and part numbers, whose leading zeros are only in the format.
  if (/^00[-0\\ ]*$/.test(pattern)) {
    return (value) => (Number.isInteger(value) ? format(pattern, value) : plainNumber(value));
  }
  // Most formats only round. Some also turn the sign, or count in thousands.
  const isPlain = !/[^-+0#?.,;()/@\\\s]|^[^;]*-[^;]*[0#]|[0#],(?![0#?])/.test(wordsOf(pattern));
  return isPlain ? plainNumber : (value) => withUnit(value, looks(value));
}

/** A format without its colours, conditions and padding. */
const wordsOf = (pattern: string): string => pattern.replace(/\[[^$][^\]]*\]|[_*].|General|E[+-]/gi, "");

/** The full value, with the currency or the unit that `shown`, the cell's looks, gives it. */
export function withUnit(value: number, shown: string): string {
  const plain = plainNumber(value);
  const looks = shown.replace(/\s+/g, " ").trim();
  const [, before = "", digits, after = ""] = /^(\D*)(\d(?:[\d.,'’ ]*\d)?)((?:\D|(?<=\p{L})\d)*)$/u.exec(looks) ?? [];
  // A word in place of the number, a number in thousands or one with the other sign: those are not the full value's.
  const differs = digits && (!isRounded(Math.abs(value), digits) || (value > 0 && /^[-−]$/.test(before)));
  if (!differs && !/[\p{L}\p{S}%‰]/u.test(looks.replace(/E[+-]\d|^\+/i, ""))) return plain;
  if (!digits || differs) return `${plain} (${looks})`;
  const unsigned = (text: string): string => (value < 0 ? text.replace(/[()]|^[-−]|[-−] ?$/g, "") : text);
  return `${value < 0 ? "-" : ""}${unsigned(before).trimStart()}${plain.replace("-", "")}${unsigned(after).trimEnd()}`;
}

/** The last separator may be the decimal one. */
function isRounded(value: number, digits: string): boolean {
  const whole = Number(digits.replace(/\D/g, ""));
  const decimals = /[.,](\d+)$/.exec(digits)?.[1]?.length ?? 0;
  return [0, decimals].some((places) => Math.abs(value * 10 ** places - whole) <= 0.501 + whole * 1e-14);
}

/** `2024-03-01` or `2024-03-01 14:30:00`. */
export function isoDate(stored: string): string {
  return stored.replace(/T00:00:00(?:\.0+)?Z?$/, "").replace("T", " ");
}

function dateStyle(pattern: string, from1904: boolean): ShowNumber {
  const { type } = getFormatInfo(pattern);
  const seconds = /s\]?\.0/i.test(pattern) ? "ss.000" : "ss";
  const elapsed = /\[(?:h+|m+|s+)\]/i.test(pattern);
  return (value) => {
    if (Math.abs(value) >= DAY_AFTER_9999) return plainNumber(value);
    if (elapsed || (type === "time" && value < 366)) {
      return (value < 0 ? "-" : "") + format(`[hh]:mm:${seconds}`, Math.abs(value));
    }
    const wholeDay = type === "date" && Math.abs(value - Math.round(value)) < HALF_SECOND;
    const serial = (wholeDay ? Math.round(value) : value) + (from1904 ? DAYS_FROM_1900_TO_1904 : 0);
    // Excel has no days before 1900. Programs that write them count back without its false 29 February 1900.
    return format(wholeDay ? "yyyy-mm-dd" : `yyyy-mm-dd hh:mm:${seconds}`, serial, { leap1900: serial >= 0 });
  };
}
