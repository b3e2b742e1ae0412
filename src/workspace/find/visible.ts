// The walk that every listing and search takes.

import { isWithin } from "../../store/paths.js";
import { shownAmong } from "../access/locate.js";
import { outermost } from "../access/roots.js";
import type { Call } from "../call.js";
import { type Found, walk } from "../files/walk.js";
import { gapsOf, isUnreadable } from "./gaps.js";
import { Ignored } from "./ignored.js";

export interface VisibleOptions {
  /** What is left out besides what is denied: `.git/`, or that and what .gitignore files name. */
  skip: "nothing" | "git" | "ignored";
  maxDepth?: number | undefined;
  /** A quick test that comes before all others. What it refuses is neither given nor entered. */
  mayMatch?: ((entry: Found) => boolean) | undefined;
  /** Picks among one folder's visible entries. What it leaves out is neither given nor entered. */
  narrow?: ((entries: Found[]) => Promise<Found[]>) | undefined;
  /** Hears of each folder from which a file is left out, before its entries are given. */
  onOmission?: ((folder: string) => void) | undefined;
}

const filesAmong = (entries: Found[]): number => entries.filter(({ kind }) => kind === "file").length;

/** What the agent may see under a real folder, one folder's entries at a time. What it passes over is noted among the call's gaps. */
export async function* walkVisible(call: Call, top: string, options: VisibleOptions): AsyncGenerator<Found[]> {
  const { workspace, signal } = call;
  const { skip, maxDepth, mayMatch, narrow, onOmission } = options;
  const outer = outermost(workspace.roots).find((root) => isWithin(top, root));
  const root = workspace.denyRules.find((rules) => rules.root.path === outer)?.root;
  const ignored = skip === "ignored" && root && (await Ignored.startingAt(workspace.store.files, root, top));
  const isWanted = (entry: Found): boolean =>
    (skip === "nothing" || entry.name !== ".git") && (mayMatch?.(entry) ?? true);
  const select = async (entries: Found[], folder: string): Promise<Found[]> => {
    const shown = await shownAmong(call, entries.filter(isWanted));
    if (ignored) await ignored.enter(folder, entries);
    const visible = ignored ? await ignored.omitFrom(shown, folder, signal) : shown;
    if (visible.length < shown.length) {
      const kept = new Set(visible);
      for (const entry of shown) if (!kept.has(entry)) gapsOf(call).ignored.add(entry.path);
    }
    const given = narrow ? await narrow(visible) : visible;
    if (onOmission && given.length < entries.length && filesAmong(given) < filesAmong(entries)) onOmission(folder);
    return given;
  };
  const onFailure = (folder: string, error: unknown): void => {
    if (isUnreadable(folder, error)) gapsOf(call).unreadable.add(folder);
  };
  let seen = 0;
  for await (const entries of walk(workspace.store.files, top, { select, onFailure, maxDepth, signal })) {
    seen += entries.length;
    call.progress(seen, undefined, "Listing files");
    yield entries;
  }
}

/** The real paths of the regular files that a search under a real folder covers, sorted. */
export async function searchableFiles(call: Call, top: string, includeIgnored = false): Promise<string[]> {
  const paths: string[] = [];
  for await (const entries of walkVisible(call, top, { skip: includeIgnored ? "git" : "ignored" })) {
    for (const { kind, path } of entries) {
      if (kind === "file") paths.push(path);
      else if (kind === "link") gapsOf(call).links.set(path, { top, asFile: true, asFolder: true, isNamed: false });
    }
  }
  return paths.sort();
}
