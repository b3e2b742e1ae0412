import { isAbsolute, join, resolve } from "node:path";
import picomatch from "picomatch";
import { expandHome } from "../../config/folders.js";
import { isWithin, overlap } from "../../store/paths.js";
import { pathFrom, type Root } from "./roots.js";

interface Glob {
  /** The folder or file before its first wildcard. */
  base: string;
  /** How many levels below `base` it can reach. */
  depth: number;
  matches(path: string): boolean;
}

/** The paths that an agent's `read` or `write` globs name. A plain folder means all in it, and `!glob` takes away. */
export class Grant {
  readonly globs: readonly string[];
  readonly #given: Glob[];
  readonly #taken: Glob[];

  constructor(globs: readonly string[], roots: readonly Root[]) {
    const inRoots = (glob: string): Glob[] => roots.map((root) => compile(expandHome(glob), root));
    this.globs = globs;
    this.#given = globs.filter((glob) => !glob.startsWith("!")).flatMap(inRoots);
    this.#taken = globs.filter((glob) => glob.startsWith("!")).flatMap((glob) => inRoots(glob.slice(1)));
  }

  covers(path: string): boolean {
    return this.#given.some((glob) => glob.matches(path)) && !this.#taken.some((glob) => glob.matches(path));
  }

  /** Whether something in `folder` could be covered. */
  reachesInto(folder: string): boolean {
    const reaches = ({ base, depth }: Glob): boolean =>
      overlap(folder, base) && (isWithin(base, folder) || pathFrom(base, folder).split("/").length < depth);
    return this.#given.some(reaches) && !this.#taken.some((glob) => glob.matches(folder));
  }
}

function compile(pattern: string, root: Root): Glob {
  const scanned = picomatch.scan(pattern.normalize().replace(/(?<=.)\/$/, "/**"), { unescape: true });
  const spelt = resolve(isAbsolute(pattern) ? scanned.base : join(root.path, scanned.base));
  const base = isWithin(spelt, root.given) ? join(root.path, pathFrom(root.given, spelt)) : spelt;
  const rest = scanned.glob || "**";
  const isMatch = picomatch(rest, { dot: true, nocase: root.foldsCase });
  const fold = (path: string): string => (root.foldsCase ? path.toLowerCase() : path).normalize();
  const foldedBase = fold(base);
  return {
    base,
    depth: rest.includes("**") ? Number.POSITIVE_INFINITY : rest.split("/").length,
    matches(path) {
      const folded = fold(path);
      if (folded === foldedBase) return rest === "**";
      return isWithin(folded, foldedBase) && (rest === "**" || isMatch(pathFrom(foldedBase, folded)));
    },
  };
}
