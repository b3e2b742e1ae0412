// The walk that every listing and search takes.
import { isWithin } from "../../store/paths.js";
import type { Call } from "../call.js";
import { outermost } from "../roots.js";
import { type Found, walk } from "../walk.js";
import { Ignored } from "./ignored.js";

export interface VisibleOptions {
  /** What is left out besides what is denied: `.git/`, or that and what .gitignore files name. */
  skip: "nothing" | "git" | "ignored";
  maxDepth?: number | undefined;
  /** Picks among one folder's visible entries. What it leaves out is neither given nor entered. */
  narrow?: ((entries: Found[]) => Promise<Found[]>) | undefined;
}

/** What the agent may see under a real folder, one folder's entries at a time and in no particular order. */
export async function* walkVisible(call: Call, top: string, options: VisibleOptions): AsyncGenerator<Found[]> {
  const { workspace, caller, signal } = call;
  const { skip, maxDepth, narrow } = options;
  const outer = outermost(workspace.roots).find((root) => isWithin(top, root));
  const root = workspace.denyRules.find((rules) => rules.root.path === outer)?.root;
  const ignored = skip === "ignored" && root && (await Ignored.startingAt(workspace.store.files, root, top));
  const isWanted = (entry: Found): boolean =>
    (skip === "nothing" || entry.name !== ".git") && caller.policy.shows(entry.path, entry.kind);
  const select = async (entries: Found[], folder: string): Promise<Found[]> => {
    const visible = (ignored ? await ignored.omitFrom(entries, folder, signal) : entries).filter(isWanted);
    return narrow ? narrow(visible) : visible;
  };
  let seen = 0;
  for await (const entries of walk(workspace.store.files, top, { select, maxDepth, signal })) {
    seen += entries.length;
    call.progress(seen, undefined, "Listing files");
    yield entries;
  }
}

/** The real paths of the regular files that a search under a real folder covers, sorted. */
export async function searchableFiles(call: Call, top: string, includeIgnored = false): Promise<string[]> {
  const paths: string[] = [];
  for await (const entries of walkVisible(call, top, { skip: includeIgnored ? "git" : "ignored" })) {
    for (const { kind, path } of entries) if (kind === "file") paths.push(path);
  }
  return paths.sort();
}
