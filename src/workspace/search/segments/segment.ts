// The index is a set of segments. Each covers some files, is written once, and can be dropped at any time.
// Its parts are the catalogue, the buckets of postings, and the blocks of passages.
import { messageOf, PinfoldError } from "../../../errors.js";
import type { OpenContent } from "../../../store/store.js";
import { openParts } from "../parts.js";
import type { Passage } from "../passages.js";
import { BUCKETS, bucketOf, findInBucket, keyOf, type Postings } from "./postings.js";

/** Raise it whenever the layout or the terms change. Segments of another format are built anew. */
export const FORMAT = 1;
export const BLOCK_PASSAGES = 32;

export interface Source {
  path: string;
  /** Absent if the file could still change without its version changing. */
  version?: string | undefined;
  /** Why the file was skipped. */
  problem?: string | undefined;
}

export interface IndexedFile extends Source {
  /** Its passages are numbered from `start` up to `end`. */
  start: number;
  end: number;
}

export interface Catalogue {
  format: number;
  files: IndexedFile[];
  /** How many terms each passage has. */
  lengths: number[];
}

export class Segment {
  readonly hash: string;
  readonly files: readonly IndexedFile[];
  readonly lengths: readonly number[];
  /** A part could not be read. */
  damaged = false;
  readonly #readPart: (part: number) => Promise<Buffer>;
  #block: { number: number; passages: Passage[] } | undefined;

  private constructor(hash: string, { files, lengths }: Catalogue, readPart: (part: number) => Promise<Buffer>) {
    this.hash = hash;
    this.files = files;
    this.lengths = lengths;
    this.#readPart = readPart;
  }

  static async open(hash: string, content: OpenContent): Promise<Segment | undefined> {
    const readPart = await openParts(content);
    const catalogue: Catalogue = JSON.parse(String(await readPart(0)));
    return catalogue.format === FORMAT ? new Segment(hash, catalogue, readPart) : undefined;
  }

  async find(term: string): Promise<Postings> {
    const key = keyOf(term);
    return findInBucket(await this.#part(1 + bucketOf(key)), key);
  }

  async passage(passage: number): Promise<Passage> {
    const number = Math.floor(passage / BLOCK_PASSAGES);
    if (this.#block?.number !== number) {
      this.#block = { number, passages: JSON.parse(String(await this.#part(1 + BUCKETS + number))) };
    }
    return this.#block.passages[passage % BLOCK_PASSAGES] ?? { lines: [] };
  }

  async #part(number: number): Promise<Buffer> {
    try {
      return await this.#readPart(number);
    } catch (cause) {
      this.damaged = true;
      const message = `The search index cannot be read (${messageOf(cause)}). Search again to rebuild it.`;
      throw new PinfoldError("storage", message, { cause, transient: true });
    }
  }
}
