// Matches as Grep shows them.

import { oneLine } from "../../../text/characters.js";
import { cutLine } from "../../../text/lines/numbering.js";
import { detached, linesOf } from "../../../text/lines/read.js";
import type { FileBlock } from "../../../workspace/find/grep/index.js";
import type { Matched } from "../../../workspace/find/grep/match.js";
import type { Page } from "../../page.js";

export type Matches = AsyncIterable<Matched<FileBlock>>;

interface Style {
  /** Lines of context. */
  before: number;
  after: number;
  /** Long lines are cut as Read cuts them. */
  cutsLines: boolean;
}

/** Only the first so many matching lines of each file. */
export async function* upTo(most: number, matches: Matches): Matches {
  let [path, left] = ["", 0];
  for await (const matched of matches) {
    if (matched.block.path !== path) [path, left] = [matched.block.path, most];
    const hits = matched.hits.slice(0, left);
    left -= hits.length;
    yield { ...matched, hits };
  }
}

/** An item of the page is a file, perhaps with its number of matching lines. It shows the lines of none. */
export async function pageFiles(page: Page<string>, matches: Matches, withCounts = false): Promise<string[]> {
  let [path, lines] = ["", 0];
  const flush = (): void => void (lines > 0 && page.add(oneLine(path) + (withCounts ? `:${lines}` : "")));
  for await (const { block, hits } of matches) {
    if (block.shown !== path) {
      flush();
      [path, lines] = [block.shown, 0];
    }
    lines += hits.length;
  }
  flush();
  return [];
}

/**
 * An item of the page is one match with its context, so that `offset` and `limit` count matches.
 * Gives the real path that each item is from.
 */
export async function pageLines(page: Page<string>, matches: Matches, style: Style): Promise<string[]> {
  const writer = new Writer(page, style);
  for await (const matched of matches) writer.take(matched);
  writer.flush();
  return writer.sources;
}

class Writer {
  readonly sources: string[] = [];
  readonly #page: Page<string>;
  readonly #style: Style;
  #path = "";
  /** The path as it is shown, with any page or cell. */
  #label = "";
  /** The file's latest lines, which may be context for a match in its next block. */
  #earlier: string[] = [];
  /** The rows of the latest match, while its context may still grow. */
  #rows: string[] = [];
  /** The number of the last line that has a row, and of the last that is context to the latest match. */
  #written = 0;
  #reach = 0;

  constructor(page: Page<string>, style: Style) {
    this.#page = page;
    this.#style = style;
  }

  take({ block, hits, excerpts }: Matched<FileBlock>): void {
    const { before, after } = this.#style;
    const hasContext = before + after > 0;
    const label = oneLine(block.shown) + (block.part ? ` (${block.part})` : "");
    if (label !== this.#label) {
      this.flush();
      [this.#path, this.#label] = [block.path, label];
      this.#earlier = [];
      this.#written = 0;
      this.#reach = 0;
    }
    if (this.#page.isFull || (!hasContext && (hits.length === 0 || !this.#page.wants(hits.length)))) {
      this.#page.skip(hits.length);
      return;
    }
    const lines = this.#earlier.concat(linesOf(block.text, block.terminator));
    const first = block.firstLine - this.#earlier.length;
    const writeUpTo = (last: number): void => {
      while (this.#written < last) this.#write("-", [lines[this.#written + 1 - first] ?? ""]);
    };
    for (const hit of hits) {
      const line = block.firstLine + hit;
      writeUpTo(Math.min(this.#reach, line - 1));
      this.flush();
      const start = Math.max(1, line - before);
      if (hasContext && (this.#written === 0 || start > this.#written + 1)) this.#rows.push("--");
      this.#written = Math.max(this.#written, start - 1);
      writeUpTo(line - 1);
      this.#write(":", excerpts?.get(hit) ?? [lines[line - first] ?? ""]);
      this.#reach = line + after;
    }
    writeUpTo(Math.min(this.#reach, first + lines.length - 1));
    this.#earlier = lines.slice(Math.max(0, lines.length - before));
    if (!hasContext) this.flush();
  }

  flush(): void {
    if (this.#rows.length > 0) this.#page.add(detached(this.#rows.join("\n")));
    if (this.sources.length < this.#page.length) this.sources.push(this.#path);
    this.#rows = [];
  }

  /** Writes the next line, or the parts that stand for it. */
  #write(sign: string, texts: string[]): void {
    const start = `${this.#label}${sign}${++this.#written}${sign}`;
    for (const text of texts) this.#rows.push(start + (this.#style.cutsLines ? cutLine(text) : text));
  }
}
