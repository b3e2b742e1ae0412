import type { Slip } from "./slip.js";

/** Data holds escapes on purpose, and so do the long lines of a bundle. */
const DATA = /\.(?:json\w*|map|ipynb|csv|tsv|log)$/i;
const QUOTED = /(?<!\\)(["'`])(?:\\.|(?!\1)[^\\])*\1/g;
const MOST_CHARS = 100_000;
const LEAST_LINES = 4;
const MOST_LINE_CHARS = 200;

/** A whole file on one line, with `\n` for its line ends. */
export const doubledEscapes: Slip = ({ name, text, old, isWhole }) => {
  if (!isWhole || text.length > MOST_CHARS || !text.includes("\\n") || /[\n\r]./.test(text)) return undefined;
  if (DATA.test(name) || (old.includes("\\n") && !/[\n\r]./.test(old))) return undefined;
  if (text.split("\\n").some((line) => line.length > MOST_LINE_CHARS)) return undefined;
  if (text.replace(QUOTED, "").split("\\n").length < LEAST_LINES) return undefined;
  return "The text has \\n where its line ends should be, so it was written as one line. Escape it only once.";
};
