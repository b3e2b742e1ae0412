// A quick look at one folder, to tell whether anything in it has changed. It runs for every folder before and after
// every recorded command, so it takes plain numbers by plain paths, and reads no content.
import { createHash } from "node:crypto";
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
  const numbers = new Float64Array(names.length * NUMBERS);
  const now = Date.now();
  let isSettled = true;
  for (const name of names) {
    if (isTemporary(name)) continue;
    const stats = fs.lstatSync(prefix + name, { throwIfNoEntry: false });
    // A name that is not UTF-8 is listed, but cannot be looked up.
    if (!stats && !name.includes("\ufffd")) continue;
    const at = entries.length * NUMBERS;
    const kind = stats ? kindOf(stats) : "other";
    entries.push({ name, kind, size: kind === "file" ? (stats?.size ?? 0) : 0 });
    if (stats && (kind === "file" || kind === "link")) {
      numbers[at] = stats.ino;
      numbers[at + 1] = stats.size;
      numbers[at + 2] = stats.mtimeMs;
      numbers[at + 3] = stats.ctimeMs;
      isSettled &&= hasSettled(stats.ctimeMs, stats.ctimeMs % 10 === 0, now);
    } else numbers[at] = stats?.mode ?? 0;
  }
  const digest = createHash("sha1").update(entries.map(({ name }) => name).join("/"));
  return { entries, fingerprint: isSettled ? digest.update(numbers).digest("base64") : undefined };
}
