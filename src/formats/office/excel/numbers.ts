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

/**
 * How to show the numbers that have this format. The format tells what a number means, but its looks are not
 * followed: they round, and `01/02/03` is a different day in each country.
 */
export function numberStyle(pattern: string, from1904: boolean): ShowNumber {
  if (!isValidFormat(pattern)) return plainNumber;
  if (isDateFormat(pattern)) return dateStyle(pattern, from1904);
  if (isPercentFormat(pattern)) return (value) => `${plainNumber(value * 100)}%`;
  // Postcodes and part numbers, whose leading zeros are only in the format.
  if (/^00[-0\\ ]*$/.test(pattern)) {
    return (value) => (Number.isInteger(value) ? format(pattern, value) : plainNumber(value));
  }
  return plainNumber;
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
