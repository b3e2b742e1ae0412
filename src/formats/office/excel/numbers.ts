import { format, getFormatDateInfo, getFormatFromId, isDateFormat, isPercentFormat, isValidFormat } from "numfmt";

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

export const percentage: ShowNumber = (value) => `${plainNumber(value * 100)}%`;

/**
 * How to show the numbers that have this format. The format tells what a number means, but its looks are not
 * followed: they round, and `01/02/03` is a different day in each country.
 */
export function numberStyle(pattern: string, from1904: boolean): ShowNumber {
  if (!isValidFormat(pattern)) return plainNumber;
  if (isDateFormat(pattern)) return dateStyle(pattern, from1904);
  if (isPercentFormat(pattern)) return percentage;
  // Postcodes and part numbers, whose leading zeros are only in the format.
  if (/^00[-0\\ ]*$/.test(pattern)) {
    return (value) => (Number.isInteger(value) ? format(pattern, value) : plainNumber(value));
  }
  if (!hasWords(pattern)) return plainNumber;
  return (value) => withUnit(value, format(pattern, value, { throws: false, nbsp: false }));
}

/** Whether a format adds more than separators, colours and padding. */
function hasWords(pattern: string): boolean {
  return /[^-+0#?.,;()/@\\\s]/.test(pattern.replace(/\[[^$][^\]]*\]|[_*].|General|E[+-]/gi, ""));
}

/** The full value, with the currency or the unit that `shown`, the cell's looks, gives it. */
export function withUnit(value: number, shown: string): string {
  const plain = plainNumber(value);
  const looks = shown.replace(/\s+/g, " ").trim();
  if (!/[\p{L}\p{S}%‰]/u.test(looks.replace(/E[+-]\d/i, ""))) return plain;
  const [, before = "", digits, after = ""] = /^(\D*)(\d(?:[\d.,'’ ]*\d)?)((?:\D|(?<=\p{L})\d)*)$/u.exec(looks) ?? [];
  // A word in place of the number, or a number in thousands: the unit would be wrong for the full value.
  if (!digits || !isRounded(Math.abs(value), digits)) return `${plain} (${looks})`;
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
  const { type } = getFormatDateInfo(pattern);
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
