// What is recorded in a root, and what is left out.
import { dirname, join } from "node:path";
import { ancestorsOf, prefixOf } from "../../../store/paths.js";
import type { Omission } from "../../../store/records/recording/baseline.js";
import type { Entry } from "../../../store/store.js";
import { Gitignore } from "../../../text/patterns/gitignore.js";
import { pathFrom, type Root } from "../../access/roots.js";
import type { Found } from "../../files/walk.js";
import { Ignored } from "../../find/ignored.js";
import type { Recorder } from "../recorder.js";

/** "included" is recorded whatever its size. An entry without a verdict is recorded unless it is too large. */
export type Verdict = Omission | "included";

const NEVER_ABORTED = new AbortController().signal;
const TASKS = ".tasks";

export class Scope {
  readonly #root: Root;
  readonly #ignored: Ignored;
  readonly #own: string[];
  readonly #rules: { include: Gitignore; exclude: Gitignore } | undefined;
  readonly #includedPaths: string[];
  /** Included folders, with all that is in them, and left-out ones that are entered only to reach what is included. */
  readonly #modes = new Map<string, "whole" | Omission>();

  private constructor({ settings, guarded }: Recorder, root: Root, ignored: Ignored) {
    const spelt = (rules: string[]): string[] => rules.map((rule) => rule.replace(/^\.\//, "/"));
    const [include, exclude] = [spelt(settings.record.include), spelt(settings.record.exclude)];
    const parse = (rules: string[]): Gitignore => new Gitignore(rules.join("\n"), root.foldsCase);
    this.#root = root;
    this.#ignored = ignored;
    this.#own = [...guarded, join(root.path, TASKS)];
    this.#rules =
      include.length + exclude.length > 0 ? { include: parse(include), exclude: parse(exclude) } : undefined;
    this.#includedPaths = include.map((rule) => rule.replace(/^\/|\/$/g, ""));
  }

  static async of(workspace: Recorder, path: string): Promise<Scope> {
    const root = { path, given: path, foldsCase: await workspace.store.files.foldsCase(path).catch(() => false) };
    return new Scope(workspace, root, await ignoredIn(workspace, root));
  }

  /** The verdicts on a folder's entries, by name. A folder comes after the one that holds it. */
  async judge(folder: string, entries: Entry[], areAll = true): Promise<Map<string, Verdict>> {
    const verdicts = new Map<string, Verdict>();
    const mode = this.#modes.get(folder);
    const found = ({ name, kind }: Entry): Found => ({ name, kind, path: prefixOf(folder) + name, folder, depth: 0 });
    // Without rules of the user's, most entries are files about which there is nothing to decide.
    const notable = entries
      .filter(({ name, kind }) => this.#rules || kind === "folder" || name.startsWith(".git"))
      .map(found);
    await this.#ignored.enter(folder, areAll ? notable : undefined);
    const folders = mode ? [] : notable.filter(({ kind }) => kind === "folder");
    const unignored = new Set(await this.#ignored.omitFrom(folders, folder, NEVER_ABORTED));
    for (const entry of folders) if (!unignored.has(entry)) verdicts.set(entry.name, "ignored");
    for (const entry of notable) {
      if (entry.name === ".git") verdicts.set(entry.name, "git");
      if (this.#rules) this.#applyRules(entry, mode, verdicts);
    }
    for (const path of this.#own) if (dirname(path) === folder) verdicts.set(pathFrom(folder, path), "own");
    return verdicts;
  }

  #applyRules({ name, kind, path }: Found, mode: "whole" | Omission | undefined, verdicts: Map<string, Verdict>): void {
    const relative = pathFrom(this.#root.path, path).normalize();
    const matches = (rules?: Gitignore): boolean | undefined =>
      rules?.ignores(relative, name.normalize(), kind === "folder");
    if (matches(this.#rules?.include)) verdicts.set(name, "included");
    else if (matches(this.#rules?.exclude)) verdicts.set(name, "excluded");
    else if (mode && mode !== "whole") verdicts.set(name, mode);
    if (kind !== "folder") return;
    const verdict = verdicts.get(name);
    if (verdict === "included" || (!verdict && mode === "whole")) this.#modes.set(path, "whole");
    else if (verdict && this.#includedPaths.some((rule) => rule.startsWith(`${relative}/`))) {
      this.#modes.set(path, verdict);
      verdicts.delete(name);
    }
  }
}

/** A root that is part of a repository follows that one's .gitignore files too, unless they ignore the root itself. */
async function ignoredIn({ store: { files } }: Recorder, root: Root): Promise<Ignored> {
  const way: string[] = [];
  for (const folder of [root.path, ...ancestorsOf(root.path)]) {
    if (await files.stat(join(folder, ".git")).catch(() => undefined)) {
      const ignored = await Ignored.startingAt(files, { ...root, path: folder }, root.path);
      const entries = way.map((path) => ({
        name: pathFrom(dirname(path), path),
        kind: "folder" as const,
        path,
        folder: dirname(path),
        depth: 0,
      }));
      const kept = await Promise.all(
        entries.map((entry) => ignored.omitFrom([entry], dirname(entry.path), NEVER_ABORTED)),
      );
      if (kept.flat().length === way.length) return ignored;
      break;
    }
    way.push(folder);
  }
  return Ignored.startingAt(files, root, root.path);
}
