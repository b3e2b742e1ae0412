import { hasCode, messageOf, PinfoldError } from "../../errors.js";
import { withSlashes } from "../../store/names.js";
import { ancestorsOf, isWithin, prefixOf } from "../../store/paths.js";
import type { Files } from "../../store/store.js";

export interface Root {
  /** Its real path. */
  path: string;
  /** As the operator spelt it, perhaps through a link. Absolute rules and globs may spell it so too. */
  given: string;
  foldsCase: boolean;
}

/** What becomes of a root that is not there: it is made, it fails the opening, or it is left out and the listener told. */
export type OnMissingRoot = "create" | "refuse" | ((problem: PinfoldError) => void);

export async function openRoots(files: Files, paths: readonly string[], onMissing: OnMissingRoot): Promise<Root[]> {
  const roots = new Map<string, Root>();
  for (const given of paths) {
    const path = await files.realPath(given);
    try {
      if (onMissing === "create") await makeFolders(files, path);
      const kind = (await files.stat(path))?.kind;
      if (!kind) throw new PinfoldError("not_found", `The root ${given} does not exist. Check it, or create it.`);
      if (kind !== "folder") throw new PinfoldError("invalid", `The root ${given} is not a directory. Name a folder.`);
      roots.set(path, { path, given, foldsCase: await files.foldsCase(path) });
    } catch (error) {
      const problem = hasCode(error, "not_found", "invalid")
        ? error
        : new PinfoldError("storage", `The root ${given} cannot be opened. ${messageOf(error)}`, { cause: error });
      if (typeof onMissing !== "function") throw problem;
      onMissing(problem);
    }
  }
  return [...roots.values()];
}

export async function makeFolders(files: Files, path: string): Promise<void> {
  const absent: string[] = [];
  for (const folder of [path, ...ancestorsOf(path)]) {
    if (await files.stat(folder)) break;
    absent.unshift(folder);
  }
  for (const folder of absent) await files.makeFolder(folder, {});
}

/** The path from `root`, with forward slashes, as rules and globs are written. */
export function pathFrom(root: string, path: string): string {
  return withSlashes(path.slice(prefixOf(root).length));
}

/** The roots that lie in no other, so that nothing is counted or found twice. */
export function outermost(roots: readonly string[]): string[] {
  return roots.filter((root) => !roots.some((other) => other !== root && isWithin(root, other)));
}
