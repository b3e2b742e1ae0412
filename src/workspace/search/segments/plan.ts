import { basename, dirname } from "node:path";
import { hasCode } from "../../../errors.js";
import { pace } from "../../../threads/pace.js";
import { READERS } from "../../../version.js";
import type { Scope } from "../scope.js";
import type { IndexedFile, Segment, Source } from "./segment.js";

const NAMES_AT_ONCE = 1000;
/** Each search that finds changes adds a small segment. At this many, they are merged. */
const MAX_SMALL_SEGMENTS = 8;
const SMALL_PASSAGES = 500;
/** A segment is rewritten once more than this share of it is out of date. */
const MAX_WASTE = 0.3;

export interface Plan {
  /** The files of the scope that the index has as they are now. */
  current: Set<IndexedFile>;
  /** The other files of the scope. */
  changed: Source[];
  /** The segments to replace, each with the files to carry over, other agents' included. */
  rewrites: Map<Segment, IndexedFile[]>;
}

/** Compares the index with the files. */
export async function planRefresh(scope: Scope, segments: Iterable<Segment>): Promise<Plan> {
  const unindexed = await versionsOf(scope);
  const current = new Set<IndexedFile>();
  const rewrites = new Map<Segment, IndexedFile[]>();
  const small = new Map<Segment, IndexedFile[]>();
  for (const segment of segments) {
    const kept = segment.files.filter((file) => {
      if (file.version === undefined) return false;
      if (unindexed.get(file.path) !== file.version) return !scope.covers(file.path);
      current.add(file);
      return unindexed.delete(file.path);
    });
    const [whole, useful] = [weightOf(segment.files), weightOf(kept)];
    if (whole - useful > MAX_WASTE * whole) rewrites.set(segment, kept);
    else if (whole < SMALL_PASSAGES) small.set(segment, kept);
    await pace(scope.signal);
  }
  return {
    current,
    changed: Array.from(unindexed, ([path, version]) => ({ path, version })),
    rewrites: small.size < MAX_SMALL_SEGMENTS ? rewrites : new Map([...rewrites, ...small]),
  };
}

function weightOf(files: readonly IndexedFile[]): number {
  return files.reduce((sum, { start, end }) => sum + Math.max(end - start, 1), 0);
}

/**
 * They are taken before the files are read, so a change during indexing is noticed by the next search. They include the
 * readers' version, since other readers may find more in the same bytes, or open a file that was refused.
 */
async function versionsOf({ store, paths, signal }: Scope): Promise<Map<string, string | undefined>> {
  const versions = new Map<string, string | undefined>();
  const byFolder = new Map<string, string[]>();
  for (const path of paths) {
    const folder = dirname(path);
    if (!byFolder.get(folder)?.push(path)) byFolder.set(folder, [path]);
  }
  for (const [folder, all] of byFolder) {
    for (let start = 0; start < all.length; start += NAMES_AT_ONCE) {
      const some = all.slice(start, start + NAMES_AT_ONCE);
      const names = some.map((path) => basename(path));
      const found = await store.files.versions(folder, names).catch((error) => {
        // Opening each file will tell what became of it.
        if (!hasCode(error, "not_found", "denied", "invalid")) throw error;
      });
      for (const [i, path] of some.entries()) versions.set(path, found?.[i] && `${found[i]} ${READERS}`);
      await pace(signal);
    }
  }
  return versions;
}
