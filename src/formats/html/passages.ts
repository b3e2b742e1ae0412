import { readBlocks } from "./blocks/reader.js";
import { parse } from "./dom/parse.js";

export interface VisibleBlock {
  /** The source line on which its text starts, from 1. */
  line: number;
  text: string;
}

/** Every visible block of text in a page, main content or not, in order. */
export function visibleBlocks(html: string): VisibleBlock[] {
  const lineEnds = /\r\n?|\n/g;
  let lineEnd = lineEnds.exec(html);
  let line = 1;
  return readBlocks(parse(html).root)
    .filter(({ text }) => text !== "")
    .map(({ text, offset }) => {
      for (; lineEnd && lineEnd.index < offset; lineEnd = lineEnds.exec(html)) line++;
      return { line, text };
    });
}
