import { alignLines, commonEnds } from "./align.js";
import { type Codec, encodeExactly, STRAY } from "./codec.js";
import { LineBreaks, type LineEnd, splitAtLineEnds, withLineEnd } from "./line-ends.js";

/** A line of the old bytes. The last one has no end. */
interface Line {
  text: string;
  bytes: Buffer;
  end: LineEnd | undefined;
}

/**
 * The bytes for `text` where it takes the place of `old`. Decoding loses stray bytes, the choice between two codes for
 * one character, and each line's own end, so what stays the same is copied from `old` and only the rest is encoded.
 * `lineEnd` is the one used at that place; without one, the text's own are kept.
 */
export async function respell(old: Buffer, text: string, codec: Codec, lineEnd: LineEnd | undefined): Promise<Buffer> {
  const withEnds = (part: string): string => (lineEnd ? withLineEnd(part, lineEnd) : part);
  const oldText = codec.decode(old);
  if (!oldText.includes(STRAY) && codec.encode(withEnds(oldText)).equals(old))
    return encodeExactly(withEnds(text), codec);
  if (!lineEnd) return respellLine(old, text, codec);

  const breaks = new LineBreaks(codec, lineEnd === "\r" ? lineEnd : "\n");
  const oldLines = linesOf(old, codec, breaks);
  const newLines = splitAtLineEnds(text, breaks.terminator);
  const ends = { "\n": codec.encode("\n"), "\r\n": codec.encode("\r\n"), "\r": codec.encode("\r") };
  const parts: Buffer[] = [];
  for (const [index, { line, end = lineEnd }] of (await pairLines(oldLines, newLines)).entries()) {
    const wanted = newLines[index] ?? "";
    if (!line) parts.push(encodeExactly(wanted, codec));
    else parts.push(line.text === wanted ? line.bytes : respellLine(line.bytes, wanted, codec));
    if (index < newLines.length - 1) parts.push(ends[end]);
  }
  return Buffer.concat(parts);
}

function linesOf(bytes: Buffer, codec: Codec, breaks: LineBreaks): Line[] {
  const lines: Line[] = [];
  for (let start = 0, at = 0; at >= 0; start = at + breaks.size) {
    at = breaks.next(bytes, start);
    const end = at < 0 ? undefined : breaks.endAt(bytes, at);
    const body = bytes.subarray(start, end ? at - (end.length - 1) * breaks.size : bytes.length);
    lines.push({ text: codec.decode(body), bytes: body, end });
  }
  return lines;
}

/** The old line that a new one stems from, if any, and the end that it takes. */
interface Pair {
  line: Line | undefined;
  end: LineEnd | undefined;
}

async function pairLines(oldLines: Line[], newLines: string[]): Promise<Pair[]> {
  const hunks = await alignLines(
    oldLines.map((line) => line.text),
    newLines,
  );
  const removed = hunks.flatMap((hunk) => oldLines.slice(hunk.oldStart, hunk.oldEnd));
  const moved = new Map(removed.map((line) => [line.text, line]));
  const kept = new Set(newLines);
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

/** Keeps the bytes of the common start and end, and between them those of characters that would encode otherwise. */
function respellLine(old: Buffer, text: string, codec: Codec): Buffer {
  const oldText = codec.decode(old);
  if (!oldText.includes(STRAY) && codec.encode(oldText).equals(old)) return encodeExactly(text, codec);
  const { head, tail } = commonEnds(oldText, text);
  const spellings = new Map<string, Buffer[]>();
  let [headBytes, headChars, at, position] = [0, 0, 0, 0];
  while (at < old.length && (position < oldText.length - tail || position < head)) {
    const bytes = old.subarray(at, at + codec.sizeAt(old, at));
    const char = codec.decode(bytes);
    at += bytes.length;
    position += char.length;
    if (position <= head) [headBytes, headChars] = [at, position];
    else if (char === STRAY || !codec.encode(char).equals(bytes)) {
      const queue = spellings.get(char) ?? [];
      queue.push(bytes);
      spellings.set(char, queue);
    }
  }
  for (const queue of spellings.values()) queue.reverse();
  const parts = [old.subarray(0, headBytes)];
  let run = "";
  for (const char of text.slice(headChars, text.length - (oldText.length - position))) {
    const own = spellings.get(char)?.pop();
    if (own) parts.push(encodeExactly(run, codec), own);
    run = own ? "" : run + char;
  }
  return Buffer.concat([...parts, encodeExactly(run, codec), old.subarray(at)]);
}
