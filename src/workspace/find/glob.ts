import picomatch from "picomatch";
import { PinfoldError } from "../../errors.js";
import { keyOf } from "../../store/names.js";
import { expandBraces } from "../../text/patterns/braces.js";
import { wildcardsToRegExp, withDeepStars } from "../../text/patterns/wildcards.js";
import { isTimeToPace, pace } from "../../threads/pace.js";
import { Allowance, findPool } from "./allowance.js";

const MOST_GLOB_CHARS = 4096;
/** An expression up to this long takes microseconds for any path. */
const QUICK_CHARS = 1000;
const EXTENDED = /[!@?*+]\(.*\)/;

/** The folders that a glob starts with, before its first wildcard, and the rest of it. */
export function splitGlob(glob: string): [base: string, rest: string] {
  const base = /^(?:[^\\*?[{(!/]*\/)*(?=.)/s.exec(glob)?.[0] ?? "";
  return [base, glob.slice(base.length)];
}

export interface GlobOptions {
  /** A glob without a slash is for names, wherever they are. */
  anyDepth?: boolean | undefined;
  caseInsensitive?: boolean | undefined;
}

/** A user's glob, for paths with forward slashes from some folder. A leading `!` turns it round. */
export class Glob {
  /** How many levels down it can match. */
  readonly depth: number;
  readonly #base: string;
  /** The plain characters with which each choice ends. */
  readonly #endings: string[];
  readonly #isNegated: boolean;
  readonly #expression: RegExp;
  /** Only a glob that could run away has one, and goes to a worker. */
  readonly #allowance: Allowance | undefined;

  /** Of several globs, any may match. */
  constructor(globs: string | string[], signal: AbortSignal, { anyDepth, caseInsensitive = false }: GlobOptions = {}) {
    const given = [globs].flat().join(" ");
    if (given.length > MOST_GLOB_CHARS) {
      throw new PinfoldError("invalid", `The glob is longer than ${MOST_GLOB_CHARS} characters. Split it.`);
    }
    this.#isNegated = /^!(?!\()/.test(given);
    // On Windows a backslash is a separator, and no name holds a sign that would need it as an escape.
    const choices = [globs]
      .flat()
      .flatMap((glob) => expandBraces(keyOf(glob, false).slice(this.#isNegated ? 1 : 0)))
      .map(withDeepStars)
      .map((choice) => (anyDepth && !choice.includes("/") ? `**/${choice}` : choice.replace(/^(?:\.\/)+/, "")));
    const isExtended = EXTENDED.test(given);
    const hasPlainEnds = !this.#isNegated && !caseInsensitive;
    const isDeep = this.#isNegated || isExtended || choices.some((choice) => choice.includes("**"));
    this.depth = isDeep ? Number.POSITIVE_INFINITY : Math.max(...choices.map((choice) => choice.split("/").length));
    this.#base = hasPlainEnds && choices.length === 1 ? splitGlob(choices[0] ?? "")[0] : "";
    this.#endings = hasPlainEnds && !isExtended ? [...new Set(choices.map(endingOf))] : [""];
    this.#expression = isExtended
      ? extendedToRegExp(choices, caseInsensitive)
      : wildcardsToRegExp(choices.flatMap(readingsOf), caseInsensitive);
    const isQuick = !isExtended && this.#expression.source.length <= QUICK_CHARS;
    this.#allowance = isQuick ? undefined : new Allowance(signal, `glob ${given}`);
  }

  /** Whether a file of this name could match. It rules out most files, far sooner than their paths can be made. */
  mayName(name: string): boolean {
    return this.#endings.some((ending) => name.endsWith(ending));
  }

  /** Whether the entry at this path, or one below it, could match. It is always quick. */
  mayMatch(path: string, isFolder: boolean): boolean {
    if (!isFolder) return this.#allowance !== undefined || this.#test(path);
    if (this.#base === "") return true;
    const prefix = `${path.normalize()}/`;
    return prefix.startsWith(this.#base) || this.#base.startsWith(prefix);
  }

  /** Whether it starts by spelling out this folder. */
  leadsThrough(path: string): boolean {
    return this.#base.startsWith(`${path.normalize()}/`);
  }

  async filter<Item>(items: readonly Item[], pathOf: (item: Item) => string): Promise<Item[]> {
    if (this.#allowance && items.length > 0) {
      const paths = items.map((item) => pathOf(item).normalize());
      const hits = new Set(
        await this.#allowance.spend(0, (timed) => findPool.run("matchTexts", [this.#expression, paths], timed)),
      );
      return items.filter((_, index) => hits.has(index) !== this.#isNegated);
    }
    const kept: Item[] = [];
    for (const [index, item] of items.entries()) {
      if (this.#test(pathOf(item))) kept.push(item);
      if (isTimeToPace(index)) await pace();
    }
    return kept;
  }

  #test(path: string): boolean {
    return this.#expression.test(path.normalize()) !== this.#isNegated;
  }
}

const endingOf = (glob: string): string => /[\w.-]{0,16}$/.exec(glob)?.[0] ?? "";

/** Web frameworks name files like `[id].tsx`, so brackets also stand for themselves. */
function readingsOf(glob: string): string[] {
  return glob.includes("[") ? [glob, glob.replace(/\\?\[/g, "\\[")] : [glob];
}

/** `@(a|b)`, `!(a)` and their like. Elsewhere `*(1).txt` means a copy's name, so that reading is kept too. */
function extendedToRegExp(globs: string[], caseInsensitive: boolean): RegExp {
  const spellings = globs.flatMap((glob) => [glob, glob.replace(/\\?([()])/g, "[$1]")]).filter(Boolean);
  return new RegExp(
    spellings.map((glob) => picomatch.makeRe(glob, { dot: true }).source).join("|"),
    caseInsensitive ? "si" : "s",
  );
}
