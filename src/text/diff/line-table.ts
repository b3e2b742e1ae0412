// Lines as offsets into their bytes. A string for each would take many times the memory of a large file.
import { isTimeToPace, pace } from "../../threads/pace.js";
import type { LineBreaks, LineEnd } from "../lines/ends.js";

export class LineTable {
  readonly bytes: Buffer;
  readonly length: number;
  readonly #breaks: LineBreaks;
  /** Where each line starts, and where the last one ends. */
  readonly #starts: Uint32Array;

  private constructor(bytes: Buffer, breaks: LineBreaks, starts: Uint32Array) {
    this.bytes = bytes;
    this.length = starts.length - 1;
    this.#breaks = breaks;
    this.#starts = starts;
  }

  static async of(bytes: Buffer, breaks: LineBreaks): Promise<LineTable> {
    const starts = new Uint32Array(breaks.count(bytes) + 2);
    let lines = 0;
    for (let at = 0; at < bytes.length; ) {
      const found = breaks.next(bytes, at);
      at = found < 0 ? bytes.length : found + breaks.size;
      starts[++lines] = at;
      if (isTimeToPace(lines)) await pace();
    }
    return new LineTable(bytes, breaks, starts.subarray(0, lines + 1));
  }

  startOf(line: number): number {
    return this.#starts[line] as number;
  }

  /** The lines from `start` up to `end`, with their ends. */
  slice(start: number, end: number): Buffer {
    return this.bytes.subarray(this.startOf(start), this.startOf(end));
  }

  /** Only the last line can be without one. */
  endOf(line: number): LineEnd | "" {
    const at = this.startOf(line + 1) - this.#breaks.size;
    if (line === this.length - 1 && (at < 0 || this.#breaks.next(this.bytes, at) !== at)) return "";
    return this.#breaks.endAt(this.bytes, at);
  }

  /** Where the line's text stops and its end starts. */
  stopOf(line: number): number {
    return this.startOf(line + 1) - this.endOf(line).length * this.#breaks.size;
  }
}

/** A number for each line of each table, which is the same for equal lines. */
export async function numberLines<Tables extends LineTable[]>(
  tables: [...Tables],
  ends: "with ends" | "without ends",
): Promise<{ [Index in keyof Tables]: Int32Array }> {
  const total = tables.reduce((sum, table) => sum + table.length, 0);
  // Open addressing. A slot holds a number plus one, and `firsts` says where that line was first seen.
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(total * 1.5 + 2)));
  const firsts = { table: new Uint8Array(total), start: new Uint32Array(total), size: new Uint32Array(total) };
  let known = 0;

  function numberOf(table: number, bytes: Buffer, start: number, size: number): number {
    let hash = 0x811c9dc5;
    for (let at = start; at < start + size; at++) hash = Math.imul(hash ^ (bytes[at] as number), 0x01000193);
    for (let slot = hash ^ (hash >>> 15); ; slot++) {
      slot &= slots.length - 1;
      const id = (slots[slot] as number) - 1;
      if (id < 0) {
        [firsts.table[known], firsts.start[known], firsts.size[known]] = [table, start, size];
        slots[slot] = ++known;
        return known - 1;
      }
      if (firsts.size[id] !== size) continue;
      const other = (tables[firsts.table[id] as number] as LineTable).bytes;
      const from = firsts.start[id] as number;
      let same = 0;
      while (same < size && bytes[start + same] === other[from + same]) same++;
      if (same === size) return id;
    }
  }

  const numbered: Int32Array[] = [];
  for (const [index, table] of tables.entries()) {
    const ids = new Int32Array(table.length);
    for (let line = 0; line < ids.length; line++) {
      const start = table.startOf(line);
      const stop = ends === "with ends" ? table.startOf(line + 1) : table.stopOf(line);
      ids[line] = numberOf(index, table.bytes, start, stop - start);
      if (isTimeToPace(line)) await pace();
    }
    numbered.push(ids);
  }
  return numbered as { [Index in keyof Tables]: Int32Array };
}
