import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { promisify } from "node:util";
import { changedMeanwhile, notAFile } from "../errors.js";
import { isTemporary } from "../names.js";
import type { Attributes, Files, Stat } from "../store.js";
import { type Extended, HAS_EXTENDED, readExtended, setAttributes } from "./attributes.js";
import { expectVersion, flushFolder, kindOf, openFile, readExactly, toStat, writeAll } from "./descriptor.js";
import { errnoOf, isAbsence } from "./errno.js";
import { differInCase, foldsCase, forgetListings, isMiscased } from "./paths/letter-case.js";
import { openPinned, Pins } from "./paths/pin.js";
import { realPath } from "./paths/real-path.js";
import { changeInPlace, extendedOf, recoverFile, replaceFile, stageFile } from "./replace.js";
import { stageFor } from "./stage.js";

const unlink = promisify(fs.unlink);

function orIfAbsent<T>(fallback: T): (error: unknown) => T {
  return (error) => {
    if (isAbsence(error)) return fallback;
    throw error;
  };
}

function ifAny(lists: Extended | undefined): Extended | undefined {
  return lists && Object.keys(lists).length > 0 ? lists : undefined;
}

function setFolderAttributes(pinned: string, path: string, attributes: Attributes): void {
  if (attributes.mode === undefined || process.platform === "win32") return;
  const descriptor = openPinned(pinned, path, fs.constants.O_RDONLY | fs.constants.O_DIRECTORY);
  try {
    setAttributes(descriptor, attributes);
  } finally {
    fs.closeSync(descriptor);
  }
}

function statPinned(pinned: string, path?: string): Stat | undefined {
  const stats = fs.lstatSync(pinned, { bigint: true, throwIfNoEntry: false });
  if (stats && path !== undefined && isMiscased(path, stats)) return undefined;
  return stats?.isSymbolicLink() ? { ...toStat(stats), target: fs.readlinkSync(pinned) } : stats && toStat(stats);
}

/** The machine's own file system. */
export const filesThrough = (pins: Pins): Files => ({
  plainDisk: true,
  realPath: async (path, options) => realPath(path, options?.keepLink),
  foldsCase: async (folder) => foldsCase(folder),
  stat: (path) => pins.atPath(path, (pinned) => statPinned(pinned, path)).catch(orIfAbsent(undefined)),

  versions: (folder, names) =>
    pins.inFolder(folder, folder, (pinned) =>
      names.map((name) => {
        const stat = statPinned(`${pinned}/${name}`);
        return stat?.settled ? stat.version : undefined;
      }),
    ),

  accessLists: (path) => pins.atPath(path, (pinned) => ifAny(extendedOf(pinned, path, true))),

  isWritable: (path) =>
    pins.atPath(path, (pinned) => {
      try {
        fs.accessSync(pinned, fs.constants.W_OK);
      } catch (error) {
        if (errnoOf(error) === "EACCES") return false;
        throw error;
      }
      // The superuser passes that check for any file, but a read-only mark is meant for an agent too.
      return (fs.lstatSync(pinned).mode & 0o222) !== 0;
    }),

  list: (folder) =>
    pins.inFolder(folder, folder, (pinned) =>
      fs
        .readdirSync(pinned, { withFileTypes: true })
        .filter((entry) => !isTemporary(entry.name) || entry.isSymbolicLink())
        .map((entry) => ({ name: entry.name, kind: kindOf(entry) })),
    ),

  open: (path) =>
    pins.atPath(path, (pinned) => {
      // Merely opening a device can have effects, so look first.
      const kind = kindOf(fs.lstatSync(pinned, { bigint: true }));
      if (kind !== "file") throw notAFile(path, kind);
      const descriptor = openPinned(pinned, path, fs.constants.O_RDONLY);
      try {
        const stat = toStat(fs.fstatSync(descriptor, { bigint: true }));
        if (stat.kind !== "file") throw notAFile(path, stat.kind);
        return openFile(descriptor, stat, path);
      } catch (error) {
        fs.closeSync(descriptor);
        throw error;
      }
    }),

  readSmall: (path, { size, version }) =>
    pins.atPath(path, (pinned) => {
      const descriptor = openPinned(pinned, path, fs.constants.O_RDONLY);
      try {
        const bytes = readExactly(descriptor, size, path);
        expectVersion(fs.fstatSync(descriptor, { bigint: true }), version, path);
        return { bytes, lists: HAS_EXTENDED ? ifAny(readExtended(descriptor, true)) : undefined };
      } finally {
        fs.closeSync(descriptor);
      }
    }),

  write: (path, content, attributes, guard) =>
    guard.stage
      ? stageFile(pins, path, content, attributes, guard.stage)
      : replaceFile(pins, path, content, attributes, guard),
  append: (path, content, guard) =>
    changeInPlace(pins, path, guard, (descriptor) => writeAll(descriptor, content, path)),
  truncate: (path, size, guard) => changeInPlace(pins, path, guard, (descriptor) => fs.ftruncateSync(descriptor, size)),

  makeFolder: (path, attributes) =>
    pins.atPath(path, (pinned) => {
      try {
        fs.mkdirSync(pinned, attributes.mode);
      } catch (error) {
        if (errnoOf(error) !== "EEXIST") throw error;
        if (fs.lstatSync(pinned).isDirectory()) return;
        throw changedMeanwhile(path);
      }
      setFolderAttributes(pinned, path, attributes);
    }),

  setFolderMode: (path, mode) => pins.atPath(path, (pinned) => setFolderAttributes(pinned, path, { mode })),

  makeLink: (path, target) => pins.atPath(path, (pinned) => fs.symlinkSync(target, pinned)),

  remove: (path) =>
    pins.atPath(path, async (pinned) => {
      try {
        // Freeing a file's blocks waits for the disk.
        if (!fs.lstatSync(pinned).isDirectory()) return await unlink(pinned);
        fs.rmdirSync(pinned);
        pins.letGo();
      } catch (error) {
        throw errnoOf(error) === "ENOTEMPTY" ? changedMeanwhile(path) : error;
      }
    }),

  move: (from, to) =>
    pins.atPath(to, (target) =>
      pins.atPath(from, (source) => {
        const isCaseAlone = differInCase(from, to);
        if (statPinned(target, isCaseAlone ? to : undefined)) throw changedMeanwhile(to);
        fs.renameSync(source, target);
        forgetListings();
        pins.letGo();
        // Some systems take the two names for one, and do nothing.
        if (isCaseAlone && !statPinned(target, to)) {
          const between = `${target}.${randomUUID()}`;
          fs.renameSync(source, between);
          fs.renameSync(between, target);
        }
      }),
    ),

  // On Windows, a scanner that has one new file open keeps its folder from being renamed.
  stage: process.platform === "win32" ? undefined : stageFor,

  async flush(folders) {
    for (const folder of folders) await flushFolder(folder);
  },

  recover: (path, changeId) =>
    recoverFile(pins, path, changeId)
      .catch(orIfAbsent("whole" as const))
      .finally(() => pins.letGo()),
});

export const diskFiles = filesThrough(new Pins());
