// Finds where each hunk applies, by the rules of `applyDiff` in OpenAI's Agents SDK, which the models are trained on.
import { PinfoldError } from "../../../errors.js";
import { isTimeToPace, pace } from "../../../threads/pace.js";
import { UTF8 } from "../../encoding/codec.js";
import { LineBreaks } from "../../lines/ends.js";
import type { LineChange } from "../by-line.js";
import { explainMiss } from "../near-miss.js";
import type { Hunk } from "./parse.js";

type Fold = (line: string) => string;

const exactly: Fold = (line) => line;
const withoutTrailingSpace: Fold = (line) => line.trimEnd();
const trimmed: Fold = (line) => line.trim();

export async function placeHunks(lines: string[], hunks: Hunk[], signal?: AbortSignal): Promise<LineChange[]> {
  const changes: LineChange[] = [];
  let cursor = 0;
  for (const [index, hunk] of hunks.entries()) {
    const refuse = (problem: string): never => {
      throw new PinfoldError("no_match", `Nothing was changed: hunk ${index + 1} of ${hunks.length} ${problem}`);
    };
    for (const [depth, anchor] of hunk.anchors.filter((anchor) => anchor.trim() !== "").entries()) {
      const next = await passAnchor(lines, anchor, cursor, depth === 0, signal);
      // A lone anchor is only a hint.
      if (next === undefined && hunk.anchors.length > 1) refuse(`has an anchor that was not found: "@@ ${anchor}".`);
      cursor = next ?? cursor;
    }
    const at = (await findHunk(lines, hunk, cursor, signal)) ?? refuse(await explain(lines, hunk, cursor, signal));
    for (const change of hunk.changes) {
      const last = changes.at(-1);
      if (last && at + change.start < last.start + last.removed) refuse("overlaps the one before. Join the two.");
      changes.push({ ...change, start: at + change.start });
    }
    cursor = at + hunk.expected.length;
  }
  return changes;
}

/** The line after the anchor. An outer anchor that is already behind the cursor holds this hunk too. */
async function passAnchor(
  lines: string[],
  anchor: string,
  cursor: number,
  isOuter: boolean,
  signal: AbortSignal | undefined,
): Promise<number | undefined> {
  const at = await find(lines, [anchor], isOuter ? 0 : cursor, [exactly, trimmed], signal);
  return at === undefined ? undefined : Math.max(cursor, at + 1);
}

async function findHunk(
  lines: string[],
  { expected, atEnd }: Hunk,
  cursor: number,
  signal: AbortSignal | undefined,
): Promise<number | undefined> {
  const within = atEnd && lines.length > 1 && lines.at(-1) === "" ? lines.slice(0, -1) : lines;
  const from = (start: number): Promise<number | undefined> =>
    find(within, expected, start, [exactly, withoutTrailingSpace, trimmed], signal);
  const last = atEnd ? await from(Math.max(0, within.length - expected.length)) : undefined;
  return last ?? from(cursor);
}

/** The first place from `start` on where `wanted` stands, by the first fold that finds any. */
async function find(
  lines: string[],
  wanted: string[],
  start: number,
  folds: Fold[],
  signal: AbortSignal | undefined,
): Promise<number | undefined> {
  for (const fold of folds) {
    const folded = wanted.map(fold);
    for (let at = start; at + wanted.length <= lines.length; at++) {
      if (folded.every((line, index) => fold(lines[at + index] ?? "") === line)) return at;
      if (isTimeToPace(at)) await pace(signal);
    }
  }
  return undefined;
}

async function explain(lines: string[], hunk: Hunk, cursor: number, signal: AbortSignal | undefined): Promise<string> {
  const earlier = cursor > 0 ? await findHunk(lines, hunk, 0, signal) : undefined;
  if (earlier !== undefined) {
    const advice = "Send hunks in the file's order, without overlap, and do not repeat an anchor as context.";
    return `matches only at line ${earlier + 1}, but must start after line ${cursor}. ${advice}`;
  }
  const text = Buffer.from(lines.join("\n"));
  const help = await explainMiss(text, hunk.expected.join("\n"), LineBreaks.of(text, UTF8), signal);
  return `has context or removed lines that are not in the file. ${help}`;
}
