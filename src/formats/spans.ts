import { link } from "./markdown.js";
import { runsOf } from "./runs.js";
import { decodeSymbols, isSymbolFont } from "./symbols.js";

const MARKS = {
  hidden: ["[hidden: ", "]"],
  bold: ["**", "**"],
  italic: ["*", "*"],
  struck: ["~~", "~~"],
  raised: ["<sup>", "</sup>"],
  lowered: ["<sub>", "</sub>"],
} as const;

export type Mark = keyof typeof MARKS;

export interface Look {
  /** The outermost first. What is no mark is passed over, so that each can be written as a condition. */
  marks: readonly (Mark | false | undefined)[];
  font?: string | undefined;
}

export interface Span extends Look {
  text: string;
  url?: string | undefined;
}

export const isPlain = ({ marks, font }: Look): boolean => !marks.some(Boolean) && !isSymbolFont(font);

/** A paragraph as Markdown. Without `emphasis`, as in a heading, it keeps only the marks that change its meaning. */
export function joinSpans(spans: readonly Span[], emphasis = true): string {
  const shown = ({ marks }: Span): Mark[] =>
    marks.filter((mark): mark is Mark => Boolean(mark) && (emphasis || (mark !== "bold" && mark !== "italic")));
  // Programs split text into runs at will, even within a word, so the neighbours that are alike are joined.
  const style = (linked: Span[]): string =>
    runsOf(linked, (span) => shown(span).join())
      .map((run) => enclose(run.map(({ text, font }) => decodeSymbols(text, font)).join(""), shown(run[0])))
      .join("");
  return runsOf(spans, ({ url }) => url)
    .map((run) => link(style(run), run[0].url))
    .join("")
    .trim();
}

/** Markdown ignores a mark that has a space on its inner side. */
function enclose(text: string, marks: readonly Mark[]): string {
  const core = text.trim();
  if (core === "" || marks.length === 0) return text;
  return text.replace(core, () => marks.reduceRight((inner, mark) => MARKS[mark][0] + inner + MARKS[mark][1], core));
}
