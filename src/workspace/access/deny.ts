import { dirname } from "node:path";
import { keyOf } from "../../store/names.js";
import { ancestorsOf } from "../../store/paths.js";
import type { Root } from "./roots.js";
import { type Defaults, defaultsFor } from "./rules/defaults.js";
import { inRoot, type RootedRule } from "./rules/rooted.js";
import type { Rule } from "./rules/syntax.js";

export type Access = "read" | "write";

/** What a path names. A `harmless` file has a secret's name, but its content has shown it to be none. */
export type Subject = "file" | "folder" | "harmless";

const MOST_REMEMBERED = 10_000;

/** The default deny rules and the configured ones, as they apply in one root. */
export class DenyRules {
  readonly root: Root;
  readonly rules: readonly RootedRule[];
  readonly #defaults: Defaults;
  /** The rule that denies each folder so far, if one does. */
  readonly #folders = { read: new Map<string, Rule | undefined>(), write: new Map<string, Rule | undefined>() };

  constructor(root: Root, rules: readonly Rule[]) {
    this.root = root;
    this.rules = rules.map((rule) => inRoot(rule, root));
    this.#defaults = defaultsFor(root.foldsCase);
  }

  /** Why `path`, which is in this root, is denied, and how to allow it. */
  objection(path: string, access: Access, subject: Subject): string | undefined {
    const isFolder = subject === "folder";
    const rule = this.denying(path, access, isFolder);
    if (rule) {
      return `matches the "deny" rule ${JSON.stringify(rule.text)}. The operator can change that in the configuration.`;
    }
    const secret = subject !== "harmless" && this.#standing(this.#defaults.secrets, path, access, isFolder);
    if (secret) return `may hold secrets, so it is denied by default. ${howToAllow(secret)}`;
    const launcher = access === "write" && this.#standing(this.#defaults.launchers, path, access, isFolder);
    if (launcher) return `could run commands or widen an agent's reach, so it is read-only. ${howToAllow(launcher)}`;
    return undefined;
  }

  /** The configured rule that denies the path. As in a .gitignore, nothing is lifted inside a folder that one denies. */
  denying(path: string, access: Access, isFolder: boolean): Rule | undefined {
    if (this.rules.length === 0) return undefined;
    const above = dirname(path) === path ? undefined : this.#denyingFolder(dirname(path), access);
    const rule = above ?? this.#last(path, access, isFolder);
    return rule?.isNegated ? undefined : rule;
  }

  /** The `!` rule that names the path, or a folder above it that a default would deny. */
  lifting(path: string, access: Access, isFolder: boolean): Rule | undefined {
    const { secrets, launchers } = this.#defaults;
    const own = this.#last(path, access, isFolder);
    if (own?.isNegated) return own;
    return this.#lifting(secrets, path, access, isFolder) ?? this.#lifting(launchers, path, access, isFolder);
  }

  /** Whether a default names something in a folder like this one, as it does in `.claude`. */
  holdsDefaults(path: string): boolean {
    const { holders } = this.#defaults;
    return holders.test(this.#keyOf(path)) && !this.#lifting(holders, path, "write", true);
  }

  #denyingFolder(folder: string, access: Access): Rule | undefined {
    const known = this.#folders[access];
    if (known.size > MOST_REMEMBERED) known.clear();
    if (!known.has(folder)) known.set(folder, this.denying(folder, access, true));
    return known.get(folder);
  }

  #last(path: string, access: Access, isFolder: boolean): Rule | undefined {
    const key = this.#keyOf(path);
    return this.rules.findLast(
      (rule) => (access === "write" || !rule.onlyWriting || rule.isNegated) && rule.matches(key, isFolder),
    );
  }

  /** The name by which a default matches, unless a `!rule` lifts it there or further down. */
  #standing(names: RegExp, path: string, access: Access, isFolder: boolean): string | undefined {
    const name = names.exec(this.#keyOf(path))?.[1];
    return name === undefined || this.#lifting(names, path, access, isFolder) ? undefined : name;
  }

  #lifting(names: RegExp, path: string, access: Access, isFolder: boolean): Rule | undefined {
    if (this.rules.length === 0) return undefined;
    return [path, ...ancestorsOf(path)]
      .filter((held) => names.test(this.#keyOf(held)))
      .map((held) => this.#last(held, access, isFolder || held !== path))
      .find((rule) => rule?.isNegated);
  }

  #keyOf(path: string): string {
    return keyOf(path, this.root.foldsCase);
  }
}

function howToAllow(name: string): string {
  return `To allow it, the operator adds ${JSON.stringify(`!${name.includes("/") ? "**/" : ""}${name}`)} to "deny" in the configuration.`;
}
