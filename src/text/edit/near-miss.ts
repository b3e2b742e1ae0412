import { commonEnds } from "../diff/common-ends.js";
import { codePointName } from "../encoding/codec.js";
import type { LineBreaks } from "../lines/ends.js";
import { CUT_MARK, LINE_CHARS, NUMBER_PREFIX, numberLine } from "../lines/numbering.js";
import { splitLines } from "../lines/read.js";
import { findClosest } from "./closest.js";

const SHOWN_LINES = 12;
/** How much of a line is quoted before its first difference. */
const LEAD_CHARS = 20;

const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t" };

const withoutNumber = (line: string): string => line.replace(NUMBER_PREFIX, "").replace(/^ {2,}\d+\t/, "");
const eachLine = (change: (line: string) => string) => (text: string) => text.split("\n").map(change).join("\n");

/** Ways in which a copy goes wrong, each with a function that makes the copy and the original alike. */
const SLIPS: [name: string, fold: (text: string) => string][] = [
  ["a line-number prefix copied from Read (copy only what follows the →)", eachLine(withoutNumber)],
  ["carriage returns inside lines (\\r)", (text) => text.replaceAll("\r", "")],
  ["invisible characters", (text) => text.replace(/\p{Cf}/gu, "")],
  ["Unicode form (composed or decomposed accents)", (text) => text.normalize()],
  ["no-break or other special spaces", (text) => text.replace(/\p{Zs}/gu, " ")],
  ["quotes (curly or straight, single or double)", (text) => text.replace(/[‘’‚“”„«»'`]/g, '"')],
  ["dashes or ellipses", (text) => text.replace(/[\p{Pd}−]/gu, "-").replaceAll("…", "...")],
  ["trailing spaces", eachLine((line) => line.trimEnd())],
  ["indentation (tabs or spaces, or how many)", eachLine((line) => line.trimStart())],
  ["spacing (tabs or spaces, or how many)", (text) => text.replace(/(?<=\S)[ \t]+(?=\S)/g, "")],
  ["letter case", (text) => text.toLowerCase()],
  ["blank lines", (text) => text.replace(/\n{2,}/g, "\n")],
];

const foldAll = (text: string, slips: typeof SLIPS): string => slips.reduce((folded, [, fold]) => fold(folded), text);

/** Help for a `wanted` text that UTF-8 `bytes` do not hold: the closest lines, and how they differ. */
export async function explainMiss(
  bytes: Buffer,
  wanted: string,
  breaks: LineBreaks,
  signal: AbortSignal | undefined,
): Promise<string> {
  if (wanted.includes(CUT_MARK)) {
    return `It holds Read's truncation marker "${CUT_MARK}", which is not in the file. Match a part of the line without it.`;
  }
  const escapes = nameEscapes(bytes, wanted);
  if (escapes) return escapes;
  const wantedLines = splitLines(wanted);
  const closest = await findClosest(bytes, wantedLines.map(withoutNumber), breaks, signal);
  if (closest === "unknown") return "The file is too large to search for close lines. Find the place with Grep.";
  if (closest === "none") {
    const hint = NUMBER_PREFIX.test(wanted) ? " Leave out Read's line-number prefix." : "";
    return `Nothing like it is there. Read the file again and copy the text exactly.${hint}`;
  }
  const { lines, start, firstNumber } = closest;
  const found = lines.slice(start, start + wantedLines.length);
  const wrong = wantedLines.findIndex((line, index) => !fits(found[index], line, index, wantedLines.length));
  const first = Math.max(0, Math.min(wrong - 2, found.length - SHOWN_LINES));
  const shown = found
    .slice(first, first + SHOWN_LINES)
    .map((line, index) => numberLine(firstNumber + start + first + index, line));
  const around = lines.slice(Math.max(0, start - wantedLines.length), start + 2 * wantedLines.length);
  const slips = nameSlips(around.join("\n"), wantedLines.join("\n"));
  return [
    ...(slips.length > 0 ? [`The file has it with a difference in ${slips.join("; ")}.`] : []),
    wrong < 0
      ? "The file has no line end after it."
      : contrast(found[wrong], wantedLines[wrong] ?? "", firstNumber + start + wrong),
    "The closest lines, to copy from exactly:",
    ...shown,
  ].join("\n");
}

/** A model may escape its text once too often, or once too seldom. */
function nameEscapes(bytes: Buffer, wanted: string): string | undefined {
  const holds = (text: string): boolean =>
    text !== wanted && [text, text.replaceAll("\n", "\r\n")].some((spelling) => bytes.includes(spelling));
  const unescaped = (signs: RegExp): string =>
    wanted.replace(signs, (pair, sign) => ESCAPES[sign] ?? (sign.length > 1 ? JSON.parse(`"${pair}"`) : sign));
  if ([/\\([nrt"'`$\\]|u[\da-fA-F]{4})/g, /\\(["'])/g, /\\(\\)/g].map(unescaped).some(holds)) {
    const [sample] = /\\./.exec(wanted) ?? [];
    return `The file has it without the doubled escapes, such as ${sample}. Escape the text only once, also in new_string.`;
  }
  if (![JSON.stringify(wanted).slice(1, -1), wanted.replaceAll("\\", "\\\\")].some(holds)) return undefined;
  return "The file has it with more escapes: its own backslashes are part of its text, so send each of them.";
}

/** The first wanted line may start, and the last may stop, in the middle of a line. */
function fits(line: string | undefined, wanted: string, index: number, count: number): boolean {
  if (line === undefined) return false;
  if (count === 1) return line.includes(wanted);
  if (index === 0) return line.endsWith(wanted);
  return index === count - 1 ? line.startsWith(wanted) : line === wanted;
}

/** The fewest slips that explain the miss; none if they do not. */
function nameSlips(found: string, wanted: string): string[] {
  const explain = (slips: typeof SLIPS): boolean => foldAll(found, slips).includes(foldAll(wanted, slips));
  if (!explain(SLIPS)) return [];
  let needed = SLIPS;
  for (const slip of SLIPS.toReversed()) {
    const others = needed.filter((other) => other !== slip);
    if (explain(others)) needed = others;
  }
  return needed.map(([name]) => name);
}

function contrast(line: string | undefined, wanted: string, number: number): string {
  if (line === undefined) return `The file ends before line ${number}.`;
  const start = startInLine(line, wanted);
  const { head } = commonEnds(line.slice(start), wanted);
  const from = Math.max(0, head - LEAD_CHARS);
  return `Line ${number} has ${quote(line, start + from)} where you sent ${quote(wanted, from)}.`;
}

/** The wanted text may start anywhere in the line: where most of its start is found or, in a long line, of its end. */
function startInLine(line: string, wanted: string): number {
  const longest = (part: (length: number) => string): string => {
    let length = 0;
    for (let step = 1 << 16; step >= 1; step >>= 1) {
      if (length + step <= wanted.length && line.includes(part(length + step))) length += step;
    }
    return part(length);
  };
  const head = longest((length) => wanted.slice(0, length));
  if (head.length >= 4 && head.length < wanted.length) return line.indexOf(head);
  if (line.length <= LINE_CHARS) return 0;
  const tail = longest((length) => wanted.slice(wanted.length - length));
  return Math.max(0, line.indexOf(tail) + tail.length - wanted.length);
}

/** An excerpt in which tabs and characters that cannot be seen are spelt out. */
function quote(text: string, start: number): string {
  const excerpt = JSON.stringify(text.slice(start, start + 60).replace(/\p{Surrogate}/gu, ""));
  return excerpt.replace(/(?! )[\p{Z}\p{Cf}]|\p{Script=Inherited}/gu, (char) => `<${codePointName(char)}>`);
}
