import { STRAY } from "../encoding/codec.js";
import type { LineEnd } from "../lines/ends.js";
import { alignLines } from "./align.js";
import { commonEnds } from "./common-ends.js";

/** A line of the old bytes. The last one has no end. */
export interface Line {
  text: string;
  bytes: Buffer;
  end: LineEnd | undefined;
}

/** The old line that a new one stems from, if any, and the end that it takes. */
interface Pair {
  line: Line | undefined;
  end: LineEnd | undefined;
}

/** A pair for each of the new lines. */
export async function pairLines(oldLines: Line[], newLines: string[]): Promise<Pair[]> {
  const hunks = await alignLines(
    oldLines.map((line) => line.text),
    newLines,
  );
  const removed = hunks.flatMap((hunk) => oldLines.slice(hunk.oldStart, hunk.oldEnd));
  const moved = new Map(removed.map((line) => [line.text, line]));
  const kept = new Set(hunks.flatMap((hunk) => newLines.slice(hunk.newStart, hunk.newEnd)));
  const withStrays = removed.filter(({ text }) => text.includes(STRAY) && !kept.has(text)).reverse();
  const pairs: Pair[] = [];
  const keep = (start: number, end?: number): void => {
    for (const line of oldLines.slice(start, end)) pairs.push({ line, end: line.end });
  };
  let done = 0;
  for (const hunk of hunks) {
    keep(done, hunk.oldStart);
    const replaced = oldLines.slice(hunk.oldStart, hunk.oldEnd);
    const neighbour = oldLines[Math.max(0, hunk.oldEnd - 1)];
    for (const [index, text] of newLines.slice(hunk.newStart, hunk.newEnd).entries()) {
      const inPlace = replaced[index];
      const same = inPlace?.text === text ? inPlace : moved.get(text);
      const stray = !same && text.includes(STRAY) ? takeClosest(withStrays, text) : undefined;
      // Blank lines are all alike, so one that seems to have moved says nothing about its end.
      pairs.push({ line: same ?? stray ?? inPlace, end: ((text && same) || inPlace || neighbour)?.end });
    }
    done = hunk.oldEnd;
  }
  keep(done);
  return pairs;
}

/** How many old lines a changed line with stray bytes is compared with. */
const CLOSEST_AMONG = 64;

/** Takes the line that is most like `text` from near the top of a stack. */
function takeClosest(stack: Line[], text: string): Line | undefined {
  let best = { index: 0, shared: -1 };
  for (let index = stack.length - 1; index >= Math.max(0, stack.length - CLOSEST_AMONG); index--) {
    const { head, tail } = commonEnds(stack[index]?.text ?? "", text);
    if (head + tail > best.shared) best = { index, shared: head + tail };
  }
  return stack.splice(best.index, 1)[0];
}
