import { hasCode } from "../../errors.js";
import { prefixOf } from "../../store/paths.js";
import type { Entry, Files } from "../../store/store.js";
import { pace } from "../../threads/pace.js";

export interface Found extends Entry {
  path: string;
  /** 1 for the folder's own entries. */
  depth: number;
}

export interface WalkOptions {
  /** Picks among one folder's entries. What it leaves out is neither given nor entered. */
  select?: ((entries: Found[], folder: string) => Found[] | Promise<Found[]>) | undefined;
  maxDepth?: number | undefined;
  signal?: AbortSignal | undefined;
}

/**
 * Everything under a real folder, one folder's entries at a time and in no particular order. It knows no rules, enters
 * no link, and passes over a folder that cannot be read or has just gone.
 */
export async function* walk(files: Files, top: string, options: WalkOptions = {}): AsyncGenerator<Found[]> {
  const { select, maxDepth = Number.POSITIVE_INFINITY, signal } = options;
  const pending = [{ path: top, depth: 0 }];
  for (let folder = pending.pop(); folder; folder = pending.pop()) {
    await pace(signal);
    const prefix = prefixOf(folder.path);
    const depth = folder.depth + 1;
    const listed = await files.list(folder.path).catch((error) => {
      if (depth > 1 && hasCode(error, "denied", "not_found", "invalid")) return [];
      throw error;
    });
    const entries = listed.map(({ name, kind }) => ({ name, kind, path: prefix + name, depth }));
    const selected = select ? await select(entries, folder.path) : entries;
    for (const entry of selected) if (entry.kind === "folder" && depth < maxDepth) pending.push(entry);
    yield selected;
  }
}
