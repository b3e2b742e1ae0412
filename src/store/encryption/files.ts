import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { hasCode } from "../../errors.js";
import { type ByteSource, joinSources, sliceSource } from "../../text/source.js";
import { changedMeanwhile } from "../errors.js";
import type { Files, Guard, OpenFile } from "../store.js";
import { CAPACITY, OVERHEAD } from "./chunk.js";
import type { Keyring } from "./keyring.js";
import { adapt } from "./mark.js";
import { seal, sealAfter } from "./seal.js";
import { intactLength, plainSize, Sealed } from "./sealed.js";

/** A file that is being appended to looks cut short. It is damaged only if it then stays as it is for this long. */
const QUIET_MS = 250;
const POLL_MS = 10;

export function encryptedFiles(files: Files, keyring: Keyring): Files {
  async function withRaw<T>(path: string, work: (raw: OpenFile) => Promise<T>): Promise<T> {
    const raw = await files.open(path);
    try {
      return await work(raw);
    } finally {
      await raw.close();
    }
  }

  /** Whether the file has changed since it was opened, or does within `waitMs`. */
  async function isChanging(path: string, raw: OpenFile, waitMs: number): Promise<boolean> {
    for (let waited = 0; (await files.stat(path))?.version === raw.stat.version; waited += POLL_MS) {
      if (waited >= waitMs) return false;
      await sleep(POLL_MS);
    }
    return true;
  }

  async function open(path: string): Promise<OpenFile> {
    for (;;) {
      const raw = await files.open(path);
      try {
        const sealed = await adapt(raw, () => Sealed.open(raw, keyring, path));
        if (!sealed) return raw;
        const read: ByteSource["read"] = (...range) =>
          sealed.read(...range).catch(async (error) => {
            throw hasCode(error, "damaged") && (await isChanging(path, raw, 0)) ? changedMeanwhile(path) : error;
          });
        return { size: sealed.size, stat: { ...raw.stat, size: sealed.size }, read, close: () => raw.close() };
      } catch (error) {
        if (!hasCode(error, "damaged") || !(await isChanging(path, raw, QUIET_MS))) throw error;
      }
    }
  }

  async function rewrite(path: string, { stat, close }: OpenFile, content: ByteSource, guard: Guard): Promise<void> {
    await files.write(
      path,
      seal(content, keyring, path),
      { mode: stat.mode, owner: stat.owner },
      { ...guard, release: close },
    );
    await files.flush([dirname(path)]);
  }

  return {
    ...files,
    plainDisk: false,
    open,
    readSmall: undefined,
    write: (path, content, attributes, guard) => files.write(path, seal(content, keyring, path), attributes, guard),

    stat: (path) =>
      withRaw(path, async (raw) => ({ ...raw.stat, size: await plainSize(raw) })).catch((error) => {
        if (hasCode(error, "denied", "not_found", "unsupported", "conflict")) return files.stat(path);
        throw error;
      }),

    append: (path, content, guard) =>
      withRaw(path, async (raw) => {
        const sealed = await Sealed.open(raw, keyring, path);
        if (sealed?.current && !isFragmented(sealed)) {
          await files.append(path, sealAfter(sealed.end, content, path), guard);
        } else await rewrite(path, raw, joinSources(sealed ?? raw, content), guard);
      }),

    truncate: (path, size, guard) =>
      withRaw(path, async (raw) => {
        const sealed = await Sealed.open(raw, keyring, path);
        const length = await sealed?.lengthAt(size);
        if (length) await files.truncate(path, length, guard);
        else await rewrite(path, raw, sliceSource(sealed ?? raw, 0, size), guard);
      }),

    async recover(path, changeId) {
      if ((await files.recover(path, changeId)) === "torn") return "torn";
      await withRaw(path, async (raw) => {
        const length = await intactLength(raw, keyring, path);
        if (length < raw.size) await files.truncate(path, length, { changeId, version: raw.stat.version });
      }).catch((error) => {
        // What cannot be opened as a file was not being appended to.
        if (!hasCode(error, "not_found", "unsupported", "denied")) throw error;
      });
      return "whole";
    },
  };
}

/**
 * Many small chunks are slow to read, so now and then an append writes the file afresh. Spread over the appends since
 * the last time, that costs each of them at most 4 KB.
 */
function isFragmented({ size, end }: Sealed): boolean {
  const extraChunks = (end.position - size) / OVERHEAD - size / CAPACITY;
  return extraChunks > Math.max(1000, size / 4096);
}
