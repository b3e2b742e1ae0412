// Rules hold for every name that links give a path, and not for the real one alone.
import { dirname, join, resolve } from "node:path";
import { ancestorsOf, isWithin, rebase } from "../../store/paths.js";
import type { Files } from "../../store/store.js";
import type { DenyRules } from "./deny.js";
import type { Grant } from "./grant.js";
import { splitBase } from "./rules/syntax.js";

/** What rules say of `name` they also say of `target`, the real path to which it leads. */
export interface Alias {
  name: string;
  target: string;
}

/** As many as Linux follows. */
const MOST_LINKS = 40;

/** The names by which `path` goes on the way to its real one, each starting with a real folder and a link in it. */
export async function linkedNames(files: Files, path: string): Promise<string[]> {
  const names: string[] = [];
  let name = path;
  while (names.length < MOST_LINKS) {
    const link = await firstLink(files, name);
    if (!link) break;
    names.push(rebase(name, link.spelt, link.path));
    name = join(resolve(dirname(link.path), link.target), name.slice(link.spelt.length));
  }
  return names;
}

async function firstLink(files: Files, path: string): Promise<Record<"spelt" | "path" | "target", string> | undefined> {
  for (const spelt of [path, ...ancestorsOf(path)].reverse().slice(1)) {
    const entry = await files.realPath(spelt, { keepLink: true });
    const stat = await files.stat(entry).catch(() => undefined);
    if (!stat) break;
    if (stat.target !== undefined) return { spelt, path: entry, target: stat.target };
  }
  return undefined;
}

/**
 * The links whose targets would be a way round a rule: those that a rule spells out, and those with a denied name at
 * the top of a root or in its folders of settings, where dotfile managers put them. No tree is walked for more.
 */
export async function findAliases(files: Files, denyRules: readonly DenyRules[], grants: Grant[]): Promise<Alias[]> {
  const roots = denyRules.map((rules) => rules.root.path);
  const denials = denyRules.flatMap(({ rules }) => rules.filter((rule) => !rule.isNegated));
  const spelt = [
    ...denials.flatMap((rule) => rule.globs.map((glob) => splitBase(glob)[0])),
    ...grants.flatMap((grant) => grant.taken.map((glob) => glob.base)),
  ];
  const names = new Set(spelt.filter(Boolean).map((base) => resolve(base)));
  for (const rules of denyRules) for (const name of await deniedLinks(files, rules, rules.root.path)) names.add(name);

  const aliases: Alias[] = [];
  for (const name of names) {
    const target = await files.realPath(name);
    // A link like `private -> .` must not take the whole root with it.
    const isLoop = roots.some((root) => isWithin(name, root) && isWithin(root, target));
    const isRespelt = denyRules.some(
      ({ root }) => isWithin(name, root.given) && rebase(name, root.given, root.path) === target,
    );
    if (target !== name && !isLoop && !isRespelt) aliases.push({ name, target });
  }
  return aliases;
}

async function deniedLinks(files: Files, rules: DenyRules, folder: string): Promise<string[]> {
  const found: string[] = [];
  for (const { name, kind } of await files.list(await files.realPath(folder)).catch(() => [])) {
    if (kind !== "link" && kind !== "folder") continue;
    const path = join(folder, name);
    const holdsDefaults = rules.holdsDefaults(path);
    const isDenied = (): boolean => (["file", "folder"] as const).some((as) => rules.objection(path, "write", as));
    if (kind === "link" && (holdsDefaults || isDenied())) found.push(path);
    // Links are entered only at the top, so that a loop of them ends.
    if (holdsDefaults && (kind === "folder" || folder === rules.root.path)) {
      found.push(...(await deniedLinks(files, rules, path)));
    }
  }
  return found;
}
