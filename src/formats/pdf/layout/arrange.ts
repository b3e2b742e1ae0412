import { runsOf } from "../../runs.js";
import type { Drawing } from "../engine/drawings.js";
import { type Box, boxAround, heightOf, holds, median, middleOf, shareOf, touches, widthOf } from "../geometry.js";
import { alignedTables } from "../tables/aligned.js";
import { tableText } from "../tables/cells.js";
import { ruledTables } from "../tables/ruled.js";
import { type Inset, isLine, type Piece, partsOf, wordsIn } from "./columns.js";
import { figuresOf } from "./figures.js";
import { isTypewritten, joinLines, type Line, linesOf, lineText, phrasesOf } from "./lines.js";
import { FIGURE } from "./marks.js";
import { type Rules, stripeEdgesOf } from "./rules.js";
import type { Word } from "./words.js";

const MAX_SPACES = 200;

/** A page's words as Markdown, in the order in which they are read. */
export function arrange(words: readonly Word[], rules: Rules, drawings: readonly Drawing[]): string {
  const free = new Set(words);
  const take = (box: Box): Word[] => [...free].filter((word) => holds(box, word) && free.delete(word));
  const insets: Inset[] = ruledTables(rules, words, drawings);
  for (const table of insets) take(table);
  const outside = drawings.filter((drawing) => !insets.some((table) => holds(table, drawing)));
  for (const figure of figuresOf(outside, [...free])) {
    const labels = figure.isLabelled
      ? labelText([...take(figure), ...labelsAround(figure, [...free]).filter((word) => free.delete(word))], rules)
      : "";
    // An image behind the text must not hide its columns.
    const isBehind = [...free].some((word) => holds(figure, word));
    insets.push({
      ...figure,
      ...(isBehind && { right: figure.left, bottom: figure.top }),
      text: `${FIGURE}\n${labels}`.trim(),
    });
  }
  // A watermark, or a note along the margin, would cut into the lines that it crosses.
  const turned = [...free].filter(({ upright }) => !upright);
  const lines = linesOf([...free].filter(({ upright }) => upright));
  const typedRules = lines
    .filter(isTypedRule)
    .map((line) => ({ ...line, top: middleOf(line), bottom: middleOf(line) }));
  const dividers = { ...rules, across: [...rules.across, ...stripeEdgesOf(outside), ...typedRules] };
  const phrases = lines.filter((line) => !isTypedRule(line)).flatMap(phrasesOf);
  const parts = partsOf([...phrases, ...insets]).flatMap((part) => blocksOf(part, dividers));
  return [...parts, turned.map(({ text }) => text).join("\n")].filter(Boolean).join("\n\n");
}

const isTypedRule = ({ words }: Line): boolean => words.every(({ text }) => /^[-=]{8,}$/.test(text));

/** The short phrases along a figure's edges, such as the numbers on its axes. */
function labelsAround(figure: Box, words: readonly Word[]): Word[] {
  const lines = linesOf(words.filter(({ upright }) => upright)).filter(
    (line) => middleOf(line) > figure.top - line.size && line.top < figure.bottom + 1.5 * line.size,
  );
  const phrases = lines
    .flatMap(phrasesOf)
    .filter((phrase) => widthOf(phrase) < 7 * phrase.size && touches(figure, phrase, 1.5 * phrase.size));
  return [
    ...phrases.flatMap((phrase) => phrase.words),
    ...words.filter((word) => !word.upright && touches(figure, word, 5 * word.size)),
  ];
}

/** A table with icons or round corners looks like a drawing. Labels that merely line up are no table. */
function labelText(words: readonly Word[], rules: Rules): string {
  const blocks = alignedTables(linesOf(words.filter(({ upright }) => upright)), rules).map((block) => {
    if (!("grid" in block)) return joinLines(block, () => "\n");
    const { grid } = block;
    const isFull = grid.length > 2 && shareOf(grid, (row) => row.filter((cell) => cell.length > 0).length > 2) > 0.7;
    return isFull ? `\n${tableText(grid)}\n` : joinLines(linesOf(grid.flat(2)), () => "\n");
  });
  return [...blocks, ...words.filter(({ upright }) => !upright).map(({ text }) => text)].filter(Boolean).join("\n");
}

/** Of a part that is read from the top down. */
function blocksOf(part: readonly Piece[], rules: Rules): string[] {
  const insets = part
    .filter((piece): piece is Inset => !isLine(piece))
    .sort((a, b) => a.top - b.top || a.left - b.left);
  const lines = linesOf(wordsIn(part));
  return [...insets, undefined].flatMap((inset) => {
    const end = lines.findIndex((line) => inset && middleOf(line) > inset.top);
    const above = alignedTables(lines.splice(0, end < 0 ? lines.length : end), rules);
    return [...above.map((block) => ("grid" in block ? tableText(block.grid) : paragraphs(block))), inset?.text ?? ""];
  });
}

/** Lines stay lines, and a wider gap than most becomes an empty one. */
function paragraphs(lines: readonly Line[]): string {
  const usual = median(lines.slice(1).map((line, i) => line.baseline - (lines[i]?.baseline ?? 0)));
  const separator = (above: Line, below: Line): string => {
    const step = below.baseline - above.baseline;
    return step > Math.min(1.3 * usual, 2.8 * heightOf(below)) && step > 1.5 * below.size ? "\n\n" : "\n";
  };
  const texts = runsOf(lines, isTypewritten).flatMap((run) =>
    run.length > 1 && isTypewritten(run[0]) ? listing(run) : run.map(lineText),
  );
  return joinLines(lines, separator, texts);
}

/** Indents and columns mean something in a program or its output, so each word keeps its place. */
function listing(lines: readonly Line[]): string[] {
  const { left } = boxAround(lines);
  return lines.map((line) => {
    if (line.words.some(({ marks, units }) => marks.length > 0 || units)) return lineText(line);
    const spaced = line.words.map((word, i) => {
      const spaces = Math.round((word.left - (line.words[i - 1]?.right ?? left)) / (word.pitch ?? word.size));
      return " ".repeat(Math.min(Math.max(spaces, i > 0 && !word.glued ? 1 : 0), MAX_SPACES)) + word.text;
    });
    return spaced.join("");
  });
}
