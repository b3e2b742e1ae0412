// Replacing a file at once or not at all, and clearing up after a replacement that was cut short.

import fs from "node:fs";
import type { ByteSource } from "../../text/source.js";
import { temporaryName } from "../names.js";
import type { Attributes, Guard, Stage } from "../store.js";
import { type Extended, HAS_EXTENDED, readExtended, setAttributes } from "./attributes.js";
import { expectVersion, flushFolder, thenFlush, writeAll } from "./descriptor.js";
import { errnoOf } from "./errno.js";
import { isMountPoint, openPinned, type Pins } from "./paths/pin.js";

const temporaryIn = (folder: string, changeId: string): string => `${folder}/${temporaryName(changeId)}`;
const tornMarkIn = (folder: string, changeId: string): string => `${folder}/${temporaryName(changeId, "torn")}`;

export function replaceFile(
  pins: Pins,
  path: string,
  content: ByteSource,
  attributes: Attributes,
  guard: Guard,
): Promise<void> {
  return pins.atPath(path, async (pinned, folder) => {
    const temporary = temporaryIn(folder, guard.changeId);
    const descriptor = create(temporary, attributes);
    try {
      await thenFlush(descriptor, async () => {
        await writeAll(descriptor, content, path);
        setAttributes(descriptor, attributes, guard.version === undefined ? undefined : extendedOf(pinned, path));
      });
      if (process.platform === "win32") await guard.release?.();
      await guard.recorded;
      expectVersion(fs.lstatSync(pinned, { bigint: true, throwIfNoEntry: false }), guard.version, path);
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

export function stageFile(
  pins: Pins,
  path: string,
  content: ByteSource,
  attributes: Attributes,
  stage: Stage,
): Promise<void> {
  const fill = async (descriptor: number): Promise<void> => {
    await writeAll(descriptor, content, path);
    setAttributes(descriptor, attributes);
  };
  return pins.atPath(path, (pinned) => {
    const descriptor = create(pinned, attributes);
    return stage.flushesAll ? fill(descriptor).finally(() => fs.closeSync(descriptor)) : thenFlush(descriptor, fill);
  });
}

/** A private file must not be readable by others while it is written. */
function create(pinned: string, { mode }: Attributes): number {
  return fs.openSync(pinned, "wx", mode === undefined ? 0o666 : 0o600);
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

export function recoverFile(pins: Pins, path: string, changeId: string): Promise<"whole" | "torn"> {
  return pins.atPath(path, (pinned, folder) => {
    fs.rmSync(temporaryIn(folder, changeId), { force: true, recursive: true });
    const marked = fs.existsSync(tornMarkIn(folder, changeId));
    return marked && fs.existsSync(pinned) && isMountPoint(pinned, folder) ? "torn" : "whole";
  });
}

/** Changes a file where it is, if it is still the one that the change was planned for. */
export function changeInPlace(
  pins: Pins,
  path: string,
  guard: Guard,
  work: (descriptor: number) => unknown,
): Promise<void> {
  return pins.atPath(path, (pinned) =>
    thenFlush(openPinned(pinned, path, fs.constants.O_WRONLY | fs.constants.O_APPEND), (descriptor) => {
      expectVersion(fs.fstatSync(descriptor, { bigint: true }), guard.version, path);
      return work(descriptor);
    }),
  );
}
