import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { hasCode, PinfoldError } from "../../../errors.js";
import { dropReleased } from "../../../store/archive/collect.js";
import { addSegment, releaseSegment, useSegments } from "../../../store/records/segments.js";
import type { OpenContent, Store } from "../../../store/store.js";
import { bytesSource } from "../../../text/source.js";
import { pace } from "../../../threads/pace.js";
import { Segment } from "./segment.js";

const LOCK_WAIT_MS = 30_000;

/**
 * The segments of one root, as one search sees them. They lie among the store's contents, so they are encrypted and
 * shared between processes just as history is. One that is open stays readable even if another process drops it.
 */
export class Shelf {
  readonly segments = new Set<Segment>();
  readonly #store: Store;
  readonly #root: string;
  readonly #opened: OpenContent[] = [];

  constructor(store: Store, root: string) {
    this.#store = store;
    this.#root = root;
  }

  async load(): Promise<void> {
    for (const hash of await useSegments(this.#store.sql, this.#root)) {
      // Whatever is wrong with a segment, its files can be indexed again.
      const segment = await this.#open(hash).catch(() => undefined);
      if (segment) this.segments.add(segment);
      else await releaseSegment(this.#store.sql, hash);
      await pace();
    }
  }

  async add(bytes: Uint8Array, signal: AbortSignal | undefined): Promise<Segment> {
    // A name that came from the content could be that of a segment which is about to be dropped.
    const hash = randomBytes(32).toString("hex");
    // The lock of any path keeps contents from being dropped meanwhile.
    await this.#store.locked([join(this.#root, hash)], { timeoutMs: LOCK_WAIT_MS, signal }, async (session) => {
      await session.contents.put(hash, bytesSource(bytes));
      await addSegment(session.sql, this.#root, hash);
    });
    const segment = await this.#open(hash);
    if (!segment) throw new PinfoldError("conflict", "The search index was cleared. Try again.", { transient: true });
    this.segments.add(segment);
    return segment;
  }

  remove(segment: Segment): Promise<void> {
    this.segments.delete(segment);
    return releaseSegment(this.#store.sql, segment.hash);
  }

  async close(): Promise<void> {
    for (const content of this.#opened) await content.close();
    for (const segment of this.segments) if (segment.damaged) await this.remove(segment);
    await dropReleased(this.#store).catch((error) => {
      // A change is under way. The next search tries again.
      if (!hasCode(error, "timeout")) throw error;
    });
  }

  async #open(hash: string): Promise<Segment | undefined> {
    const content = await this.#store.contents.open(hash);
    if (!content) return undefined;
    this.#opened.push(content);
    return Segment.open(hash, content);
  }
}
