// Reading, writing and describing open files. Small operations are synchronous, since a trip through the thread pool
// costs several times as much as they do. Large ones and flushes are not.
import fs from "node:fs";
import { promisify } from "node:util";
import { type ByteSource, CHUNK_BYTES } from "../../text/source.js";
import { changedMeanwhile } from "../errors.js";
import type { EntryKind, OpenFile, Stat } from "../store.js";
import { errnoOf, explain } from "./errno.js";
import { sharedFlush } from "./state/sharing.js";

const SMALL_BYTES = 256 * 1024;
const WRITE_BYTES = 8 * CHUNK_BYTES;

const read = promisify(fs.read);
const write = promisify(fs.write);
const fsync = promisify(fs.fsync);

export function kindOf(entry: fs.Dirent | fs.Stats | fs.BigIntStats): EntryKind {
  if (entry.isFile()) return "file";
  if (entry.isDirectory()) return "folder";
  return entry.isSymbolicLink() ? "link" : "other";
}

/** Whether a further change is sure to get another time. A round time is the sign of a file system with a coarse clock. */
export function hasSettled(changedMs: number, isRound: boolean, now = Date.now()): boolean {
  return now - changedMs > (isRound ? 2000 : 20);
}

function versionOf({ ino, size, mtimeNs, ctimeNs }: fs.BigIntStats): string {
  return `${ino}:${size}:${mtimeNs}:${ctimeNs}`;
}

/** No entry has no version. */
export function expectVersion(stats: fs.BigIntStats | undefined, version: string | undefined, path: string): void {
  if ((stats && versionOf(stats)) !== version) throw changedMeanwhile(path);
}

export function toStat(stats: fs.BigIntStats): Stat {
  const kind = kindOf(stats);
  return {
    kind,
    size: kind === "file" ? Number(stats.size) : 0,
    mode: Number(stats.mode) & 0o7777,
    owner: [Number(stats.uid), Number(stats.gid)],
    hardLinks: Number(stats.nlink),
    version: versionOf(stats),
    settled: hasSettled(Number(stats.ctimeMs), stats.ctimeNs % 10_000_000n === 0n),
    created: Number(stats.birthtimeMs),
    modified: Number(stats.mtimeMs),
    accessed: Number(stats.atimeMs),
  };
}

export function openFile(descriptor: number, stat: Stat, path: string): OpenFile {
  const reading = new Set<Promise<unknown>>();
  let closed = false;

  async function fill(buffer: Buffer, offset: number): Promise<Buffer> {
    let filled = 0;
    while (filled < buffer.length && !closed) {
      const length = Math.min(buffer.length - filled, 2 ** 30);
      const got =
        length <= SMALL_BYTES
          ? fs.readSync(descriptor, buffer, filled, length, offset + filled)
          : (await read(descriptor, buffer, filled, length, offset + filled)).bytesRead;
      if (got === 0) break;
      filled += got;
    }
    return buffer.subarray(0, filled);
  }

  return {
    stat,
    size: stat.size,
    async read(offset, wanted, scratch) {
      const length = Math.max(0, Math.min(wanted, stat.size - offset));
      const buffer = scratch && scratch.length >= length ? scratch.subarray(0, length) : Buffer.allocUnsafe(length);
      const pending = fill(buffer, offset);
      reading.add(pending);
      try {
        return await pending;
      } catch (error) {
        throw explain(error, path);
      } finally {
        reading.delete(pending);
      }
    },
    async close() {
      if (closed) return;
      closed = true;
      // A read ahead may be under way, and the descriptor's number must not be reused beneath it.
      if (reading.size > 0) await Promise.allSettled(reading);
      fs.closeSync(descriptor);
    },
  };
}

export function readExactly(descriptor: number, size: number, path: string): Buffer {
  const bytes = Buffer.allocUnsafe(size);
  for (let filled = 0; filled < size; ) {
    const got = fs.readSync(descriptor, bytes, filled, size - filled, filled);
    if (got === 0) throw changedMeanwhile(path);
    filled += got;
  }
  return bytes;
}

/** Runs `work` on an open file, then flushes and closes it. */
export async function thenFlush(descriptor: number, work: (descriptor: number) => unknown): Promise<void> {
  try {
    await work(descriptor);
    await fsync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

export async function writeAll(descriptor: number, content: ByteSource, path: string): Promise<void> {
  for (let offset = 0; offset < content.size; ) {
    const chunk = await content.read(offset, WRITE_BYTES);
    if (chunk.length === 0) throw changedMeanwhile(path);
    offset +=
      chunk.length <= SMALL_BYTES ? fs.writeSync(descriptor, chunk) : (await write(descriptor, chunk)).bytesWritten;
  }
}

export const flushFolder = sharedFlush(async (folder) => {
  try {
    await thenFlush(fs.openSync(folder, fs.constants.O_RDONLY | fs.constants.O_DIRECTORY), () => {});
  } catch (error) {
    // Windows and some network file systems cannot flush a folder, and a removed one needs no flush.
    const harmless = ["ENOENT", "ENOTDIR", "EACCES", "EPERM", "EINVAL", "EISDIR", "ENOTSUP"];
    if (!harmless.includes(errnoOf(error) ?? "")) throw explain(error, folder);
  }
});
