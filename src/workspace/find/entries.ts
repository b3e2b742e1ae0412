// Finding entries by their paths.
import { withSlashes } from "../../store/names.js";
import { prefixOf, rebase } from "../../store/paths.js";
import type { Stat } from "../../store/store.js";
import { locate, type Place } from "../access/locate.js";
import { outermost } from "../access/roots.js";
import type { Call } from "../call.js";
import { checkFolder } from "../files/read.js";
import type { Found } from "../files/walk.js";
import { gapsOf } from "./gaps.js";
import type { Glob } from "./glob.js";
import { type VisibleOptions, walkVisible } from "./visible.js";

export interface FindOptions extends Omit<VisibleOptions, "mayMatch" | "narrow"> {
  /** For the path from the folder. */
  glob?: Glob | undefined;
  /** For the name of a file. */
  names?: Glob | undefined;
  /** What these match is left out, with all that is in it. */
  exclude?: Glob[] | undefined;
}

/** Entries are matched this many at a time, since a glob may have to cross to a worker. */
const BATCH_ENTRIES = 2048;

/** The place that a path names or, without one, every root. */
export async function placesFor(call: Call, path: string | undefined): Promise<Place[]> {
  const roots = outermost(call.workspace.roots).filter((root) => call.caller.policy.shows(root, "folder"));
  // Without a root that the agent may see, this is refused with the reason.
  if (path !== undefined || roots.length === 0)
    return [await locate(call, path ?? call.workspace.roots[0] ?? "/", "read")];
  call.record.path ??= roots[0];
  return roots.map((root) => ({ path: root, shown: root }));
}

/** The visible entries under a folder that match, in batches, and folder by folder as `walk` gives them. */
export async function* matchingEntries(call: Call, folder: Place, options: FindOptions): AsyncGenerator<Found[]> {
  const { glob, names, exclude = [] } = options;
  await checkFolder(call, folder);
  const start = prefixOf(folder.path).length;
  const pathOf = (entry: Found): string => withSlashes(entry.path.slice(start));
  const maxDepth = Math.min(options.maxDepth ?? Number.POSITIVE_INFINITY, glob?.depth ?? Number.POSITIVE_INFINITY);
  const mayBeFile = (entry: Found): boolean =>
    (!names || names.mayMatch(entry.name, false)) &&
    (!glob || (glob.mayName(entry.name) && glob.mayMatch(pathOf(entry), false)));
  const mayBeFolder = (entry: Found): boolean => !glob || glob.mayMatch(pathOf(entry), true);
  const mayMatch = (entry: Found): boolean =>
    (entry.kind !== "folder" && mayBeFile(entry)) ||
    ((entry.kind === "folder" || entry.kind === "link") && mayBeFolder(entry));
  const narrow = async (entries: Found[]): Promise<Found[]> => {
    let kept = entries;
    for (const unwanted of exclude) {
      const dropped = new Set(await unwanted.filter(kept, pathOf));
      kept = kept.filter((entry) => !dropped.has(entry));
    }
    for (const link of kept.filter(({ kind }) => kind === "link")) {
      const [asFile, asFolder] = [mayBeFile(link), link.depth < maxDepth && mayBeFolder(link)];
      const isNamed = glob?.leadsThrough(pathOf(link)) ?? false;
      gapsOf(call).links.set(link.path, { top: folder.path, asFile, asFolder, isNamed });
    }
    return kept;
  };
  const walk = walkVisible(call, folder.path, { ...options, mayMatch, narrow, maxDepth });
  if (!glob) return yield* walk;
  let batch: Found[] = [];
  for await (const entries of walk) {
    for (const entry of entries) {
      if (batch.push(entry) < BATCH_ENTRIES) continue;
      yield await glob.filter(batch, pathOf);
      batch = [];
    }
  }
  yield await glob.filter(batch, pathOf);
}

export async function findEntries(call: Call, folder: Place, options: FindOptions): Promise<Found[]> {
  const found: Found[] = [];
  for await (const entries of matchingEntries(call, folder, options)) for (const entry of entries) found.push(entry);
  return found;
}

/** A real path under `folder`, spelt as the agent spelt the folder. */
export function shownPath(folder: Place, path: string): string {
  return folder.shown === folder.path ? path : rebase(path, folder.path, folder.shown);
}

/** What a link leads to, if that is there and the agent may see it. */
export async function statTarget({ workspace, caller }: Call, link: string): Promise<Stat | undefined> {
  const path = await workspace.store.files.realPath(link);
  const stat = await workspace.store.files.stat(path).catch(() => undefined);
  return stat && stat.kind !== "link" && caller.policy.shows(path, stat.kind) ? stat : undefined;
}
