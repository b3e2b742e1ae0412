import { firstCharacters } from "../characters.js";

export const LINE_CHARS = 2000;
export const CUT_MARK = "... (line truncated)";
/** What Read puts before a line. A copy may have lost the padding. */
export const NUMBER_PREFIX = /^ *(\d+)→/;

export function cutLine(line: string): string {
  const kept = firstCharacters(line, LINE_CHARS);
  return kept.length < line.length ? kept + CUT_MARK : line;
}

const prefixOf = (number: number): string => `${String(number).padStart(6)}→`;
/** Most pages are a file's first, and making their prefixes costs as much as reading them. */
const firstPrefixes: string[] = [];
const FIRST_PAGE_LINES = 2000;

export function numberLine(number: number, line: string): string {
  if (number > FIRST_PAGE_LINES) return prefixOf(number) + cutLine(line);
  firstPrefixes[number] ??= prefixOf(number);
  return firstPrefixes[number] + cutLine(line);
}
