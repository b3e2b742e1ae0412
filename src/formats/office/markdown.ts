import { firstCharacters } from "../../text/characters.js";
import { LINE_CHARS } from "../../text/lines/numbering.js";

export interface Converted {
  summary: string;
  text: string;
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
