// Matches as Grep shows them.

import { oneLine } from "../../text/characters.js";
import { cutLine } from "../../text/lines/numbering.js";
import { detached, linesOf } from "../../text/lines/read.js";
import type { FileBlock } from "../../workspace/find/grep.js";
import type { Matched } from "../../workspace/find/match.js";
import type { Page } from "../page.js";

type Matches = AsyncIterable<Matched<FileBlock>>;

interface Style {
  context: number;
  /** Long lines are cut as Read cuts them. */
  cutsLines: boolean;
}

export async function pageFiles(page: Page<string>, matches: Matches): Promise<void> {
  let last: string | undefined;
  for await (const { block, hits } of matches) {
    if (hits.length === 0 || block.path === last) continue;
    last = block.path;
    page.add(oneLine(last));
  }
}

/** An item of the page is one match with its context, so that `offset` and `limit` count matches. */
export async function pageLines(page: Page<string>, matches: Matches, style: Style): Promise<void> {
  const writer = new Writer(page, style);
  for await (const matched of matches) writer.take(matched);
  writer.flush();
}

class Writer {
  readonly #page: Page<string>;
  readonly #style: Style;
  #path = "";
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

  take({ block, hits }: Matched<FileBlock>): void {
    const { context } = this.#style;
    if (block.path !== this.#path) {
      this.flush();
      this.#path = block.path;
      this.#earlier = [];
      this.#written = 0;
      this.#reach = 0;
    }
    if (this.#page.isFull || (context === 0 && (hits.length === 0 || !this.#page.wants(hits.length)))) {
      this.#page.skip(hits.length);
      return;
    }
    const lines = this.#earlier.concat(linesOf(block.text, block.terminator));
    const first = block.firstLine - this.#earlier.length;
    const writeUpTo = (last: number, sign: string): void => {
      for (; this.#written < last; this.#written++) this.#write(sign, lines[this.#written + 1 - first] ?? "");
    };
    for (const line of hits.map((hit) => block.firstLine + hit)) {
      writeUpTo(Math.min(this.#reach, line - 1), "-");
      this.flush();
      const start = Math.max(1, line - context);
      if (context > 0 && (this.#written === 0 || start > this.#written + 1)) this.#rows.push("--");
      this.#written = Math.max(this.#written, start - 1);
      writeUpTo(line - 1, "-");
      writeUpTo(line, ":");
      this.#reach = line + context;
    }
    writeUpTo(Math.min(this.#reach, first + lines.length - 1), "-");
    this.#earlier = lines.slice(Math.max(0, lines.length - context));
    if (context === 0) this.flush();
  }

  flush(): void {
    if (this.#rows.length > 0) this.#page.add(detached(this.#rows.join("\n")));
    this.#rows = [];
  }

  #write(sign: string, text: string): void {
    this.#rows.push(
      `${oneLine(this.#path)}${sign}${this.#written + 1}${sign}${this.#style.cutsLines ? cutLine(text) : text}`,
    );
  }
}
