import iconv from "iconv-lite";
import { Cursor, slice } from "../cursor.js";
import { type Stretch, stretchesOf, type WordFile } from "./file.js";
import { Properties } from "./properties.js";

const PAGE_BYTES = 512;
const ONE_BYTE_TEXT = 0x4000_0000;

export interface Run {
  /** Of its first character. */
  place: number;
  text: string;
  properties: Properties;
}

export interface Paragraph {
  runs: Run[];
  /** The character that ends it. */
  mark: Run;
  style: number;
  properties: Properties;
}

interface Piece extends Stretch {
  /** Where its text lies in the file. */
  offset: number;
  /** Of a character, in bytes. */
  width: 1 | 2;
  /** What was changed in it since the file was last saved whole. */
  changes: Buffer[];
}

/** By the bytes of the file that it covers. */
interface Formatting extends Stretch {
  list: Buffer;
}

/** The text lies in pieces anywhere in the file, and its formatting in pages that name the bytes which they cover. */
export class Text {
  readonly #file: WordFile;
  readonly #pieces: Piece[];
  readonly #ofRuns: Formatting[];
  readonly #ofParagraphs: Formatting[];

  constructor(file: WordFile) {
    this.#file = file;
    this.#pieces = piecesOf(file.structure("Clx"));
    this.#ofRuns = formattingOf(file, "PlcfBteChpx", 1, (cursor) => cursor.counted(1));
    this.#ofParagraphs = formattingOf(file, "PlcfBtePapx", 13, (cursor) => {
      const words = cursor.number(1);
      return cursor.take(words > 0 ? 2 * words - 1 : 2 * cursor.number(1));
    });
  }

  paragraphs({ start, end }: Stretch): Paragraph[] {
    const paragraphs: Paragraph[] = [];
    let runs: Run[] = [];
    for (const piece of this.#pieces) {
      const offsetOf = (place: number): number => piece.offset + (place - piece.start) * piece.width;
      for (let place = Math.max(start, piece.start), last = Math.min(end, piece.end); place < last; ) {
        const formatting = covering(this.#ofRuns, offsetOf(place));
        const length = Math.min(
          last - place,
          Math.ceil(((formatting?.end ?? Infinity) - offsetOf(place)) / piece.width),
        );
        const bytes = slice(this.#file.main, offsetOf(place), length * piece.width);
        const properties = new Properties([...(formatting ? [formatting.list] : []), ...piece.changes], this.#file);
        // Each control character is a run of its own.
        for (const text of (piece.width === 1 ? iconv.decode(bytes, "cp1252") : bytes.toString("utf16le")).match(
          /[ -\uffff]+|[^ -\uffff]/g,
        ) ?? []) {
          const run = { place, text, properties };
          if ("\r\x07\f".includes(text)) {
            paragraphs.push({ runs, mark: run, ...this.#paragraphAt(offsetOf(place), piece) });
            runs = [];
          } else runs.push(run);
          place += text.length;
        }
      }
    }
    const mark = runs.at(-1);
    return mark ? [...paragraphs, { runs, mark, style: 0, properties: new Properties([], this.#file) }] : paragraphs;
  }

  #paragraphAt(offset: number, { changes }: Piece): Pick<Paragraph, "style" | "properties"> {
    const list = covering(this.#ofParagraphs, offset)?.list ?? Buffer.alloc(0);
    return {
      style: list.length >= 2 ? list.readUInt16LE(0) : 0,
      properties: new Properties([list.subarray(2), ...changes], this.#file),
    };
  }
}

function piecesOf(clx: Buffer): Piece[] {
  const cursor = new Cursor(clx);
  const changes: Buffer[] = [];
  while (cursor.number(1) === 1) changes.push(cursor.counted(2));
  return stretchesOf(cursor.counted(4), 8).map(({ start, end, record }) => {
    const [place, change] = [record.readUInt32LE(2), record.readUInt16LE(6)];
    const own = change & 1 ? changes.slice(change >> 1, (change >> 1) + 1) : [];
    return place & ONE_BYTE_TEXT
      ? { start, end, offset: (place - ONE_BYTE_TEXT) >>> 1, width: 1, changes: own }
      : { start, end, offset: place, width: 2, changes: own };
  });
}

function formattingOf(
  file: WordFile,
  index: "PlcfBteChpx" | "PlcfBtePapx",
  entrySize: number,
  readList: (cursor: Cursor) => Buffer,
): Formatting[] {
  return stretchesOf(file.structure(index), 4).flatMap(({ record }) => {
    const page = slice(file.main, (record.readUInt32LE(0) & 0x3f_ffff) * PAGE_BYTES, PAGE_BYTES);
    const entries = slice(page, 0, 4 + page.readUInt8(PAGE_BYTES - 1) * (4 + entrySize));
    return stretchesOf(entries, entrySize).map(({ start, end, record: entry }) => {
      const at = 2 * entry.readUInt8(0);
      return { start, end, list: at === 0 ? Buffer.alloc(0) : readList(new Cursor(page.subarray(at))) };
    });
  });
}

function covering(sorted: readonly Formatting[], offset: number): Formatting | undefined {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((sorted[middle]?.end ?? 0) <= offset) low = middle + 1;
    else high = middle;
  }
  const found = sorted[low];
  return found && found.start <= offset && offset < found.end ? found : undefined;
}
