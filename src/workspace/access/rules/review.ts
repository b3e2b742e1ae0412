// A rule that can match nothing is said to at the start, since it would otherwise fail without a word.
import { basename, join, resolve } from "node:path";
import { keyIsWithin, keyOf } from "../../../store/names.js";
import { isWithin } from "../../../store/paths.js";
import type { Files } from "../../../store/store.js";
import type { WorkspaceCore } from "../../core.js";
import type { Grant } from "../grant.js";
import { pathFrom } from "../roots.js";
import { misspelling } from "./misspelling.js";
import { coversRoot, NAMES_NOTHING } from "./rooted.js";
import { type Rule, splitBase } from "./syntax.js";

/** What the operator should know about the deny rules, and about each grant, by its key. */
export async function reviewRules(workspace: WorkspaceCore, grants: Map<string, Grant>): Promise<string[]> {
  const warnings: string[] = [];
  const warn = (key: string, { text }: Rule, problem: string | undefined): void => {
    if (problem) warnings.push(`The rule ${JSON.stringify(text)} in "${key}" ${problem}.`);
  };
  for (const [index, rule] of workspace.denyRules[0]?.rules.entries() ?? []) {
    warn("deny", rule, misspelling(rule) ?? (await misplacedDenial(workspace, rule, index)));
  }
  for (const [key, { given, taken }] of grants) {
    for (const rule of new Set([...given, ...taken].map((glob) => glob.rule))) {
      const bases = [...given, ...taken].filter((glob) => glob.rule === rule).map((glob) => glob.base);
      warn(key, rule, misspelling(rule) ?? (await misplacedGrant(workspace, rule, bases)));
    }
  }
  return warnings;
}

async function misplacedDenial(workspace: WorkspaceCore, rule: Rule, index: number): Promise<string | undefined> {
  if (NAMES_NOTHING.test(rule.body)) return 'names no entry, so it matches nothing. "*" matches all';
  if (/[!?]\(/.test(rule.body)) return 'has !(…) or ?(…), which deny rules do not know. Use braces and a "!" rule';
  const globs = workspace.denyRules.flatMap(({ rules }) => rules[index]?.globs ?? []);
  const bases = globs.map((glob) => splitBase(glob)[0]);
  for (const rules of workspace.denyRules) {
    const { root } = rules;
    const rooted = rules.rules[index];
    if (rooted && rules.denying(root.path, "write", true) === rooted && coversRoot(rooted.matches, root)) {
      return `denies the whole of the root ${root.path}`;
    }
    const [base = ""] = bases;
    const above = rule.isNegated && base && rules.denying(resolve(base, ".."), "write", true);
    if (above) return `lifts nothing, since ${JSON.stringify(above.text)} denies a folder above it. End that in /*`;
  }
  return misplaced(workspace, rule, bases);
}

async function misplacedGrant(workspace: WorkspaceCore, rule: Rule, bases: string[]): Promise<string | undefined> {
  const problem = await misplaced(workspace, rule, bases);
  if (problem || rule.isNegated) return problem;
  const { roots, store } = workspace;
  for (const base of bases.map((spelt) => resolve(spelt))) {
    // To follow it would let whoever can replace the link choose what is granted.
    const real = await store.files.realPath(base);
    const isMine = workspace.denyRules.some(({ root }) => isWithin(base, root.given) && root.given !== root.path);
    if (keyOf(real, true) !== keyOf(base, true) && !isMine && roots.some((root) => isWithin(real, root))) {
      return `leads through a link, and gives only real paths. Name ${real}`;
    }
  }
  return undefined;
}

/** What can be wrong with where a rule of either kind starts. */
async function misplaced(workspace: WorkspaceCore, rule: Rule, bases: string[]): Promise<string | undefined> {
  return (await outside(workspace, bases)) ?? (await strayStart(workspace, rule)) ?? (await nearStart(workspace, rule));
}

async function outside({ denyRules, store }: WorkspaceCore, bases: string[]): Promise<string | undefined> {
  for (const base of new Set(bases)) {
    if (/^[a-z]:/i.test(base) && process.platform !== "win32") continue;
    const real = await store.files.realPath(resolve(base || "/"));
    for (const { root } of denyRules) {
      const [key, top] = [keyOf(real, root.foldsCase), keyOf(root.path, root.foldsCase)];
      if (keyIsWithin(key, top) || keyIsWithin(top, key) || isWithin(resolve(base), root.path)) return undefined;
    }
  }
  return "lies outside every root, so it matches nothing";
}

/** A rule whose first folder is in no root, but is beside the config file or at the top of the disk. */
async function strayStart({ roots, settings, store }: WorkspaceCore, rule: Rule): Promise<string | undefined> {
  const reading = rule.readings.find(({ glob }) => !glob.includes("\\"));
  if (!reading || reading.isAbsolute || !/[^/]\/./.test(reading.glob)) return undefined;
  const [base] = splitBase(reading.glob);
  const first = base.split("/").find((name) => name !== "" && name !== ".");
  const isThere = (path: string): Promise<boolean> => exists(store.files, path);
  if (first === undefined || first === ".." || (await isInAnyRoot(store.files, roots, first))) return undefined;

  const meant = await store.files.realPath(resolve(settings.base, base));
  const root = roots.find((root) => isWithin(meant, root));
  if (base.startsWith("/")) {
    const isAbsolute = !root && !roots.some((root) => isWithin(root, meant)) && (await isThere(resolve("/", first)));
    return isAbsolute ? "lies outside every root, and no root has such a folder, so it matches nothing" : undefined;
  }
  if (!root || root === settings.base || !(await isThere(join(settings.base, first)))) return undefined;
  return startsElsewhere(first, root, pathFrom(root, meant));
}

/** The names at the top of each root, by their keys in one letter case. */
const topNames = ({ roots, store }: WorkspaceCore): Promise<Map<string, string>[]> =>
  Promise.all(
    roots.map(async (root) => {
      const entries = await store.files.list(root).catch(() => []);
      return new Map(entries.map(({ name }) => [keyOf(name, true), name]));
    }),
  );

/** A rule whose first name is in no root, but is a root's own, or is there in another letter case. */
async function nearStart(workspace: WorkspaceCore, { readings }: Rule): Promise<string | undefined> {
  const { roots, store } = workspace;
  const reading = readings.find(({ glob }) => !glob.includes("\\"));
  const [first, ...rest] = reading?.isAbsolute === false ? reading.glob.replace(/^\.?\//, "").split("/") : [];
  if (!first || /[*?[{(]/.test(first) || (await isInAnyRoot(store.files, roots, first))) return undefined;
  for (const [index, root] of roots.entries()) {
    if (basename(root) === first && rest[0] && (await exists(store.files, join(root, rest[0])))) {
      return startsElsewhere(first, root, rest.join("/"));
    }
    const twin = (await workspace.shared(topNames))[index]?.get(keyOf(first, true));
    if (twin && twin.normalize() !== first.normalize())
      return `does not match ${join(root, twin)}, since letter case counts there`;
  }
  return undefined;
}

const startsElsewhere = (first: string, root: string, meant: string): string =>
  `starts at each root, and no root has "${first}". From ${root}, that path is "/${meant}"`;

async function isInAnyRoot(files: Files, roots: readonly string[], name: string): Promise<boolean> {
  for (const root of roots) if (await exists(files, join(root, name))) return true;
  return false;
}

async function exists(files: Files, path: string): Promise<boolean> {
  return (await files.stat(await files.realPath(path)).catch(() => undefined)) !== undefined;
}
