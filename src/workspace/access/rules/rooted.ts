// A deny rule as it applies in one root.
import { posix } from "node:path";
import { foldName, keyIsWithin, keyOf } from "../../../store/names.js";
import { ancestorsOf } from "../../../store/paths.js";
import { expandBraces } from "../../../text/patterns/braces.js";
import { wildcardsToRegExp, withDeepStars } from "../../../text/patterns/wildcards.js";
import type { Root } from "../roots.js";
import { globParts, type Reading, type Rule, splitBase } from "./syntax.js";

type Matcher = (key: string, isFolder: boolean) => boolean;

export interface RootedRule extends Rule {
  /** Absolute, and spelt as the rule and the root are. */
  globs: string[];
  matches: Matcher;
}

/** Like `.` and `/`. */
export const NAMES_NOTHING = /^[./]*$/;

export function inRoot(rule: Rule, root: Root): RootedRule {
  const readings = rule.readings.filter(({ glob }) => !NAMES_NOTHING.test(glob));
  const globs = [...new Set(readings.flatMap((reading) => globsOf(reading, root, rule.isNegated)).flatMap(variantsOf))];
  return { ...rule, globs, matches: matcherOf(globs, root) };
}

export function coversRoot(matches: Matcher, root: Root): boolean {
  const paths = [`${root.path}/\0`, root.path, ...ancestorsOf(root.path)];
  return paths.some((path) => matches(keyOf(path, root.foldsCase), true));
}

/** The absolute globs that one reading stands for. */
export function globsOf({ glob, isAbsolute }: Reading, root: Root, isNegated: boolean): string[] {
  if (isAbsolute) return [glob];
  const [base] = splitBase(glob);
  const isName = !glob.slice(0, -1).includes("/");
  const [volume, folder] = globParts(root.path);
  const fromRoot = volume + posix.join(folder, isName ? "**" : "", glob);
  const fromTop = volume + posix.join("/", isName ? "**" : "", glob);
  if (isNegated) {
    // The root itself, or a folder above it, may have a name that is denied by default.
    const isByName = isName || /^\*\*\/[^*?[]+$/.test(glob);
    return isByName || base.startsWith("/") ? [fromRoot, fromTop] : [fromRoot];
  }
  const namesIn = (path: string): string[] => foldName(path, root.foldsCase).split("/").filter(Boolean);
  const startsAbove =
    base.startsWith("/") ||
    namesIn(glob)
      .slice(0, -1)
      .some((name) => namesIn(folder).includes(name));
  if (!/^(?:\*\*)?\//.test(glob) || !startsAbove) return [fromRoot];
  // `/tmp/` is meant for a folder in the root, also where the root happens to lie in /tmp. `/home/kim/` is not.
  const isPlainlyAbsolute = base.lastIndexOf("/") > 0 || glob.startsWith(`${folder}/*`);
  return isPlainlyAbsolute || !coversRoot(matcherOf([fromTop], root), root) ? [fromRoot, fromTop] : [fromRoot];
}

/** `@(a|b)` is a choice, as braces are, and `**.db` is for every folder. */
function variantsOf(glob: string): string[] {
  const braced = withDeepStars(glob)
    .replace(/[@+]?(?<!\\)\(([^()]*\|[^()]*)\)/g, (_, choices) => `{${choices.replaceAll("|", ",")}}`)
    .replace(/@\(([^()]+)\)/g, "$1");
  return braced === glob ? [glob] : [glob, ...expandBraces(braced)];
}

function matcherOf(globs: string[], root: Root): Matcher {
  const folded = globs.map((glob) => foldName(glob, root.foldsCase));
  const forFolders = wildcardsToRegExp(folded.map((glob) => glob.replace(/(?<=.)\/$/, "")));
  const forFiles = wildcardsToRegExp(folded.filter((glob) => !glob.endsWith("/")));
  const [real, given] = [keyOf(root.path, root.foldsCase), keyOf(root.given, root.foldsCase)];
  return (key, isFolder) => {
    const expression = isFolder ? forFolders : forFiles;
    // A rule may spell the root through the link by which it was given.
    const isRespelt = given !== real && keyIsWithin(key, real);
    return expression.test(key) || (isRespelt && expression.test(given + key.slice(real.length)));
  };
}
