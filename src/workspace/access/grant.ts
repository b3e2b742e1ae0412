import { posix } from "node:path";
import picomatch from "picomatch";
import { foldName, keyIsWithin, keyOf } from "../../store/names.js";
import type { Root } from "./roots.js";
import { globsOf as deniedBy } from "./rules/rooted.js";
import { globParts, type Reading, type Rule, readRules, splitBase } from "./rules/syntax.js";

/** One reading of a rule, from one root. */
export interface GrantGlob {
  rule: Rule;
  /** The folder or file before its first wildcard, as it was spelt. */
  base: string;
  matches(path: string): boolean;
  /** Whether something in `folder` could match. */
  reachesInto(folder: string): boolean;
}

/** The paths that an agent's `read` or `write` globs name. A plain folder means all in it, and `!glob` takes away. */
export class Grant {
  readonly globs: readonly string[];
  readonly given: readonly GrantGlob[];
  readonly taken: readonly GrantGlob[];

  constructor(globs: readonly string[], roots: readonly Root[]) {
    const all = readRules(globs).flatMap((rule) =>
      roots.flatMap((root) =>
        rule.readings.flatMap((reading) => globsOf(reading, rule, root)).map((glob) => compile(glob, rule, root)),
      ),
    );
    this.globs = globs;
    this.given = all.filter(({ rule }) => !rule.isNegated);
    this.taken = all.filter(({ rule }) => rule.isNegated);
  }

  /** The rule that gives the path, or with `isWayIn` something in it. */
  giving(path: string, isWayIn: boolean): Rule | undefined {
    return this.given.find((glob) => glob.matches(path) || (isWayIn && glob.reachesInto(path)))?.rule;
  }

  taking(path: string): Rule | undefined {
    return this.taken.find((glob) => glob.matches(path))?.rule;
  }
}

/** The absolute globs that one reading stands for. What is taken away is taken in every way that could be meant. */
function globsOf({ glob, isAbsolute }: Reading, { isNegated }: Rule, root: Root): string[] {
  const [volume, folder] = globParts(root.path);
  const whole = glob.replace(/(?<=.)\/$/, "/**");
  if (isAbsolute) return [whole];
  const fromRoot = volume + posix.join(folder, whole);
  const asWritten = glob.startsWith("/") ? volume + whole : fromRoot;
  if (!isNegated) return [asWritten];
  // `!*.key` is for every folder, as it is among the deny rules. `!build` and `!*` are for what is in the root.
  const goesFurther = whole.includes("/") || (whole.includes("*") && /[^*]/.test(whole));
  return [
    ...new Set([asWritten, fromRoot, ...(goesFurther ? deniedBy({ glob: whole, isAbsolute }, root, false) : [])]),
  ];
}

function compile(glob: string, rule: Rule, root: Root): GrantGlob {
  const key = (path: string): string => keyOf(path, root.foldsCase);
  const [plain, wild] = splitBase(glob);
  const spelt = plain || "/";
  const [real, given] = [key(root.path), key(root.given)];
  const base = keyIsWithin(key(spelt), given) ? real + key(spelt).slice(given.length) : key(spelt);
  const rest = foldName(wild, root.foldsCase) || "**";
  const isMatch = picomatch(rule.isNegated ? [rest, `${rest}/**/*`] : rest, { dot: true, windows: false });
  const depth = rest.includes("**") ? Number.POSITIVE_INFINITY : rest.split("/").length;
  const below = (inside: string): string => inside.slice(base.length).replace(/^\//, "");
  return {
    rule,
    base: spelt,
    matches(path) {
      const asked = key(path);
      // To picomatch a line end is no part of a name.
      return keyIsWithin(asked, base) && (rest === "**" || isMatch(below(asked).replace(/[\n\r\u2028\u2029]/g, "\0")));
    },
    reachesInto(folder) {
      const asked = key(folder);
      return keyIsWithin(base, asked) || (keyIsWithin(asked, base) && below(asked).split("/").length < depth);
    },
  };
}
