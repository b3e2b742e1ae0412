// A new folder is built beside its place, where nobody looks. So its files need no temporary names of their own, and
// one flush can serve them all.
import { execFile } from "node:child_process";
import fs from "node:fs";
import { dirname } from "node:path";
import { promisify } from "node:util";
import { PinfoldError } from "../../errors.js";
import { temporaryName } from "../names.js";
import type { Stage } from "../store.js";
import { flushFolder } from "./descriptor.js";

/** Node cannot flush a whole file system, but this program can. */
const SYNC = "/bin/sync";
/** It also waits for what other programs have written there, so fewer files are flushed one by one. */
const MANY = 100;
/** The local file systems on which that covers every file: ext4, XFS, Btrfs, overlay, F2FS and tmpfs. */
const FLUSHED_WHOLE = [0xef53, 0x58465342, 0x9123683e, 0x794c7630, 0xf2f52010, 0x01021994];

export function stageFor(folder: string, changeId: string, entries: number): Stage {
  const parent = dirname(folder);
  const flushesAll = entries >= MANY && canFlushAll(parent);
  return {
    path: `${parent === "/" ? "" : parent}/${temporaryName(changeId)}`,
    flushesAll,
    async flush(folders) {
      if (flushesAll) return flushAll(parent);
      for (const staged of folders) await flushFolder(staged);
    },
  };
}

function canFlushAll(folder: string): boolean {
  try {
    return process.platform === "linux" && FLUSHED_WHOLE.includes(fs.statfsSync(folder).type) && fs.existsSync(SYNC);
  } catch {
    return false;
  }
}

async function flushAll(folder: string): Promise<void> {
  await promisify(execFile)(SYNC, ["-f", folder]).catch((cause) => {
    const message = `What was written in ${folder} could not be flushed (${cause.stderr?.trim() || cause.code}). Check that disk.`;
    throw new PinfoldError("storage", message, { cause });
  });
}
