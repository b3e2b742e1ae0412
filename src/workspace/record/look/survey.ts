// The first half of a look: which folders have changed, and whether the root is within the limits. Nothing is read.
import { hash } from "node:crypto";
import { join } from "node:path";
import type { Config } from "../../../config/schema.js";
import { hasCode, PinfoldError } from "../../../errors.js";
import { type Scan, scanFolder } from "../../../store/disk/scan.js";
import { formatSize } from "../../../text/quantities.js";
import { pace } from "../../../threads/pace.js";
import type { Baseline } from "./baseline.js";
import type { Scope, Verdict } from "./scope.js";

/** A folder that may differ from the baseline. */
export interface Visit extends Scan {
  folder: string;
  verdicts: Map<string, Verdict>;
}

/** Each folder comes after the one that holds it. */
export async function survey(
  root: string,
  scope: Scope,
  baseline: Baseline,
  limits: Config["record"],
): Promise<Visit[]> {
  const visits: Visit[] = [];
  const total = { files: 0, bytes: 0 };
  const folders = [root];
  for (const folder of folders) {
    await pace();
    const scan = scanWithin(root, folder);
    if (!scan) continue;
    const verdicts = await scope.judge(folder, scan.entries);
    for (const { name, kind, size } of scan.entries) {
      const verdict = verdicts.get(name);
      if (verdict && verdict !== "included") continue;
      if (kind === "folder") folders.push(join(folder, name));
      else total.files++;
      if (verdict || size <= limits.maxFileSize) total.bytes += size;
    }
    if (Math.max(total.files, folders.length - 1) > limits.maxFiles)
      throw tooLarge(root, `${limits.maxFiles} files`, "maxFiles");
    if (total.bytes > limits.maxSize) throw tooLarge(root, formatSize(limits.maxSize), "maxSize");
    // Other rules make it another folder, although nothing in it has changed.
    const rules = verdicts.size > 0 ? hash("sha1", JSON.stringify([...verdicts]), "base64") : "";
    const fingerprint = scan.fingerprint && scan.fingerprint + limits.maxFileSize + rules;
    if (!fingerprint || fingerprint !== baseline.fingerprint(folder))
      visits.push({ ...scan, fingerprint, folder, verdicts });
  }
  return visits;
}

/** A root that was removed has lost all its entries. A folder that cannot be listed stays as the baseline has it. */
function scanWithin(root: string, folder: string): Scan | undefined {
  try {
    return scanFolder(folder) ?? (folder === root ? { entries: [], fingerprint: undefined } : undefined);
  } catch (error) {
    if (folder !== root && hasCode(error, "denied", "invalid")) return undefined;
    throw error;
  }
}

function tooLarge(root: string, limit: string, key: string): PinfoldError {
  return new PinfoldError(
    "too_large",
    `${root} holds more than ${limit}, which is too much to record. Leave folders out with .gitignore or record.exclude, or raise record.${key}.`,
  );
}
