// Listing all of a folder for the operator's commands, which unlike a search must not pass over anything in silence.
import { hasCode } from "../../errors.js";
import { isWithin } from "../../store/paths.js";
import type { Files } from "../../store/store.js";
import { type Found, walk } from "../files/walk.js";

/** Tells how far a long job has come. */
export type Tally = (what: string, done: number, total: number) => void;

export interface Tree {
  /** Each folder comes before its entries. */
  entries: Found[];
  /** The folders that could not be read. */
  problems: string[];
}

export async function listTree(
  files: Files,
  top: string,
  except: readonly string[],
  signal: AbortSignal,
): Promise<Tree> {
  const tree: Tree = { entries: [], problems: [] };
  const list: Files["list"] = (folder) =>
    files.list(folder).catch((error) => {
      if (folder !== top && hasCode(error, "denied", "invalid")) tree.problems.push(error.message);
      throw error;
    });
  const select = (found: Found[]): Found[] => found.filter(({ path }) => !except.some((own) => isWithin(path, own)));
  for await (const found of walk({ ...files, list }, top, { select, signal })) {
    for (const entry of found) tree.entries.push(entry);
  }
  return tree;
}
