import { Cursor, slice } from "../cursor.js";
import type { WordFile } from "./file.js";

const CODES = {
  deleted: 0x0800,
  inserted: 0x0801,
  b: 0x0835,
  i: 0x0836,
  strike: 0x0837,
  vanish: 0x083c,
  inTable: 0x2416,
  endsRow: 0x2417,
  endsInnerCell: 0x244b,
  endsInnerRow: 0x244c,
  listDepth: 0x260a,
  outline: 0x2640,
  script: 0x2a48,
  dstrike: 0x2a53,
  list: 0x460b,
  shift: 0x4845,
  style: 0x4a30,
  size: 0x4a43,
  font: 0x4a4f,
  moreOfTable: 0x646b,
  more: 0x6646,
  tableDepth: 0x6649,
  dataPlace: 0x6a03,
  symbol: 0x6a09,
  cellEdges: 0xd608,
};
const MANY_TABS = 0xc615;
/** Of an operand, by the top three bits of its code. 0 if it starts with its size. */
const SIZES = [1, 1, 2, 4, 2, 2, 0, 3];

type Name = keyof typeof CODES;

/** The formatting of a run, a paragraph or a style: a list of codes, each with an operand. */
export class Properties {
  readonly #operands = new Map<number, Buffer>();

  /** Later lists override earlier ones. */
  constructor(lists: readonly Buffer[], file: WordFile) {
    for (const list of lists) this.#add(list);
    for (const place of [this.number("more"), this.number("moreOfTable")]) {
      if (place !== undefined) this.#add(slice(file.data, place + 2, file.data.readUInt16LE(place)));
    }
  }

  bytes(name: Name): Buffer | undefined {
    return this.#operands.get(CODES[name]);
  }

  number(name: Name): number | undefined {
    const operand = this.bytes(name);
    return operand?.readIntLE(0, operand.length);
  }

  /** `undefined` leaves it to the style. "The opposite of the style" is nearly always on. */
  flag(name: Name): boolean | undefined {
    const operand = this.bytes(name)?.[0];
    return operand === undefined || operand === 0x80 ? undefined : operand !== 0;
  }

  #add(list: Buffer): void {
    const cursor = new Cursor(list);
    while (cursor.left > 2) {
      const code = cursor.number(2);
      const size = SIZES[code >> 13] || (code === CODES.cellEdges ? cursor.number(2) - 1 : cursor.number(1));
      if (size < 0 || size > cursor.left) return;
      if (code === MANY_TABS && size === 255) for (const bytes of [4, 3]) cursor.take(bytes * cursor.number(1));
      else this.#operands.set(code, cursor.take(size));
    }
  }
}
