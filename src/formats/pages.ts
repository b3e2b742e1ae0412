import { PinfoldError } from "../errors.js";
import { count } from "../text/quantities.js";

const MAX_PAGES = 20;

/** The pages that `"3"`, `"1-5"`, `"8-"` or `"1,4-6"` names, in order. A range may run past the last page. */
export function selectPages(pages: string, total: number): number[] {
  const refuse = (cause: string): PinfoldError =>
    new PinfoldError("invalid", `${cause} The file has ${count(total, "page")}. ${askForPages(total)}`);
  const selected = new Set<number>();
  for (const range of pages.split(",")) {
    const [, from, dash, to] = /^(\d+) *(?:([-–]) *(\d+)?)?$/.exec(range.trim()) ?? [];
    const first = Number(from);
    const last = dash ? Number(to ?? Math.max(first, total)) : first;
    if (!(first >= 1 && last >= first)) throw refuse(`"${pages}" is not a page or a range of pages.`);
    if (first > total) throw refuse(`There is no page ${first}.`);
    for (let page = first; page <= last && selected.size <= MAX_PAGES; page++) selected.add(page);
  }
  if (selected.size > MAX_PAGES) throw refuse(`"${pages}" is too many pages.`);
  return [...selected].filter((page) => page <= total).sort((a, b) => a - b);
}

export function askForPages(total: number): string {
  const example = total > 1 ? `1-${Math.min(total, 5)}` : "1";
  return `Give pages, such as pages="${example}", with at most ${MAX_PAGES} at a time.`;
}

/** Ascending numbers as `1-3,7`. */
export function formatRanges(
  numbers: readonly number[],
  separator = ",",
  name: (n: number) => string = String,
): string {
  const starts = numbers.filter((number, i) => numbers[i - 1] !== number - 1);
  const ends = numbers.filter((number, i) => numbers[i + 1] !== number + 1);
  return starts
    .map((start, i) => (start === ends[i] ? name(start) : `${name(start)}-${name(ends[i] ?? start)}`))
    .join(separator);
}

/** `page 3 of 9`, `cells 1-3 of 9`. */
export function describeShown(noun: string, shown: readonly number[], total: number): string {
  return `${noun}${shown.length === 1 ? "" : "s"} ${formatRanges(shown)} of ${total}`;
}
