import { type ByteSource, bufferFor } from "../../text/source.js";
import { pace } from "../../threads/pace.js";
import {
  BLOCK_BYTES,
  blockAt,
  CAPACITY,
  type Chunk,
  chunksIn,
  openChunk,
  positionOf,
  START_BYTES,
  TAG_BYTES,
} from "./chunk.js";
import { damaged, HEADER_BYTES, openHeader } from "./header.js";
import type { FileKey, Keyring } from "./keyring.js";
import { isMarked } from "./mark.js";
import type { End } from "./seal.js";

/** How many blocks are read at once. */
const BATCH = 16;

/** A chunk as it lies in the file, after the 16 bytes that precede it. */
type Found = Chunk & { bytes: Buffer };

/** The plain content of an encrypted file. Nothing is returned that has not been authenticated. */
export class Sealed implements ByteSource {
  readonly size: number;
  readonly end: End;
  /** Whether it is under the key that new files get. */
  readonly current: boolean;
  readonly #raw: ByteSource;
  readonly #subject: string;
  /** Lent to one read at a time, so that a long scan allocates it once. */
  #spare: Buffer | undefined;

  private constructor(raw: ByteSource, { key, current }: FileKey, last: Found, subject: string) {
    this.size = last.to.offset;
    this.end = { ...last.to, key, tag: last.bytes.subarray(-TAG_BYTES) };
    this.current = current;
    this.#raw = raw;
    this.#subject = subject;
  }

  /** `undefined` if `raw` is plain. */
  static async open(raw: ByteSource, keyring: Keyring, subject: string): Promise<Sealed | undefined> {
    const fileKey = await fileKeyOf(raw, keyring, subject);
    if (!fileKey) return undefined;
    const last = await lastChunk(raw);
    if (!last || !openChunk(fileKey.key, last, last.bytes)) throw damaged(subject);
    return new Sealed(raw, fileKey, last, subject);
  }

  async read(offset: number, wanted: number, scratch?: Buffer): Promise<Buffer> {
    const length = Math.max(0, Math.min(wanted, this.size - offset));
    const plain = bufferFor(length, scratch);
    const spare =
      length > CAPACITY ? (this.#spare ?? Buffer.allocUnsafeSlow(TAG_BYTES + BATCH * BLOCK_BYTES)) : undefined;
    this.#spare = undefined;
    for (let at = offset; at < offset + length; await pace()) {
      const began = at;
      const blocks = Math.min(BATCH, Math.ceil((offset + length - at) / CAPACITY));
      for (const chunk of await readChunks(this.#raw, await this.#blockOf(at), blocks, spare)) {
        if (at === began && chunk.to.offset <= at) continue;
        const opened = chunk.from.offset <= at && openChunk(this.end.key, chunk, chunk.bytes);
        if (!opened) throw damaged(this.#subject);
        at += opened.copy(plain, at - offset, at - chunk.from.offset);
        if (at === offset + length) break;
      }
      if (at === began) throw damaged(this.#subject);
    }
    this.#spare = spare;
    return plain;
  }

  /** How long the encrypted file was when its content was `size` bytes, if a write or an append ended there. */
  async lengthAt(size: number): Promise<number | undefined> {
    const chunks = await readChunks(this.#raw, await this.#blockOf(Math.max(0, size - 1)), 1);
    const chunk = chunks.find(({ to, last }) => last && to.offset === size);
    return chunk && openChunk(this.end.key, chunk, chunk.bytes) && chunk.to.position;
  }

  /** Appends leave blocks less than full, which pushes content into later ones. Without any, this reads nothing. */
  async #blockOf(offset: number): Promise<number> {
    const lastBlock = blockAt(this.#raw.size - 1);
    const unfilled = this.end.position - positionOf(lastBlock) + lastBlock * CAPACITY - this.size;
    let low = Math.floor(offset / CAPACITY);
    let high = Math.min(lastBlock, Math.floor((offset + unfilled) / CAPACITY));
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      const start = await this.#raw.read(positionOf(middle), START_BYTES);
      if (start.length === START_BYTES && start.readUIntBE(0, START_BYTES) <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

/** The size of the content, which needs no key. A damaged file has the size of its bytes. */
export async function plainSize(raw: ByteSource): Promise<number> {
  return (isMarked(await raw.read(0, HEADER_BYTES)) ? (await lastChunk(raw))?.to.offset : undefined) ?? raw.size;
}

/** How much of the file is left once an append that was cut short is taken off. */
export async function intactLength(raw: ByteSource, keyring: Keyring, subject: string): Promise<number> {
  const fileKey = await fileKeyOf(raw, keyring, subject);
  for (let block = blockAt(raw.size - 1); fileKey && block >= 0; block--, await pace()) {
    const chunks = await readChunks(raw, block, 1);
    const intact = chunks.findLast((chunk) => chunk.last && openChunk(fileKey.key, chunk, chunk.bytes));
    if (intact) return intact.to.position;
  }
  return raw.size;
}

async function fileKeyOf(raw: ByteSource, keyring: Keyring, subject: string): Promise<FileKey | undefined> {
  const header = await raw.read(0, HEADER_BYTES);
  return isMarked(header) ? openHeader(header, keyring, subject) : undefined;
}

async function lastChunk(raw: ByteSource): Promise<Found | undefined> {
  const chunk = raw.size > HEADER_BYTES ? (await readChunks(raw, blockAt(raw.size - 1), 1)).at(-1) : undefined;
  return chunk?.last && chunk.to.position === raw.size ? chunk : undefined;
}

async function readChunks(raw: ByteSource, block: number, count: number, scratch?: Buffer): Promise<Found[]> {
  const position = positionOf(block);
  const bytes = await raw.read(position - TAG_BYTES, TAG_BYTES + count * BLOCK_BYTES, scratch);
  return Array.from(chunksIn(bytes.subarray(TAG_BYTES), position), (chunk) => ({
    ...chunk,
    bytes: bytes.subarray(chunk.from.position - position, TAG_BYTES + chunk.to.position - position),
  }));
}
