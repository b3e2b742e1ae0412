// When each hook last ran, and last failed. These are files, so that they can tell of records that cannot be opened.
import { hash } from "node:crypto";
import fs from "node:fs";
import { join, resolve } from "node:path";
import type { Phase } from "../../../../clients/client.js";
import { realPath } from "../../../../store/disk/paths/real-path.js";

export interface Run {
  state: string;
  roots: readonly string[];
  client: string;
  /** Absent if the event could not be read. */
  phase?: Phase | undefined;
}

export interface Noted {
  time: number;
  error: string;
}

function fileOf(state: string, root: string, client: string, what: Phase | "failed"): string {
  return join(state, "hooks", `${hash("sha256", realPath(resolve(root))).slice(0, 16)}-${client}-${what}`);
}

export function noteRun({ state, roots, client, phase }: Run, error?: string): void {
  try {
    fs.mkdirSync(join(state, "hooks"), { recursive: true, mode: 0o700 });
    const what = error === undefined && phase ? phase : "failed";
    for (const root of roots) fs.writeFileSync(fileOf(state, root, client, what), error ?? "");
  } catch {
    // The state folder is full or out of reach, which the hook has said.
  }
}

export function lastRun(state: string, root: string, client: string, what: Phase | "failed"): Noted | undefined {
  const file = fileOf(state, root, client, what);
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  return stats && { time: stats.mtimeMs, error: fs.readFileSync(file, "utf8") };
}
