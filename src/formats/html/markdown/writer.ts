import { fenceFor } from "../../../text/fence.js";
import { runsOf } from "../../runs.js";
import type { Block, Frame } from "../blocks/block.js";
import { attribute } from "../dom/tree.js";
import { isHeaderRow, layOut } from "./grid.js";
import { writeInline } from "./inline.js";

/** What would make a line of text a heading, quote, list item, rule or table. */
const LINE_MARKUP = /^(?:#{1,6}(?= |$)|>|[-+](?= |$)|[-=:|][-=:| ]*$)/;

function escapeLine(line: string): string {
  return line.replace(LINE_MARKUP, "\\$&").replace(/^(\d{1,9})([.)])(?= |$)/, "$1\\$2");
}

function paragraph(block: Block, base: string | undefined): string {
  const lines = writeInline(block.spans, base).split("\n");
  return lines
    .map((line) => escapeLine(line.trim()))
    .filter(Boolean)
    .join("  \n");
}

function heading(block: Block, base: string | undefined): string {
  // A heading that links to itself reads better without the link.
  const spans = block.spans.map((span) =>
    span.link && attribute(span.link, "href").startsWith("#") ? { ...span, link: undefined } : span,
  );
  const text = writeInline(spans, base)
    .replaceAll("\n", " ")
    .replace(/(^| )(#+)$/, "$1\\$2");
  return text && `${"#".repeat(Number(block.owner.name[1]))} ${text}`;
}

function table(rows: readonly [Block, ...Block[]], base: string | undefined): string {
  const grid = layOut(rows, (spans) => writeInline(spans, base).replaceAll("|", "\\|").replaceAll("\n", "<br>"));
  const [first = []] = grid;
  if (first.length === 0) return "";
  const header = isHeaderRow(rows[0]) ? (grid.shift() ?? []) : first.map(() => "");
  const body = grid.filter((cells) => cells.some(Boolean));
  return [header, header.map(() => "---"), ...body].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

function write(run: readonly [Block, ...Block[]], base: string | undefined): string {
  const [block] = run;
  switch (block.kind) {
    case "text":
      return paragraph(block, base);
    case "heading":
      return heading(block, base);
    case "row":
      return table(run, base);
    case "rule":
      return "***";
    case "code": {
      const fence = fenceFor(block.text, 3);
      return `${fence}${block.language}\n${block.text}\n${fence}`;
    }
  }
}

function markerOf({ list, number }: Frame): string {
  if (!list) return "> ";
  return number === undefined ? "- " : `${number}. `;
}

function indentOf(frames: readonly Frame[]): string {
  return frames.map((frame) => (frame.list ? " ".repeat(markerOf(frame).length) : "> ")).join("");
}

/** Whether an item can follow without a blank line: after its sibling, or as the start of a list within an item. */
function followsTightly(next: Frame | undefined, previous: readonly Frame[], shared: number): boolean {
  if (!next?.list) return false;
  if (previous[shared]) return previous[shared].list === next.list;
  return previous[shared - 1]?.list !== undefined && (next.number ?? 1) === 1;
}

/** The rows of a table together, and every other block alone. */
export function groupRows(blocks: readonly Block[]): [Block, ...Block[]][] {
  return runsOf(blocks, (block) => (block.kind === "row" ? block.owner : block));
}

export function writeMarkdown(blocks: readonly Block[], base: string | undefined): string {
  const lines: string[] = [];
  let previous: readonly Frame[] = [];
  for (const run of groupRows(blocks)) {
    const markdown = write(run, base);
    if (markdown === "") continue;
    const { frames } = run[0];
    let shared = 0;
    while (shared < frames.length && frames[shared] === previous[shared]) shared++;
    const outer = indentOf(frames.slice(0, shared));
    if (lines.length > 0 && !followsTightly(frames[shared], previous, shared)) lines.push(outer.trimEnd());
    const indent = indentOf(frames);
    for (const [index, line] of markdown.split("\n").entries()) {
      if (index === 0) lines.push(outer + frames.slice(shared).map(markerOf).join("") + line);
      else lines.push(line === "" ? indent.trimEnd() : indent + line);
    }
    previous = frames;
  }
  return lines.join("\n");
}
