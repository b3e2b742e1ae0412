import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { changedMeanwhile, notAFile } from "../errors.js";
import { isTemporary } from "../names.js";
import type { Attributes, Files, Stat } from "../store.js";
import { setAttributes } from "./attributes.js";
import { flushFolder, kindOf, openFile, toStat, writeAll } from "./descriptor.js";
import { errnoOf, isAbsence } from "./errno.js";
import { differInCase, foldsCase, forgetListings, isMiscased } from "./letter-case.js";
import { atPath, inFolder, openPinned } from "./pin.js";
import { realPath } from "./real-path.js";
import { changeInPlace, extendedOf, recoverFile, replaceFile } from "./replace.js";

function orIfAbsent<T>(fallback: T): (error: unknown) => T {
  return (error) => {
    if (isAbsence(error)) return fallback;
    throw error;
  };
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
export const diskFiles: Files = {
  plainDisk: true,
  realPath: async (path, options) => realPath(path, options?.keepLink),
  foldsCase: async (folder) => foldsCase(folder),
  stat: (path) => atPath(path, (pinned) => statPinned(pinned, path)).catch(orIfAbsent(undefined)),

  versions: (folder, names) =>
    inFolder(folder, folder, (pinned) =>
      names.map((name) => {
        const stat = statPinned(`${pinned}/${name}`);
        return stat?.settled ? stat.version : undefined;
      }),
    ),

  accessLists: (path) =>
    atPath(path, (pinned) => {
      const lists = extendedOf(pinned, path, true);
      return lists && Object.keys(lists).length > 0 ? lists : undefined;
    }),

  isWritable: (path) =>
    atPath(path, (pinned) => {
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
    inFolder(folder, folder, (pinned) =>
      fs
        .readdirSync(pinned, { withFileTypes: true })
        .filter((entry) => !(isTemporary(entry.name) && entry.isFile()))
        .map((entry) => ({ name: entry.name, kind: kindOf(entry) })),
    ),

  open: (path) =>
    atPath(path, (pinned) => {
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

  write: replaceFile,
  append: (path, content, guard) => changeInPlace(path, guard, (descriptor) => writeAll(descriptor, content, path)),
  truncate: (path, size, guard) => changeInPlace(path, guard, (descriptor) => fs.ftruncateSync(descriptor, size)),

  makeFolder: (path, attributes) =>
    atPath(path, (pinned) => {
      try {
        fs.mkdirSync(pinned, attributes.mode);
      } catch (error) {
        if (errnoOf(error) !== "EEXIST") throw error;
        if (fs.lstatSync(pinned).isDirectory()) return;
        throw changedMeanwhile(path);
      }
      setFolderAttributes(pinned, path, attributes);
    }),

  setFolderMode: (path, mode) => atPath(path, (pinned) => setFolderAttributes(pinned, path, { mode })),

  makeLink: (path, target) => atPath(path, (pinned) => fs.symlinkSync(target, pinned)),

  remove: (path) =>
    atPath(path, (pinned) => {
      try {
        if (fs.lstatSync(pinned).isDirectory()) fs.rmdirSync(pinned);
        else fs.unlinkSync(pinned);
      } catch (error) {
        throw errnoOf(error) === "ENOTEMPTY" ? changedMeanwhile(path) : error;
      }
    }),

  move: (from, to) =>
    atPath(to, (target) =>
      atPath(from, (source) => {
        const isCaseAlone = differInCase(from, to);
        if (statPinned(target, isCaseAlone ? to : undefined)) throw changedMeanwhile(to);
        fs.renameSync(source, target);
        forgetListings();
        // Some systems take the two names for one, and do nothing.
        if (isCaseAlone && !statPinned(target, to)) {
          const between = `${target}.${randomUUID()}`;
          fs.renameSync(source, between);
          fs.renameSync(between, target);
        }
      }),
    ),

  async flush(folders) {
    for (const folder of folders) await flushFolder(folder);
  },

  recover: (path, changeId) => recoverFile(path, changeId).catch(orIfAbsent("whole" as const)),
};
