import { splitAtLineEnds, terminatorOf } from "./ends.js";
import { CUT_MARK, cutLine, NUMBER_PREFIX, numberLine } from "./numbering.js";

/** Which of Read's decorations of `currentText` were copied into `content`, which is about to replace it. */
export function findReadMarks(content: string, currentText: string): "line numbers" | "truncation marker" | undefined {
  if (!content.includes("→") && !content.includes(CUT_MARK)) return undefined;
  const current = splitAtLineEnds(currentText, terminatorOf(currentText));
  const held = new Set(current);
  const lines = splitAtLineEnds(content, terminatorOf(content));
  const fresh = lines.filter((line) => !held.has(line));
  if (carriesNumbers(fresh, current, lines.filter(Boolean).length)) return "line numbers";
  return carriesCut(fresh, current) ? "truncation marker" : undefined;
}

function carriesNumbers(fresh: string[], current: string[], lineCount: number): boolean {
  const shown = new Set(current.map(cutLine));
  let numbered = 0;
  for (const line of fresh) {
    const [prefix, number] = NUMBER_PREFIX.exec(line) ?? [];
    if (!prefix) continue;
    const text = line.slice(prefix.length);
    const isPadded = prefix.length === numberLine(Number(number), "").length;
    const original = current[Number(number) - 1];
    const isInPlace = original !== undefined && text === cutLine(original);
    if (isInPlace && isPadded && text.trim() !== "") return true;
    if (isPadded || shown.has(text)) numbered++;
  }
  // A copy in which every line was changed or moved still has the numbers throughout.
  return numbered > lineCount / 2 && !current.some((line) => NUMBER_PREFIX.test(line));
}

/** Enough of a cut line to recognise it by, although it was changed elsewhere. */
const FINGERPRINT_CHARS = 40;

function carriesCut(fresh: string[], current: string[]): boolean {
  const marked = fresh.filter((line) => line.includes(CUT_MARK));
  if (marked.length === 0) return false;
  const cut = current.filter((line) => cutLine(line) !== line && !line.includes(CUT_MARK)).map(cutLine);
  const starts = new Set(cut.map((line) => line.slice(0, FINGERPRINT_CHARS)));
  const ends = new Set(cut.map((line) => line.slice(-CUT_MARK.length - FINGERPRINT_CHARS, -CUT_MARK.length)));
  return marked.some((line) => {
    const kept = line.slice(0, line.lastIndexOf(CUT_MARK));
    return starts.has(kept.slice(0, FINGERPRINT_CHARS)) || ends.has(kept.slice(-FINGERPRINT_CHARS));
  });
}
