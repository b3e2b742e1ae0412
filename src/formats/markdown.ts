import { firstCharacters } from "../text/characters.js";
import { LINE_CHARS } from "../text/lines/numbering.js";

export interface Converted {
  summary: string;
  text: string;
}

export interface Block {
  text: string;
  isItem?: boolean;
}

/** The items of a list stand on adjacent lines. */
export function joinBlocks(blocks: readonly Block[]): string {
  const gapBefore = (i: number): string => (blocks[i]?.isItem && blocks[i - 1]?.isItem ? "\n" : "\n\n");
  return blocks.map(({ text }, i) => (i === 0 ? text : gapBefore(i) + text)).join("");
}

/** An item of a list, at a depth from 0. */
export function item(label: string, depth: number, text: string): Block {
  const indent = "    ".repeat(depth);
  return { text: `${indent}${label} ${text.replaceAll("\n", `\n${indent}  `)}`, isItem: true };
}

export function heading(level: number, text: string): Block {
  return { text: `${"#".repeat(Math.min(level, 6))} ${text.replace(/\s+/g, " ")}` };
}

/** What stands for a thing that is not text: `[Image]`, or `[Image: a red door]`. */
export function placeholder(noun: string, description: string | undefined): string {
  const words = description?.replace(/\s+/g, " ").trim();
  return words ? `[${noun}: ${words}]` : `[${noun}]`;
}

/** The first row is the header. */
export function table(rows: readonly (readonly (string | undefined)[])[]): string {
  const width = rows.reduce((widest, row) => Math.max(widest, row.length), 1);
  const line = (row: readonly (string | undefined)[]): string => {
    const cells: string[] = [];
    for (let i = 0; i < width; i++) cells.push(oneLine(row[i] ?? "").replaceAll("|", "\\|"));
    return `| ${cells.join(" | ")} |`;
  };
  return rows.map((row, i) => (i === 0 ? `${line(row)}\n|${" --- |".repeat(width)}` : line(row))).join("\n");
}

export function oneLine(text: string): string {
  return text.trim().replace(/[\r\n]+/g, "<br>");
}

export function link(text: string, url: string | undefined): string {
  if (!url || url === text || text.trim() === "") return text;
  return `[${text}](${/[\s()]/.test(url) ? `<${url}>` : url})`;
}

/** Read cuts a long line, and here no byte range could show the rest. So a long paragraph or row goes on below. */
export function foldLongLines(text: string): string {
  const lines: string[] = [];
  for (let line of text.split("\n")) {
    while (line.length > LINE_CHARS) {
      const room = firstCharacters(line, LINE_CHARS);
      if (room === line) break;
      const space = room.lastIndexOf(" ");
      lines.push(space > 0 ? room.slice(0, space) : room);
      line = line.slice(space > 0 ? space + 1 : room.length);
    }
    lines.push(line);
  }
  return lines.join("\n");
}
