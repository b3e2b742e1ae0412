// Which lines of a file a conversation has been shown.
import type { LineRange } from "../../store/records/readings.js";
import type { Region } from "../../text/diff/regions.js";

/** Sorted, and with ranges that touch joined. */
export function joinRanges(ranges: readonly LineRange[]): LineRange[] {
  const joined: LineRange[] = [];
  for (const [first, last] of ranges.filter(([first, last]) => first <= last).sort((a, b) => a[0] - b[0])) {
    const previous = joined.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else joined.push([first, last]);
  }
  return joined;
}

/** The lines up to `lineCount` that are in none of the joined ranges. */
export function gapsIn(ranges: readonly LineRange[], lineCount: number): LineRange[] {
  const gaps: LineRange[] = [];
  let next = 1;
  for (const [first, last] of ranges) {
    gaps.push([next, Math.min(first - 1, lineCount)]);
    next = last + 1;
  }
  return joinRanges([...gaps, [next, lineCount]]);
}

/** Where the seen lines are after an edit. The lines that the edit wrote count as seen. */
export function afterEdit(seen: readonly LineRange[], regions: readonly Region[]): LineRange[] {
  const moved = (line: number, isLast: boolean): number => {
    let at = line;
    for (const { line: start, added, removed } of regions) {
      if (at < start) break;
      if (at < start + removed) return isLast ? start + added - 1 : start;
      at += added - removed;
    }
    return at;
  };
  return joinRanges([
    ...seen.map(([first, last]): LineRange => [moved(first, false), moved(last, true)]),
    ...regions.map(({ line, added }): LineRange => [line, line + added - 1]),
  ]);
}
