// Mastra edits a file by reading it and writing it back, and does not say which read a write comes from.
import { setImmediate } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import type { FileSnapshot } from "../../api/files.js";
import { isWithin } from "../../store/paths.js";

const MOST_FILES = 10_000;

export interface Reading {
  version: string;
  mtime: number;
  /** It is there only for a write that follows the read at once, which is an edit. */
  text?: string | undefined;
  /** A write has been made from it. */
  isSpent?: boolean;
}

/** The last read of each file. */
export class Readings {
  readonly #byPath = new LRUCache<string, Reading>({ max: MOST_FILES });

  /**
   * Resolves in a turn of the event loop of its own. No other read can then come between this one and a write that its
   * caller makes at once, however many agents share the filesystem.
   */
  async add(path: string, { version, mtime }: FileSnapshot, text: string | undefined): Promise<void> {
    await setImmediate();
    const reading: Reading = { version, mtime: Date.parse(mtime), text };
    this.#byPath.set(path, reading);
    void setImmediate().then(() => delete reading.text);
  }

  /** Ask before anything is awaited. */
  of(path: string): Reading | undefined {
    const reading = this.#byPath.get(path);
    return reading && { ...reading };
  }

  /** After a change of its own to a file, or to a folder with all that is in it. */
  spend(path: string, isFolder = false): void {
    const paths = isFolder ? [...this.#byPath.keys()].filter((known) => isWithin(known, path)) : [path];
    for (const each of paths) Object.assign(this.#byPath.peek(each) ?? {}, { isSpent: true });
  }
}
