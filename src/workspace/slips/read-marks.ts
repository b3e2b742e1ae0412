// What Read adds to a text, copied into a file.
import { CUT_MARK, LINE_CHARS } from "../../text/lines/numbering.js";
import { filledLines, type Slip } from "./slip.js";

/** Read's prefix, also without its padding, and that of `cat -n`, which other tools show. */
const PREFIX = /^(?: *(\d+)→|(?=[ \d]{6}\t) +(\d+)\t)/m;
/** In data, these would be a first column. */
const PREFIX_IN_SOURCE = /^(?: *(\d+)[→\t]|L(\d+): )/m;
const SOURCE_NAME =
  /\.(?:[cm]?[jt]sx?|py|rb|go|rs|java|kt|swift|php|c|h|cc|[ch]pp|cs|sh|s?css|html|vue|json|toml|ya?ml)$/i;
const PADDED = /^(?=[ \d]{6}→) +\d+→/m;
const CELL_HEADING = /^--- Cell(?: \d+)?(?: \(\w+[^)\n]*\))? ---$/m;

export const lineNumbers: Slip = ({ name, text, old }) => {
  const isSource = SOURCE_NAME.test(name);
  const prefix = isSource ? PREFIX_IN_SOURCE : PREFIX;
  if (!prefix.test(text) || prefix.test(old)) return undefined;
  const lines = filledLines(text);
  const numbers = lines.flatMap((line) => prefix.exec(line)?.slice(1).filter(Boolean).map(Number) ?? []);
  const following = numbers.filter((number, at) => number - 1 === numbers[at - 1]).length;
  const isRun = following >= numbers.length / 2 || (isSource && /^ *\d+→/.test(text));
  const isNumbered = numbers.length > lines.length / 2 && isRun;
  // A manual may show Read's output in a fence.
  if (!isNumbered && (!PADDED.test(text) || text.includes("```"))) return undefined;
  return "The text carries Read's line numbers, and they were written into the file. Send only what follows the number.";
};

export const cutLine: Slip = ({ text, old }) => {
  if (!text.includes(CUT_MARK) || old.includes(CUT_MARK)) return undefined;
  const isCut = filledLines(text).some((line) => line.length > LINE_CHARS && line.endsWith(CUT_MARK));
  return isCut ? `A line ends in Read's "${CUT_MARK}", so the rest of that line was not written.` : undefined;
};

export const cellHeading: Slip = ({ name, text, old, isWhole }) => {
  if (isWhole || !/\.ipynb$/i.test(name) || !CELL_HEADING.test(text) || CELL_HEADING.test(old)) return undefined;
  return "A heading such as Read shows makes no new cell. It was written as text. NotebookEdit adds cells.";
};
