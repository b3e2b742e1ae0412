import { splitLines } from "../lines/read.js";
import { wildcardsToRegExp } from "./wildcards.js";

/** Neighbouring rules of one sign are tested as one expression, up to about this length. */
const RUN_CHARS = 4096;
/** No path is as long, so a longer line is no rule. */
const MOST_RULE_CHARS = 4096;

interface Rule {
  glob: string;
  ignores: boolean;
  /** It names a path from the file's folder, and not a name at any depth. */
  isAnchored: boolean;
  foldersOnly: boolean;
}

interface Run {
  ignores: boolean;
  names: RegExp;
  paths: RegExp;
}

/**
 * The rules of one .gitignore. They judge an entry alone, whatever they say of the folders above it, because a deeper
 * file or the caller's choice of folder may have overruled that.
 */
export class Gitignore {
  readonly #forFiles: Run[];
  readonly #forFolders: Run[];

  constructor(text: string, foldsCase = false) {
    const rules = splitLines(text.normalize()).flatMap(parseRule).reverse();
    this.#forFolders = toRuns(rules, foldsCase);
    this.#forFiles = toRuns(
      rules.filter((rule) => !rule.foldersOnly),
      foldsCase,
    );
  }

  /** What the last rule that matches says, if one does. `path` is from the file's folder, and ends in `name`. */
  ignores(path: string, name: string, isFolder: boolean): boolean | undefined {
    const runs = isFolder ? this.#forFolders : this.#forFiles;
    return runs.find(({ names, paths }) => names.test(name) || paths.test(path))?.ignores;
  }
}

function parseRule(line: string): Rule[] {
  if (line.startsWith("#") || line.length > MOST_RULE_CHARS) return [];
  const ignores = !line.startsWith("!");
  const pattern = line.slice(ignores ? 0 : 1).replace(/(?<!\\) +$/, "");
  const glob = pattern.replace(/\/$/, "");
  if (glob === "") return [];
  return [{ glob: glob.replace(/^\//, ""), ignores, isAnchored: glob.includes("/"), foldersOnly: glob !== pattern }];
}

function toRuns(rules: Rule[], foldsCase: boolean): Run[] {
  const runs: { ignores: boolean; names: string[]; paths: string[]; chars: number }[] = [];
  for (const { glob, ignores, isAnchored } of rules) {
    let run = runs.at(-1);
    if (run?.ignores !== ignores || run.chars > RUN_CHARS) {
      run = { ignores, names: [], paths: [], chars: 0 };
      runs.push(run);
    }
    (isAnchored ? run.paths : run.names).push(glob);
    run.chars += glob.length;
  }
  return runs.map(({ ignores, names, paths }) => ({
    ignores,
    names: wildcardsToRegExp(names, foldsCase),
    paths: wildcardsToRegExp(paths, foldsCase),
  }));
}
