import { table } from "../../markdown.js";
import { isMostlyRightToLeft } from "../layout/direction.js";
import { joinLines, lineOf, linesOf, plainText } from "../layout/lines.js";
import type { Word } from "../layout/words.js";

/** The words of each cell, by row and column. A merged cell has them in its first place. */
export type Grid = Word[][][];

/** A number with its signs and perhaps a short unit, or what stands for a missing one. */
export function isNumeric(text: string): boolean {
  return /^[^\p{L}\p{N}]*\p{N}[^\p{L}]*(?:\p{L}{1,2}\W?)?$|^(?:[-–—−†‡#*.…]{1,3}|\(?n[./]?a\.?\)?|\([A-Z]\))$/iu.test(
    text,
  );
}

/** Without the rows and columns that are empty. */
export function trimmed(grid: Grid): Grid {
  const rows = grid.filter((row) => row.some((cell) => cell.length > 0));
  return rows.map((row) => row.filter((_, x) => rows.some((other) => other[x]?.length)));
}

export function tableText(grid: Grid): string {
  const rows = grid.map((row) => row.map(cellText));
  return table(isMostlyRightToLeft(plainText({ words: grid.flat(2) })) ? rows.map((row) => row.reverse()) : rows);
}

/** Without the dots that lead the eye from a label to its number. */
function cellText(words: Word[]): string {
  const turned = words.filter(({ upright }) => !upright).sort((a, b) => a.order - b.order);
  const lines = [...linesOf(words.filter(({ upright }) => upright)), ...turned.map((word) => lineOf([word]))];
  return joinLines(lines, () => " ").replace(/ ?(?:[.·…] ?){4,}/g, " ");
}
