import { PinfoldError } from "../../errors.js";
import { pace } from "../../threads/pace.js";
import { holdsAt } from "../encoding/codec.js";
import { splitAtLineEnds, type Terminator } from "../lines/ends.js";

export interface Match {
  start: number;
  end: number;
}

/** Each match is kept in memory. */
const MOST_MATCHES = 5_000_000;
const LF = 0x0a;
const CR = 0x0d;
/** About how many bytes are compared between two looks at the clock. */
const BYTES_PER_LOOK = 1 << 20;

/** Every place where UTF-8 `bytes` hold `text`, in order and overlaps included. Any line end matches any other. */
export async function findMatches(
  bytes: Buffer,
  text: string,
  terminator: Terminator,
  signal: AbortSignal | undefined,
): Promise<Match[]> {
  const lines = splitAtLineEnds(text, terminator);
  const endsVary = terminator === "\n" && bytes.includes(CR);
  const parts = (endsVary ? lines : [lines.join(terminator)]).map((part) => Buffer.from(part));
  // The longest line is searched for, and the others are compared outwards from it.
  const anchor = parts.reduce((longest, part) => (part.length > longest.length ? part : longest));
  const before = parts.slice(0, parts.indexOf(anchor)).reverse();
  const after = parts.slice(before.length + 1);
  const needle = anchor.length > 1 ? anchor : (anchor[0] ?? LF);
  const matches: Match[] = [];
  let work = 0;
  for (let hit = bytes.indexOf(needle); hit >= 0; hit = bytes.indexOf(needle, hit + 1)) {
    const at = anchor.length === 0 && bytes[hit - 1] === CR ? hit - 1 : hit;
    const start = extendBack(bytes, at, before);
    const end = start < 0 ? -1 : extend(bytes, at + anchor.length, after);
    if (end >= 0 && !splitsCrlf(bytes, start) && !splitsCrlf(bytes, end)) matches.push({ start, end });
    if (matches.length > MOST_MATCHES) throw tooMany();
    work += text.length + 64;
    if (work > BYTES_PER_LOOK) {
      work = 0;
      await pace(signal);
    }
  }
  return matches;
}

function tooMany(): PinfoldError {
  const message = `The text to replace appears more than ${MOST_MATCHES} times, too often for one edit. Match a longer text.`;
  return new PinfoldError("too_large", message);
}

const splitsCrlf = (bytes: Buffer, at: number): boolean => bytes[at] === LF && bytes[at - 1] === CR;

/** The end of `lines` if they follow `from`, each after a line end; otherwise -1. */
function extend(bytes: Buffer, from: number, lines: Buffer[]): number {
  let at = from;
  for (const line of lines) {
    if (splitsCrlf(bytes, at)) return -1;
    if (bytes[at] === CR) at++;
    if (bytes[at++] !== LF || !holdsAt(bytes, at, line)) return -1;
    at += line.length;
  }
  return at;
}

/** The start of `lines`, nearest first, if they precede `from`, each before a line end; otherwise -1. */
function extendBack(bytes: Buffer, from: number, lines: Buffer[]): number {
  let at = from;
  for (const line of lines) {
    if (bytes[--at] !== LF) return -1;
    at -= line.length + (bytes[at - 1] === CR ? 1 : 0);
    if (!holdsAt(bytes, at, line)) return -1;
  }
  return at;
}
