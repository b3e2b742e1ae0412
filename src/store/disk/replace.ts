// Replacing a file at once or not at all, and clearing up after a replacement that was cut short.

import fs from "node:fs";
import type { ByteSource } from "../../text/source.js";
import { changedMeanwhile } from "../errors.js";
import type { Attributes, Guard } from "../store.js";
import { type Extended, HAS_EXTENDED, readExtended, setAttributes } from "./attributes.js";
import { flushFolder, thenFlush, toStat, writeAll } from "./descriptor.js";
import { errnoOf } from "./errno.js";
import { atPath, isMountPoint, openPinned } from "./pin.js";

const temporaryIn = (folder: string, changeId: string): string => `${folder}/.pinfold-${changeId}.tmp`;
const tornMarkIn = (folder: string, changeId: string): string => `${folder}/.pinfold-${changeId}.torn`;

export function replaceFile(path: string, content: ByteSource, attributes: Attributes, guard: Guard): Promise<void> {
  return atPath(path, async (pinned, folder) => {
    const temporary = temporaryIn(folder, guard.changeId);
    // A private file must not be readable by others while its replacement is written.
    const descriptor = fs.openSync(temporary, "wx", attributes.mode === undefined ? 0o666 : 0o600);
    try {
      await thenFlush(descriptor, async () => {
        await writeAll(descriptor, content, path);
        setAttributes(descriptor, attributes, guard.version === undefined ? undefined : extendedOf(pinned, path));
      });
      if (process.platform === "win32") await guard.release?.();
      expectVersion(fs.lstatSync(pinned, { bigint: true, throwIfNoEntry: false }), guard, path);
      fs.renameSync(temporary, pinned);
    } catch (error) {
      if (errnoOf(error) !== "EBUSY" || guard.version === undefined || !isMountPoint(pinned, folder)) {
        fs.rmSync(temporary, { force: true });
        throw error;
      }
      // A mounted file cannot be renamed over. While the mark exists, the file may be half written.
      const mark = tornMarkIn(folder, guard.changeId);
      fs.renameSync(temporary, mark);
      await flushFolder(folder);
      await thenFlush(openPinned(pinned, path, fs.constants.O_WRONLY), async (target) => {
        await writeAll(target, content, path);
        fs.ftruncateSync(target, content.size);
      });
      fs.unlinkSync(mark);
    }
  });
}

/** An entry that has gone, or cannot be opened, is noticed by the step that needs it. */
export function extendedOf(pinned: string, path: string, onlyLists = false): Extended | undefined {
  if (!HAS_EXTENDED) return undefined;
  let descriptor: number | undefined;
  try {
    descriptor = openPinned(pinned, path, fs.constants.O_RDONLY);
    return readExtended(descriptor, onlyLists);
  } catch (error) {
    if (["ENOENT", "ELOOP", "EACCES"].includes(errnoOf(error) ?? "")) return undefined;
    throw error;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

export function recoverFile(path: string, changeId: string): Promise<"whole" | "torn"> {
  return atPath(path, (pinned, folder) => {
    fs.rmSync(temporaryIn(folder, changeId), { force: true });
    const marked = fs.existsSync(tornMarkIn(folder, changeId));
    return marked && fs.existsSync(pinned) && isMountPoint(pinned, folder) ? "torn" : "whole";
  });
}

/** Changes a file where it is, if it is still the one that the change was planned for. */
export function changeInPlace(path: string, guard: Guard, work: (descriptor: number) => unknown): Promise<void> {
  return atPath(path, (pinned) =>
    thenFlush(openPinned(pinned, path, fs.constants.O_WRONLY | fs.constants.O_APPEND), (descriptor) => {
      expectVersion(fs.fstatSync(descriptor, { bigint: true }), guard, path);
      return work(descriptor);
    }),
  );
}

function expectVersion(stats: fs.BigIntStats | undefined, { version }: Guard, path: string): void {
  if ((stats && toStat(stats).version) !== version) throw changedMeanwhile(path);
}
