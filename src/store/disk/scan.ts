// A quick look at one folder, to tell whether anything in it has changed. It runs for every folder before and after
// every recorded command, so it takes plain numbers by plain paths, and reads no content.
import { hash } from "node:crypto";
import fs from "node:fs";
import { isTemporary } from "../names.js";
import { prefixOf } from "../paths.js";
import type { Entry } from "../store.js";
import { hasSettled, kindOf } from "./descriptor.js";
import { explain, isAbsence } from "./errno.js";

export interface Scan {
  entries: (Entry & { size: number })[];
  /** Differs after any change to an entry. Absent while a coarse clock could hide a further one. */
  fingerprint: string | undefined;
}

const NUMBERS = 4;
const IF_THERE = { throwIfNoEntry: false };

/** Nothing, if there is no such folder. */
export function scanFolder(folder: string): Scan | undefined {
  try {
    return scan(prefixOf(folder), fs.readdirSync(folder));
  } catch (error) {
    if (isAbsence(error)) return undefined;
    throw explain(error, folder);
  }
}

function scan(prefix: string, names: string[]): Scan {
  const entries: Scan["entries"] = [];
  const listing = names.join("/");
  const bytes = Buffer.allocUnsafe(names.length * NUMBERS * 8 + Buffer.byteLength(listing)).fill(0);
  const numbers = new DataView(bytes.buffer, bytes.byteOffset);
  const now = Date.now();
  let isSettled = true;
  let at = bytes.write(listing);
  const note = (number: number): void => {
    numbers.setFloat64(at, number);
    at += 8;
  };
  for (const name of names) {
    const stats = isTemporary(name) ? undefined : fs.lstatSync(prefix + name, IF_THERE);
    if (!stats) {
      // A name that is not UTF-8 is listed, but cannot be looked up.
      if (name.includes("\ufffd")) entries.push({ name, kind: "other", size: 0 });
      continue;
    }
    const kind = kindOf(stats);
    entries.push({ name, kind, size: kind === "file" ? stats.size : 0 });
    note(stats.ino);
    if (kind === "folder" || kind === "other") {
      note(stats.mode);
      note(stats.birthtimeMs);
    } else {
      note(stats.size);
      note(stats.mtimeMs);
      note(stats.ctimeMs);
      isSettled &&= hasSettled(stats.ctimeMs, stats.ctimeMs % 10 === 0, now);
    }
  }
  return { entries, fingerprint: isSettled ? hash("sha1", bytes, "base64") : undefined };
}
