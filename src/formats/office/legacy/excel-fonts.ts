// The fonts of an Excel 97-2003 file's cells, which its library passes over. The records are those of [MS-XLS].
import { isPlain, type Look } from "../../spans.js";
import { addressOf, type CellString } from "../excel/cells.js";
import { Cursor } from "./cursor.js";

const RECORD = { font: 0x31, more: 0x3c, sheet: 0x85, numbers: 0xbd, style: 0xe0, strings: 0xfc, string: 0xfd };
const [BEGIN, END] = [0x809, 0x0a];
/** A formula, a number, a text, a truth value and a packed number. */
const OTHER_CELLS = [0x06, 0x203, 0x204, 0x205, 0x27e];
const EXCEL_97 = 0x600;
const STRUCK = 8;
const [WIDE, PHONETIC, RICH] = [1, 4, 8];

export interface CellFonts {
  look: Look | undefined;
  /** Where other fonts start in its text. */
  changes: { at: number; look: Look }[];
}

/** By a cell's address. Plain cells are left out. */
export type SheetFonts = Map<string, CellFonts>;

interface Entry {
  type: number;
  /** A long record goes on in further ones. */
  bodies: [Buffer, ...Buffer[]];
}

/** For each sheet, or `undefined` if the file is from an older Excel. */
export function fontsOf(stream: Buffer): SheetFonts[] | undefined {
  if (stream.readUInt16LE(0) !== BEGIN || stream.readUInt16LE(4) !== EXCEL_97) return undefined;
  const shared = [...recordsAt(stream, 0)];
  const all = (type: number): Buffer[] => shared.flatMap((record) => (record.type === type ? [record.bodies[0]] : []));
  const looks = all(RECORD.font).map(lookOf);
  // No font has the number 4.
  const font = (number: number): Look => looks[number > 4 ? number - 1 : number] ?? { marks: [] };
  const styles = all(RECORD.style).map((style) => font(style.readUInt16LE(0)));
  const strings = changesOf(shared.find(({ type }) => type === RECORD.strings)?.bodies ?? [], font);

  return all(RECORD.sheet).map((sheet) => {
    const cells: SheetFonts = new Map();
    for (const { type, bodies } of recordsAt(stream, sheet.readUInt32LE(0))) {
      if (type !== RECORD.string && type !== RECORD.numbers && !OTHER_CELLS.includes(type)) continue;
      const [cell] = bodies;
      const changes = (type === RECORD.string && strings[cell.readUInt32LE(6)]) || [];
      for (let i = 0; i < (type === RECORD.numbers ? (cell.length - 6) / 6 : 1); i++) {
        const style = styles[cell.readUInt16LE(4 + 6 * i)];
        const look = style && !isPlain(style) ? style : undefined;
        if (look || changes.length > 0)
          cells.set(addressOf(cell.readUInt16LE(0) + 1, cell.readUInt16LE(2) + 1 + i), { look, changes });
      }
    }
    return cells;
  });
}

/** A cell's text, cut where its font changes. */
export function inFonts(text: string, { look, changes }: CellFonts): CellString {
  const runs = [{ at: 0, look }, ...changes];
  return runs.map(({ at, look }, i) => ({ text: text.slice(at, runs[i + 1]?.at), look }));
}

/** Those of the workbook or of one sheet, without those of its charts. */
function* recordsAt(stream: Buffer, start: number): Generator<Entry> {
  const cursor = new Cursor(stream.subarray(start));
  let [depth, last]: [number, Entry?] = [0];
  while (cursor.left >= 4) {
    const [type, body] = [cursor.number(2), cursor.counted(2)];
    if (type === RECORD.more) {
      last?.bodies.push(body);
      continue;
    }
    if (last) yield last;
    depth += Number(type === BEGIN) - Number(type === END);
    if (depth <= 0) return;
    last = depth === 1 ? { type, bodies: [body] } : undefined;
  }
}

function lookOf(font: Buffer): Look {
  const script = font.readUInt16LE(8);
  return {
    marks: [(font.readUInt16LE(2) & STRUCK) > 0 && "struck", script === 1 && "raised", script === 2 && "lowered"],
    font: font.toString(font.readUInt8(15) & WIDE ? "utf16le" : "latin1", 16),
  };
}

/** For each shared string. Where its characters go on in the next record, a byte there gives their width anew. */
function changesOf(bodies: readonly Buffer[], font: (number: number) => Look): CellFonts["changes"][] {
  const cursor = new Cursor(Buffer.concat(bodies).subarray(8));
  // How many bytes are left at the end of each record.
  let total = cursor.left + 8;
  const ends = bodies.map(({ length }) => (total -= length));
  const strings: CellFonts["changes"][] = [];
  while (cursor.left >= 3) {
    const before = cursor.left;
    let [characters, flags] = [cursor.number(2), cursor.number(1)];
    const runs = flags & RICH ? cursor.number(2) : 0;
    const guide = flags & PHONETIC ? cursor.number(4) : 0;
    while ((ends[0] ?? 0) >= before) ends.shift();
    for (let i = 0; characters > 0; i++) {
      if (i > 0) flags = cursor.number(1);
      const width = flags & WIDE ? 2 : 1;
      const taken = Math.min(characters, Math.floor((cursor.left - (ends[i] ?? 0)) / width));
      cursor.take(taken * width);
      characters -= taken;
    }
    strings.push(Array.from({ length: runs }, () => ({ at: cursor.number(2), look: font(cursor.number(2)) })));
    cursor.take(guide);
  }
  return strings;
}
