// The structures of a Word 97-2003 file, under the names that Microsoft's [MS-DOC] gives them.
import { passwordRefusal, typeRefusal } from "../../refusals.js";
import { slice } from "../cursor.js";

const WORD_97 = 0xc0;
const FLAG_ENCRYPTED = 0x100;
const FLAG_SECOND_TABLE = 0x200;
/** The kinds of text follow each other in this order, and their lengths stand in it from here. */
const STORIES = ["main", "footnotes", "margins", "macros", "comments", "endnotes", "boxes", "marginBoxes"] as const;
const STORY_LENGTHS = 0x4c;
/** The place and size of each structure stand in a list from here, at these indexes. */
const DIRECTORY = 0x9a;
const STRUCTURES = {
  Stshf: 1,
  PlcffndRef: 2,
  PlcffndTxt: 3,
  PlcfandRef: 4,
  PlcfandTxt: 5,
  PlcfHdd: 11,
  PlcfBteChpx: 12,
  PlcfBtePapx: 13,
  SttbfFfn: 15,
  Clx: 33,
  GrpXstAtnOwners: 36,
  PlcfendRef: 46,
  PlcfendTxt: 47,
  PlfLst: 73,
  PlfLfo: 74,
};

export type Structure = keyof typeof STRUCTURES;
export type Story = (typeof STORIES)[number];

export interface Stretch {
  start: number;
  end: number;
}

export class WordFile {
  readonly main: Buffer;
  /** Pictures, form fields, and properties that are too large for their page. */
  readonly data: Buffer;
  readonly #table: Buffer;

  constructor(streams: Map<string, Buffer>) {
    this.main = streams.get("worddocument") ?? Buffer.alloc(0);
    this.data = streams.get("data") ?? Buffer.alloc(0);
    const flags = this.main.readUInt16LE(0x0a);
    if (flags & FLAG_ENCRYPTED) throw passwordRefusal();
    const table = streams.get(flags & FLAG_SECOND_TABLE ? "1table" : "0table");
    if (this.main.readUInt16LE(2) < WORD_97) throw typeRefusal("a Word 6 or 95 file", ".docx or PDF");
    if (!table) throw new Error("its table of contents is missing");
    this.#table = table;
  }

  /** In characters. */
  story(name: Story): Stretch {
    const lengths = STORIES.slice(0, STORIES.indexOf(name) + 1).map((_, i) =>
      this.main.readUInt32LE(STORY_LENGTHS + 4 * i),
    );
    const end = lengths.reduce((sum, length) => sum + length);
    return { start: end - (lengths.at(-1) ?? 0), end };
  }

  /** Empty if the file has none. With `open`, it runs on past its declared size. */
  structure(name: Structure, { open = false } = {}): Buffer {
    const at = DIRECTORY + 8 * STRUCTURES[name];
    const [start, size] = [this.main.readUInt32LE(at), this.main.readUInt32LE(at + 4)];
    if (size === 0) return Buffer.alloc(0);
    return open ? this.#table.subarray(start) : slice(this.#table, start, size);
  }
}

/** A PLC: a list of places, and then a record of `size` bytes for each stretch between two of them. */
export function stretchesOf(plc: Buffer, size: number): (Stretch & { record: Buffer })[] {
  const length = Math.max(0, Math.floor((plc.length - 4) / (4 + size)));
  return Array.from({ length }, (_, i) => ({
    start: plc.readUInt32LE(4 * i),
    end: plc.readUInt32LE(4 * i + 4),
    record: slice(plc, 4 * (length + 1) + size * i, size),
  }));
}
