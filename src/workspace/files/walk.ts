import { hasCode } from "../../errors.js";
import { prefixOf } from "../../store/paths.js";
import type { Entry, Files } from "../../store/store.js";
import { sortBy } from "../../text/order.js";
import { pace } from "../../threads/pace.js";

export interface Found extends Entry {
  path: string;
  folder: string;
  /** 1 for the folder's own entries. */
  depth: number;
}

export interface WalkOptions {
  /** Picks among one folder's entries. What it leaves out is neither given nor entered. */
  select?: ((entries: Found[], folder: string) => Found[] | Promise<Found[]>) | undefined;
  /** Hears of each folder that is passed over, and why. */
  onFailure?: ((folder: string, error: unknown) => void) | undefined;
  maxDepth?: number | undefined;
  signal?: AbortSignal | undefined;
}

/**
 * Everything under a real folder, one folder's entries at a time. The folders come as the paths in them sort, and their
 * entries in no particular order. It knows no rules, enters no link, and passes over a folder that cannot be read or
 * has just gone.
 */
export async function* walk(files: Files, top: string, options: WalkOptions = {}): AsyncGenerator<Found[]> {
  const { select, onFailure, maxDepth = Number.POSITIVE_INFINITY, signal } = options;
  const pending = [{ path: top, depth: 0 }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    await pace(signal);
    const [folder, prefix, depth] = [next.path, prefixOf(next.path), next.depth + 1];
    const listed = await files.list(folder).catch((error) => {
      if (depth === 1 || !hasCode(error, "denied", "not_found", "invalid")) throw error;
      onFailure?.(folder, error);
      return [];
    });
    const entries = listed.map(({ name, kind }) => ({ name, kind, path: prefix + name, folder, depth }));
    const selected = select ? await select(entries, folder) : entries;
    const folders = depth < maxDepth ? selected.filter(({ kind }) => kind === "folder") : [];
    for (const entry of sortBy(folders, ({ path }) => prefixOf(path)).reverse()) pending.push(entry);
    yield selected;
  }
}
