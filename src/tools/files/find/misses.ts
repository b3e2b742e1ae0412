// Why nothing was found. Other readings of the pattern or the glob are tried, and the first that finds something is told.
import { PinfoldError } from "../../../errors.js";
import { withSlashes } from "../../../store/names.js";
import { oneLine } from "../../../text/characters.js";
import type { Hits } from "../../../text/patterns/hits.js";
import { escapeRegExp } from "../../../text/patterns/wildcards.js";
import type { Place } from "../../../workspace/access/locate.js";
import { pathFrom } from "../../../workspace/access/roots.js";
import type { Call } from "../../../workspace/call.js";
import { type FindOptions, matchingEntries, shownPath } from "../../../workspace/find/entries.js";
import { takeGaps } from "../../../workspace/find/gaps.js";
import { Glob } from "../../../workspace/find/glob.js";

export interface Wording {
  pattern: string;
  literal?: boolean | undefined;
  caseInsensitive?: boolean | undefined;
  multiline?: boolean | undefined;
}

type Scope = Pick<FindOptions, "skip" | "exclude" | "names">;

/** No other reading is started on once a call has taken this long. */
const TRYING_MS = 1500;
const SIGNS = /[$(*+?[\\^{|]/;

/** Each is another wording, and the end of a sentence that starts "There are matches". */
function* readingsOf(given: Wording, canSpanLines: boolean): Generator<[Partial<Wording>, string]> {
  const { pattern, literal, caseInsensitive, multiline } = given;
  const rewritten = function* (other: string, why: string): Generator<[Partial<Wording>, string]> {
    if (other !== pattern && other !== "") yield [{ pattern: other }, `for the pattern ${other} (${why})`];
  };
  if (literal && SIGNS.test(pattern)) yield [{ literal: false }, "without literal"];
  if (!literal) {
    const bars = pattern.replace(/\\./gs, (pair) => (pair === "\\|" ? "|" : pair));
    yield* rewritten(bars, "here \\| is a plain bar, and | means or");
    if (/\\[+?{(<>]/.test(pattern)) {
      const swap = (sign: string): string => (/[<>]/.test(sign) ? "\\b" : (sign[1] ?? `\\${sign}`));
      const basic = pattern.replace(/\\[|+?{}()<>]|[|+?{}()]|(\\.|\[[^\]]*\])/gs, (sign, other) => other ?? swap(sign));
      yield* rewritten(basic, "this is not grep's basic syntax");
    }
    yield* rewritten(pattern.replaceAll("\\\\", "\\"), "the backslashes were doubled");
    if (SIGNS.test(pattern)) yield* rewritten(escapeRegExp(pattern), "its signs need a \\ to stand for themselves");
    yield* rewritten(pattern.replace(/(?<!\[)\[:\w+:\](?!\])/g, "[$&]"), "a named set goes inside a set");
    yield* rewritten(pattern.replace(/(?<=[\p{L}\d_])(?<!\\.)\*/gu, ".*"), "it is no glob, so any text is .*");
  }
  yield* rewritten(pattern.replace(/^(["'`/])(.*)\1[a-z]{0,3}$/s, "$2"), "it needs no quotes or slashes");
  if (canSpanLines && !multiline && /\n|\\n|\\s[*+\\]|\(\?[a-z]*s[a-z]*\)/.test(pattern)) {
    yield [{ multiline: true }, "with multiline (without it, a match lies within one line)"];
  }
  const choices = pattern.split(/\r?\n| OR /).filter(Boolean);
  if (!literal) yield* rewritten(choices.join("|"), "| means or");
  if (!caseInsensitive && pattern.toLowerCase() !== pattern.toUpperCase()) {
    yield [{ caseInsensitive: true }, "in another letter case: set caseInsensitive"];
  }
}

/** Adds a notice if `search` finds something for another wording. In a slow search, the likeliest is named untried. */
export async function explainPattern(
  call: Call,
  given: Wording,
  search: (wording: Wording) => AsyncIterable<Hits>,
  canSpanLines = false,
): Promise<void> {
  if (!given.literal && /\\r(?![?*])/.test(given.pattern)) {
    call.notices.push("A line is matched without its line end, so \\r does not find CRLF.");
  }
  const finds = async (wording: Wording): Promise<boolean> => {
    for await (const { hits } of search(wording)) if (hits.length > 0) return true;
    return false;
  };
  for (const [change, how] of readingsOf(given, canSpanLines)) {
    const isTried = call.elapsedMs < TRYING_MS;
    if (isTried && !(await finds({ ...given, ...change }).catch(orNothing(call)))) continue;
    call.notices.push(`There ${isTried ? "are" : "may be"} matches ${how}.`);
    break;
  }
  takeGaps(call);
}

/** What a glob that finds nothing is often written for. */
function globsMeantBy(given: string, folders: Place[]): string[] {
  const glob = given
    .trim()
    .replace(/^(?:--include|--glob|-g|-name)[= ]/, "")
    .replace(/\\(?=[\w*])/g, "/")
    .replace(/^\.?\/|^["']|["']$/g, "");
  const deep = (rest: string): string => `**/${rest.replace(/^\*\*\//, "").replace(/^\*\*/, "*")}`;
  const isWord = !/[*?/]/.test(glob);
  const fromExpression = given
    .replace(/^\^|\$$/g, "")
    .replace(/\.[*+]/g, "*")
    .replaceAll("\\.", ".");
  // The folder that is searched may be spelt again at the start.
  const repeats = (start: string): boolean =>
    folders.some(({ shown }) => `${withSlashes(shown)}/`.endsWith(`/${start}`));
  const starts = [...glob.matchAll(/\//g)].map(({ index }) => glob.slice(0, index + 1));
  const globs = [
    glob,
    deep(glob),
    deep(glob.slice(starts.findLast(repeats)?.length)),
    deep(`${glob.replace(/\/$/, "")}/**`),
    deep(fromExpression.replace(/\(([^()]*)\)/, (_, choices) => `{${choices.replaceAll("|", ",")}}`)),
    ...(isWord ? [deep(`*.${glob.replace(/^\./, "")}`), deep(`*${glob}*`)] : []),
  ];
  return [...new Set([given, ...globs])];
}

/** Adds a notice if a glob that is like the one given matches a file. */
export async function explainGlob(call: Call, folders: Place[], given: string, scope: Scope): Promise<void> {
  const found = await firstFind(call, folders, given, scope).catch(orNothing(call));
  if (found) call.notices.push(found);
  takeGaps(call);
}

async function firstFind(
  call: Call,
  folders: Place[],
  given: string,
  { skip, exclude, names }: Scope,
): Promise<string | false> {
  const [, ...others] = globsMeantBy(given, folders);
  const tried = [
    ...others.map((text) => ({ text, caseInsensitive: false })),
    ...[given, ...others].map((text) => ({ text, caseInsensitive: true })),
  ].map((reading) => ({ ...reading, glob: new Glob(reading.text, call.signal, reading) }));
  // The likeliest reading so far that has found a file.
  let [best, sentence]: [number, string | false] = [tried.length, false];
  for (const folder of folders) {
    for await (const entries of matchingEntries(call, folder, { skip, exclude, names })) {
      const files = entries.filter(({ kind }) => kind === "file");
      for (const [rank, { text, caseInsensitive, glob }] of tried.slice(0, best).entries()) {
        const [file] = await glob.filter(files, ({ path }) => pathFrom(folder.path, path));
        if (!file) continue;
        const example = oneLine(shownPath(folder, file.path));
        best = rank;
        sentence = caseInsensitive
          ? `Letter case counts in a glob, or ${text} would find ${example}.`
          : `A glob is matched from the folder that is searched. The glob ${text} would find ${example}.`;
        break;
      }
      if (best === 0) return sentence;
      if (call.elapsedMs < TRYING_MS) continue;
      return sentence || (!given.startsWith("**") && "Start the glob with **/ to look in every folder.");
    }
  }
  return sentence;
}

/** A reading that cannot be tried finds nothing. */
const orNothing =
  ({ signal }: Call) =>
  (error: unknown): false => {
    if (signal.aborted || !(error instanceof PinfoldError)) throw error;
    return false;
  };
