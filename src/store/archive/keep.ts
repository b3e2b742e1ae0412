// The archive holds the contents that history and the baseline need: cut into chunks, compressed, and each stored
// once. Whoever keeps a content holds some path's lock until the record that names it is written, since only such a
// record saves it from being collected.
import { hash } from "node:crypto";
import { type ByteSource, CHUNK_BYTES, readAll } from "../../text/source.js";
import { pace } from "../../threads/pace.js";
import { changedMeanwhile } from "../errors.js";
import { storedHash } from "../records/hashes.js";
import type { Content } from "../records/steps.js";
import { batchesOf } from "../records/where.js";
import type { OpenContent, Session, Sql } from "../store.js";
import { cutterFor, SMALL_BYTES } from "./boundaries.js";
import { noteLitter } from "./collect.js";
import { inspectKept, isSound } from "./open.js";
import { type Part, packChunk, packList, unpackChunk } from "./packing.js";
import { addRows, bytesOf, dropRows, partsOf, type Row, sizeOf, sizesOf, type Table } from "./rows.js";

export interface Keepable extends Content {
  open(): Promise<OpenContent>;
  /** All of it, if it is in memory. */
  bytes?: Buffer | undefined;
  /**
   * It is being edited, or comes from history, so its copy only has to be there. Any other is about to leave the disk,
   * and its copy is read back.
   */
  atHand?: boolean | undefined;
  /** The hash of a content, earlier among those to keep, that this one is an edit of. */
  like?: string | undefined;
}

export interface KeepOptions {
  signal?: AbortSignal | undefined;
  /** Writes the records that name the contents, in one transaction with the last of them. */
  together?(sql: Sql): Promise<void>;
}

/** A large content that is in memory and kept. */
interface Model {
  bytes: Buffer;
  parts: Part[];
}

/** Rows are written once they take this much. */
const BATCH_BYTES = 4 << 20;
const SUBJECT = "A file that history was keeping";

/** Gives the bytes that it added. They are durable after the next `sql.flush()`. */
export async function keep(session: Session, contents: Iterable<Keepable>, options: KeepOptions = {}): Promise<number> {
  const keeper = new Keeper(session, options.signal);
  for (const batch of batchesOf(contents)) {
    await keeper.addSmall(batch.filter((content) => content.size <= SMALL_BYTES));
    for (const content of batch) if (content.size > SMALL_BYTES) await keeper.addLarge(content);
  }
  await keeper.write(options.together);
  return keeper.added;
}

class Keeper {
  added = 0;
  readonly #session: Session;
  readonly #signal: AbortSignal | undefined;
  readonly #models = new Map<string, Model>();
  /** What is yet to be written, and the damaged rows that it replaces. */
  #pending = noRows();

  constructor(session: Session, signal: AbortSignal | undefined) {
    this.#session = session;
    this.#signal = signal;
  }

  async addSmall(contents: readonly Keepable[]): Promise<void> {
    const { sql } = this.#session;
    const named = new Map(contents.map((content) => [storedHash(sql, content.hash), content]));
    const trusted = [...named.keys()].filter((name) => named.get(name)?.atHand);
    const leaving = [...named.keys()].filter((name) => !named.get(name)?.atHand);
    const there = await sizesOf(sql, "archive_chunks", trusted);
    const copies = await bytesOf(sql, "archive_chunks", leaving);
    for (const [name, content] of named) {
      await pace(this.#signal);
      const copy = copies.get(name);
      if (there.has(name) || (copy && isSound(unpackChunk(copy, sql.veil), content))) continue;
      const bytes = content.bytes ?? (await using(content, readAll));
      if (!content.bytes && !isSound(bytes, content)) throw changedMeanwhile(SUBJECT);
      await this.#add("archive_chunks", { name, bytes: packChunk(bytes, sql.veil) }, copy !== undefined);
    }
  }

  async addLarge(content: Keepable): Promise<void> {
    const { sql } = this.#session;
    const name = storedHash(sql, content.hash);
    let parts = await partsOf(sql, name);
    if (!parts || !(await this.#isThere(content, parts))) {
      const isRepair = parts !== undefined;
      parts = await using(content, (source) => this.#addChunks(source, content, isRepair));
      await this.#add("archive_lists", { name, bytes: packList(parts) }, isRepair);
    }
    if (content.bytes) this.#models.set(content.hash, { bytes: content.bytes, parts });
  }

  async write(together?: (sql: Sql) => Promise<void>): Promise<void> {
    const { size, ...tables } = this.#pending;
    this.#pending = noRows();
    if (size === 0 && !together) return;
    await this.#session.sql.transaction(async (sql) => {
      for (const table of ["archive_chunks", "archive_lists"] as const) {
        await dropRows(sql, table, tables[table].damaged);
        await addRows(sql, table, [...tables[table].rows.values()]);
      }
      await together?.(sql);
    });
    this.added += size;
  }

  async #isThere(content: Keepable, parts: readonly Part[]): Promise<boolean> {
    if (!content.atHand) return (await inspectKept(this.#session, content)) === "sound";
    const names = new Set(parts.map((part) => part.name));
    const isWhole = parts.reduce((sum, part) => sum + part.size, 0) === content.size;
    return isWhole && (await sizesOf(this.#session.sql, "archive_chunks", names)).size === names.size;
  }

  async #addChunks(source: ByteSource, content: Keepable, isRepair: boolean): Promise<Part[]> {
    const { sql } = this.#session;
    const { cut, longest } = cutterFor(content.size, sql.veil?.seed);
    const unchangedAt = unchangedParts(isRepair ? undefined : this.#models.get(content.like ?? ""), content.bytes);
    const parts: Part[] = [];
    for (let offset = 0; offset < content.size; ) {
      await pace(this.#signal);
      const wanted = Math.min(CHUNK_BYTES, content.size - offset);
      let rest = await source.read(offset, wanted);
      if (rest.length < wanted) throw changedMeanwhile(SUBJECT);
      const fresh = new Map<string, Buffer>();
      for (const isLast = offset + wanted === content.size; rest.length >= (isLast ? 1 : longest); ) {
        let part = unchangedAt(offset);
        if (!part) {
          const chunk = rest.subarray(0, cut(rest));
          part = { name: storedHash(sql, hash("sha256", chunk)), size: chunk.length };
          fresh.set(part.name, chunk);
        }
        parts.push(part);
        offset += part.size;
        rest = rest.subarray(part.size);
      }
      const there = isRepair ? undefined : await sizesOf(sql, "archive_chunks", fresh.keys());
      for (const [name, chunk] of fresh) {
        if (there?.has(name) || this.#pending.archive_chunks.rows.has(name)) continue;
        await this.#add("archive_chunks", { name, bytes: packChunk(chunk, sql.veil) }, isRepair);
      }
    }
    return parts;
  }

  async #add(table: Table, row: Row, isRepair: boolean): Promise<void> {
    // If the rest fails, no record will name what is written here.
    if (this.#pending.size > BATCH_BYTES) await this.write(this.added === 0 ? noteLitter : undefined);
    this.#pending[table].rows.set(row.name, row);
    if (isRepair) this.#pending[table].damaged.push(row.name);
    this.#pending.size += sizeOf(row);
  }
}

function noRows(): { size: number } & Record<Table, { rows: Map<string, Row>; damaged: string[] }> {
  return { size: 0, archive_chunks: { rows: new Map(), damaged: [] }, archive_lists: { rows: new Map(), damaged: [] } };
}

/** Finds the model's part that `bytes` still have at an offset, counted from their start or from their end. */
function unchangedParts(model: Model | undefined, bytes: Buffer | undefined): (offset: number) => Part | undefined {
  if (!model || !bytes) return () => undefined;
  const starts = new Map<number, Part>();
  let start = 0;
  for (const part of model.parts) {
    starts.set(start, part);
    start += part.size;
  }
  return (offset) => {
    for (const old of [offset, offset - (bytes.length - model.bytes.length)]) {
      const part = starts.get(old);
      if (part && bytes.subarray(offset, offset + part.size).equals(model.bytes.subarray(old, old + part.size)))
        return part;
    }
    return undefined;
  };
}

async function using<T>(content: Keepable, work: (source: ByteSource) => Promise<T>): Promise<T> {
  const source = await content.open();
  try {
    return await work(source);
  } finally {
    await source.close();
  }
}
