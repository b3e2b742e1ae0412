// A file's plain text for a reply. It counts as a Read of the lines that it holds.
import type { LineRange } from "../../store/records/readings.js";
import { linesOf } from "../../text/lines/read.js";
import { count, formatSize } from "../../text/quantities.js";
import { CHUNK_BYTES } from "../../text/source.js";
import type { Call } from "../call.js";
import { rememberSight } from "../conversation/sights.js";
import { checkSize, fingerprint } from "../files/read.js";
import type { TextFile } from "./text-file.js";

export interface Extent {
  /** The most characters to give. */
  room: number;
  /** How many lines to pass over. */
  skip?: number | undefined;
  /** The last line to give. */
  last?: number | undefined;
}

export interface Excerpt {
  /** With its line ends. */
  text: string;
  /** If there was no room for all that was asked: a sentence on what is shown, and how many lines to skip next. */
  cut?: { summary: string; next: number };
}

/** As many whole lines as there is room for, or else the start of the first. It reads no further. */
export async function readExcerpt(call: Call, source: TextFile, { room, skip = 0, last }: Extent): Promise<Excerpt> {
  const { file } = source;
  if (!Number.isFinite(room) && last === undefined) checkSize(call, file.place.shown, file.size);
  const { lineCount, terminator } = await source.survey();
  const end = Math.min(last ?? lineCount, lineCount);
  let [text, reached, isLineCut] = ["", skip, false];
  for await (const block of source.blocks({ from: skip + 1, maxChars: room })) {
    let taken = 0;
    while (taken < block.text.length && reached < end) {
      const next = block.text.indexOf(terminator, taken) + 1 || block.text.length;
      if (text.length + next > room) break;
      taken = next;
      reached++;
    }
    isLineCut = reached === skip && reached < end;
    text += block.text.slice(0, isLineCut ? room : taken);
    if (!Number.isFinite(room)) checkSize(call, file.place.shown, text.length);
    if (taken < block.text.length || reached >= end) break;
  }
  await remember(call, source, skip === 0 && reached === lineCount ? undefined : [[skip + 1, reached]]);
  if (reached >= end) return { text };
  const shown = isLineCut ? `only the start of line ${skip + 1}` : `lines ${skip + 1}-${reached}`;
  const advice = isLineCut ? " For the rest of that line, use Read with byteOffset or raise limits.replyChars." : "";
  const summary = `Showing ${shown} of ${count(lineCount, "line")} (${formatSize(file.size)}).${advice}`;
  return { text: text.replace(/[\ud800-\udbff]$/, ""), cut: { summary, next: isLineCut ? skip + 1 : reached } };
}

/** A tail of more lines than this may not fit in memory, so it is read from its first line on. */
export const MOST_TAIL_LINES = 10_000;

/** The last lines, joined by LF. Of a large file it reads only the end, and so cannot count as a Read. */
export async function readLastLines(call: Call, source: TextFile, lines: number, extent: Extent): Promise<Excerpt> {
  if (source.file.size > CHUNK_BYTES && lines <= MOST_TAIL_LINES && !extent.skip) {
    const text = (await source.tail(lines)).join("\n");
    if (text.length <= extent.room) return { text };
  }
  const { lineCount, terminator } = await source.survey();
  const skip = Math.max(extent.skip ?? 0, lineCount - lines);
  const excerpt = await readExcerpt(call, source, { ...extent, skip, last: lineCount });
  return { ...excerpt, text: linesOf(excerpt.text, terminator).join("\n") };
}

async function remember(call: Call, { file, encoding }: TextFile, lines: LineRange[] | undefined): Promise<void> {
  rememberSight(call, file.place.path, { hash: await fingerprint(call, file), encoding, lines });
}
