import { pace } from "../../threads/pace.js";
import { characterStart, UTF8 } from "../encoding/codec.js";
import { type LineBreaks, splitAtLineEnds } from "../lines/ends.js";

/** The place in a file that is most like some wanted lines. */
export interface Closest {
  /** The lines around it. Of a very long line, only a part may be here. */
  lines: string[];
  /** The index in `lines` at which it starts. */
  start: number;
  /** The number in the file of the first of `lines`. */
  firstNumber: number;
}

/** The time for the search. After it, the best so far counts. */
const SEARCH_MS = 2000;
/** A file is searched in overlapping windows, so that neither its size nor a long line makes a step slow. */
const WINDOW_BYTES = 1 << 16;
/** How far a window grows in order to hold whole lines. */
const REACH_BYTES = 1 << 13;
/** How many of the wanted lines, the longest first, are looked for, and how much of each. */
const PROBES = { count: 3, chars: 200 };
/** How many of the wanted lines decide between the places found. */
const SCORED_LINES = 50;
/** The share of a line's three-letter runs that another must hold to count as close. */
const CLOSE = 0.5;

/** A wanted line, as its index and its three-letter runs. */
interface Wanted {
  index: number;
  runs: string[];
}

/** Searches UTF-8 `bytes`. It gives "none" or, if the time ran out first, "unknown" when nothing is close. */
export async function findClosest(
  bytes: Buffer,
  wantedLines: string[],
  breaks: LineBreaks,
  signal: AbortSignal | undefined,
): Promise<Closest | "none" | "unknown"> {
  const deadline = performance.now() + SEARCH_MS;
  const wanted = wantedLines
    .map((line, index) => ({ index, runs: runsOf(essence(line).slice(0, PROBES.chars)) }))
    .filter(({ runs }) => runs.length > 0)
    .sort((a, b) => b.runs.length - a.runs.length)
    .slice(0, SCORED_LINES);
  const overlap = 2 * Buffer.byteLength(wantedLines.join("\n")) + REACH_BYTES;
  const step = Math.max(WINDOW_BYTES, overlap);
  let best = { score: 0, start: 0, offset: 0, text: "" };
  let at = 0;
  for (; at < bytes.length && performance.now() < deadline; at += step) {
    const offset = lineStartNear(bytes, at, breaks);
    const text = bytes.toString("utf8", offset, lineStartNear(bytes, at + step + overlap, breaks));
    const place = bestPlace(splitAtLineEnds(essence(text), breaks.terminator), wanted);
    if (place.score > best.score) best = { ...place, offset, text };
    await pace(signal);
  }
  if (best.score === 0) return at < bytes.length ? "unknown" : "none";
  const lines = splitAtLineEnds(best.text, breaks.terminator);
  if (lines.at(-1) === "") lines.pop();
  const isCut = best.offset > 0 && breaks.count(bytes, best.offset - 1, best.offset) === 0;
  if (isCut) lines[0] = `...${lines[0]}`;
  return { lines, start: best.start, firstNumber: breaks.count(bytes, 0, best.offset) + 1 };
}

/** The start of the line that holds `at` if that is within reach, and otherwise of the character. */
function lineStartNear(bytes: Buffer, at: number, breaks: LineBreaks): number {
  if (at >= bytes.length) return bytes.length;
  const from = Math.max(0, at - REACH_BYTES);
  const found = breaks.previous(bytes.subarray(from), at - from);
  return found < 0 ? characterStart(bytes, at, UTF8) : from + found + 1;
}

/** A text without what is most often copied wrongly, but with all of its line ends. */
const essence = (text: string): string =>
  text
    .normalize()
    .toLowerCase()
    .replace(/[\t\p{Zs}\p{Cf}"'`‘’‚“”„«»]+/gu, "")
    .replace(/[‐-―−]/g, "-")
    .replaceAll("…", "...");

function runsOf(text: string): string[] {
  const length = text === "" ? 0 : Math.max(1, text.length - 2);
  return Array.from({ length }, (_, at) => text.slice(at, at + 3));
}

function bestPlace(lines: string[], wanted: Wanted[]): { start: number; score: number } {
  const probes = wanted.slice(0, PROBES.count);
  const starts = new Set<number>();
  for (const [at, line] of lines.entries()) {
    for (const { index, runs } of probes) if (closeness(runs, line) > 0) starts.add(Math.max(0, at - index));
  }
  let best = { start: 0, score: 0 };
  for (const start of starts) {
    const score = wanted.reduce((sum, { index, runs }) => sum + closeness(runs, lines[start + index] ?? ""), 0);
    if (score > best.score) best = { start, score };
  }
  return best;
}

/** How much of a wanted line, given as its runs, is in `line`. Of two lines that hold as much, the shorter wins. */
function closeness(runs: string[], line: string): number {
  const allowed = runs.length * (1 - CLOSE);
  let missing = 0;
  for (const run of runs) if (!line.includes(run) && ++missing > allowed) return 0;
  return 1 - missing / runs.length + 0.01 / (1 + Math.abs(line.length - runs.length - 2));
}
