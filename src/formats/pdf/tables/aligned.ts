// Tables that have no lines between their columns, and are known by the white space that runs down through them.
import { type Box, boxAround, shareOf } from "../geometry.js";
import { isTypewritten, LABEL, type Line, plainText } from "../layout/lines.js";
import type { Rules } from "../layout/rules.js";
import { type Grid, isNumeric, trimmed } from "./cells.js";
import { cellsIn } from "./cutting.js";
import { extentOf, isRuledAcross, mayStart } from "./extent.js";
import { alignedGrid } from "./grid.js";

const MAX_CELLS_RETRIED = 400;
/** A sign of algebra, or a piece of a large bracket. A sample's size is no formula. */
const FORMULA = /(?<!\b[Nn] ?)=|[⇒⇔↦∈⊆∪∩∀∃∑∫∂]|(?:^| )\ufffd+(?: |$)/;

/** Splits lines into tables, and the runs of lines between them. */
export function alignedTables(lines: readonly Line[], rules: Rules): (Line[] | { grid: Grid })[] {
  const blocks: (Line[] | { grid: Grid })[] = [];
  const phrases = lines.map(cellsIn);
  let done = 0;
  for (let first = 0; first < lines.length; first++) {
    if (!mayStart(lines, phrases, first)) continue;
    const [start, end] = extentOf(lines, phrases, first, done, rules);
    const own = lines.slice(start, end);
    const grid = trimmed(alignedGrid(own, rules));
    if (own.every(isTypewritten) && isListing(grid)) {
      first = end - 1;
      continue;
    }
    if (!isTable(grid, own, rules)) {
      // A table may start a line or two later. Trying each line of a map's labels would take minutes.
      if (phrases.slice(start, end).flat().length > MAX_CELLS_RETRIED) first += (end - first) >> 1;
      continue;
    }
    blocks.push(lines.slice(done, start), { grid });
    done = end;
    first = end - 1;
  }
  return [...blocks, lines.slice(done)];
}

/** Code and its output keep their spaces, and so lose nothing as text. Only what is plainly a table becomes one. */
function isListing(grid: Grid): boolean {
  return grid.length < 6 || shareOf(grid.flat(), (cell) => cell.length) < 0.8;
}

/** Lists, formulas, the labels of a drawing and justified prose line up by chance. */
function isTable(grid: Grid, lines: readonly Line[], rules: Rules): boolean {
  const width = grid[0]?.length ?? 0;
  const texts = grid.map((row) => row.map((words) => plainText({ words })));
  const rows = texts.filter((row) => row.filter(Boolean).length > 1);
  const density = shareOf(rows.flat(), Boolean);
  const values = rows.flatMap((row) => row.slice(1)).filter(Boolean);
  const numeric = shareOf(values, isNumeric);
  const isTitled = rows[0]?.every((text) => /^\p{Lu}/u.test(text)) && !values.some((text) => /^\p{Ll}/u.test(text));
  if (
    rows.length < (width > 2 && density > 0.8 && (numeric >= 0.3 || isTitled) ? 2 : 3) ||
    rows.length < 0.5 * grid.length
  )
    return false;
  if (density < (rows.length > 5 && rows[0]?.slice(1).every(Boolean) ? 0.3 : 0.55)) return false;
  const hasRuledHeader = isRuledAcross(lines[0], lines[1], boxAround(lines), rules);
  if (hasRuledHeader && rows.length > 2 && texts[0]?.every((text) => /^\p{L}{2}/u.test(text))) return true;
  if (shareOf(rows, (row) => row.some((text) => FORMULA.test(text))) > 0.3) return false;
  if (shareOf(rows.flat().filter(Boolean), (text) => /\p{N}|\p{L}{2}/u.test(text)) < 0.25) return false;
  if (numeric > 0.5) return true;
  if (numeric < 0.3 && !hasGutter(lines)) return false;
  const labels = rows.map(([first, second]) => first || second || "");
  return width > 2
    ? width > 3 || shareOf(labels, (label) => LABEL.test(label)) < 0.7
    : shareOf(labels, (label) => /\p{L}{2}/u.test(label)) > 0.7;
}

/** Prose has wide spaces too, as after a sentence, but the lines above and below run through them. */
function hasGutter(lines: readonly Line[]): boolean {
  const phrases = lines.map(cellsIn);
  const gaps = phrases.flatMap(([first, second]) =>
    first && second ? { ...first, left: first.right, right: second.left } : [],
  );
  const isClear = (gap: Box): boolean =>
    shareOf(phrases, (row) => row.some(({ left, right }) => left < gap.left + 1 && right > gap.right - 1)) < 0.4;
  return gaps.length > 1 && shareOf(gaps, isClear) > 0.5;
}
