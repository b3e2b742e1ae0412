// Splits delimited text into fields as they are written, quotes and all, which no CSV library gives.
import type { Terminator } from "../lines/ends.js";

/** A quote that is still open after this many characters was no quote. */
export const MOST_RECORD_CHARS = 1 << 24;
/** Split at one time. Records take many times the memory of their text, and millions may lie behind a stray quote. */
const MOST_RECORDS = 1 << 17;

export interface Split {
  records: string[][];
  /** Where the text that is not split yet starts. */
  end: number;
  /** A record starts there that only more text can complete. */
  isOpen: boolean;
}

/** `text` ends with a whole line. A quote counts only at the start of a field, so `5" nail` is plain text. */
export function splitRecords(text: string, terminator: Terminator, delimiter: RegExp, isLast: boolean): Split {
  const scanner = new Scanner(text, terminator, delimiter);
  const records: string[][] = [];
  while (scanner.at < text.length && records.length < MOST_RECORDS) {
    const start = scanner.at;
    const record = scanner.record(!isLast && text.length - start < MOST_RECORD_CHARS);
    if (!record) return { records, end: start, isOpen: true };
    records.push(record);
  }
  return { records, end: scanner.at, isOpen: false };
}

class Scanner {
  at = 0;
  readonly #text: string;
  readonly #terminator: Terminator;
  readonly #delimiter: RegExp;

  constructor(text: string, terminator: Terminator, delimiter: RegExp) {
    this.#text = text;
    this.#terminator = terminator;
    this.#delimiter = new RegExp(delimiter, `${delimiter.flags}g`);
  }

  /** The next record, or nothing if one of its quotes is open and more text `mayFollow`. */
  record(mayFollow: boolean): string[] | undefined {
    const fields: string[] = [];
    let line = this.#lineFrom(this.at);
    for (;;) {
      let gap = this.#delimiterIn(line, this.at);
      const opening = this.#skipSpaces(this.at);
      if (this.#text[opening] === '"' && opening < gap.start) {
        const closed = this.#afterClosingQuote(opening);
        if (closed === undefined && mayFollow) return undefined;
        if (closed !== undefined) {
          const last = closed <= line.end ? line : this.#lineFrom(closed);
          const after = this.#delimiterIn(last, closed);
          // Two stray quotes must not swallow the lines between them.
          if (last === line || after.start <= this.#skipSpaces(closed)) {
            line = last;
            gap = after;
          }
        }
      }
      fields.push(this.#text.slice(this.at, gap.start));
      this.at = gap.end;
      if (gap.start === line.end) return fields;
    }
  }

  #lineFrom(start: number): Line {
    const found = this.#text.indexOf(this.#terminator, start);
    const next = found < 0 ? this.#text.length : found + 1;
    const end = found < 0 ? next : found - (found > start && this.#text[found - 1] === "\r" ? 1 : 0);
    return { text: this.#text.slice(start, end), start, end, next };
  }

  /** The next delimiter, or else the line's end. One without length does not count where a field starts. */
  #delimiterIn(line: Line, from: number): { start: number; end: number } {
    this.#delimiter.lastIndex = from - line.start;
    let match = this.#delimiter.exec(line.text);
    if (match?.[0] === "" && line.start + match.index === this.at) {
      this.#delimiter.lastIndex += (line.text.codePointAt(match.index) ?? 0) > 0xffff ? 2 : 1;
      match = this.#delimiter.exec(line.text);
    }
    if (!match || match.index === line.text.length) return { start: line.end, end: line.next };
    return { start: line.start + match.index, end: line.start + match.index + match[0].length };
  }

  #afterClosingQuote(opening: number): number | undefined {
    let at = this.#text.indexOf('"', opening + 1);
    while (at >= 0 && this.#text[at + 1] === '"') at = this.#text.indexOf('"', at + 2);
    return at < 0 ? undefined : at + 1;
  }

  #skipSpaces(from: number): number {
    let at = from;
    while (this.#text[at] === " ") at++;
    return at;
  }
}

/** A line without its end, and where it lies in the text. */
interface Line {
  text: string;
  start: number;
  end: number;
  next: number;
}
