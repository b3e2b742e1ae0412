import { pace } from "../../threads/pace.js";
import { type LineBreaks, splitAtLineEnds } from "../lines/ends.js";
import type { Match } from "./matches.js";

const indentOf = (line: string): string => line.slice(0, line.length - line.trimStart().length);

/** Runs of whole lines in UTF-8 `bytes` that equal the lines of `text` once both are trimmed. */
export async function findLooseMatches(
  bytes: Buffer,
  text: string,
  breaks: LineBreaks,
  signal: AbortSignal | undefined,
): Promise<Match[]> {
  const wanted = splitAtLineEnds(text, breaks.terminator).map((line) => line.trim());
  if (wanted.every((line) => line === "")) return [];
  // A final line end belongs to the last line, and asks for no blank line after it.
  const takesEnd = /[\r\n]$/.test(text);
  if (takesEnd) wanted.pop();
  const anchor = wanted.reduce((longest, line) => (line.length > longest.length ? line : longest));
  const linesBefore = wanted.indexOf(anchor);
  const matches: Match[] = [];
  for (let hit = bytes.indexOf(anchor); hit >= 0; hit = bytes.indexOf(anchor, breaks.skip(bytes, hit, 1))) {
    let before = breaks.previous(bytes, hit);
    let climbed = 0;
    for (; climbed < linesBefore && before >= 0; climbed++) before = breaks.previous(bytes, before);
    let next = before + 1;
    let end = 0;
    const isEqual = (line: string): boolean => {
      if (next > bytes.length) return false;
      const start = next;
      const at = breaks.next(bytes, next);
      end = at < 0 ? bytes.length : at + 1 - breaks.endAt(bytes, at).length;
      next = at < 0 ? bytes.length + 1 : at + 1;
      return bytes.toString("utf8", start, end).trim() === line;
    };
    if (climbed === linesBefore && wanted.every(isEqual)) {
      matches.push({ start: before + 1, end: takesEnd ? Math.min(next, bytes.length) : end });
    }
    await pace(signal);
  }
  return matches;
}

/** `newText`, indented as the `found` lines are where `oldText` was meant to match them. */
export function reindent(found: string, oldText: string, newText: string, breaks: LineBreaks): string {
  const split = (text: string): string[] => splitAtLineEnds(text, breaks.terminator);
  const foundLines = split(found);
  const oldLines = split(oldText);
  const newLines = split(newText);
  const indents = new Map<string, string>();
  const unchanged = new Map<string, string[]>();
  for (const [index, line] of oldLines.entries()) {
    const actual = foundLines[index] ?? "";
    unchanged.set(line, [actual, ...(unchanged.get(line) ?? [])]);
    if (line.trim() !== "" && !indents.has(indentOf(line))) indents.set(indentOf(line), indentOf(actual));
  }
  const [givenBase, actualBase] = indents.entries().next().value ?? ["", ""];
  const levels = [...indents].sort(([a], [b]) => b.length - a.length);
  const inFileStyle = indentStyle(levels);
  // New text that starts at an indent which the old text does not have is placed by its first line.
  const newBase = indentOf(newLines.find((line) => line.trim() !== "") ?? "");
  const isShifted = !indents.has(newBase);
  const lines = newLines.map((line, index) => {
    if (line.trim() === "") return index === newLines.length - 1 ? "" : (unchanged.get(line)?.pop() ?? line);
    if (isShifted) return line.startsWith(newBase) ? actualBase + line.slice(newBase.length) : line;
    const kept = unchanged.get(line)?.pop();
    if (kept !== undefined) return kept;
    const level = levels.find(([given]) => line.startsWith(given));
    const indent = indentOf(line);
    if (level) return level[1] + inFileStyle(indent.slice(level[0].length)) + line.trimStart();
    const outdent = inFileStyle(givenBase.slice(indent.length)).length;
    return actualBase.slice(0, Math.max(0, actualBase.length - outdent)) + line.trimStart();
  });
  // The file's last line has no end, and gets none.
  if (foundLines.length < oldLines.length && lines.at(-1) === "") lines.pop();
  return lines.join("\n");
}

/** Turns further indentation into the file's own, by the step between the two deepest levels that were matched. */
function indentStyle(levels: [given: string, actual: string][]): (extra: string) => string {
  const [given, actual] = levels[0] ?? ["", ""];
  const [outerGiven, outerActual] = levels[1] ?? ["", ""];
  const givenStep = given.slice(outerGiven.length);
  const actualStep = actual.slice(outerActual.length);
  if (!givenStep || !actualStep || (levels.length < 2 && givenStep[0] === actualStep[0])) return (extra) => extra;
  return (extra) => actualStep.charAt(0).repeat(Math.round((extra.length * actualStep.length) / givenStep.length));
}
