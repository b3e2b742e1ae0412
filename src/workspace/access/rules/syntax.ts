// What the author of a deny rule or of a grant's glob meant by it.
import { homedir } from "node:os";
import { posix } from "node:path";
import { plainWindowsPath, withSlashes } from "../../../store/names.js";
import { decodeEscapes } from "../../../text/characters.js";
import { expandBraces } from "../../../text/patterns/braces.js";

export interface Rule {
  /** As it was written. */
  text: string;
  /** Without its `!`, a tool's name and the spaces around it. */
  body: string;
  /** It starts with `!`. */
  isNegated: boolean;
  /** It came as `Edit(…)` or `Write(…)`. */
  onlyWriting: boolean;
  /** Each way to read it, as it was written first. */
  readings: Reading[];
}

export interface Reading {
  /** With forward slashes. A backslash is an escape. */
  glob: string;
  /** It is plainly absolute. Any other that starts with a slash may also start at a root. */
  isAbsolute: boolean;
}

/** Claude Code's permissions. In small letters, `edit(1)` may as well be a file's name. */
const TOOL_FORM = /^(Read|Glob|Grep|LS|Edit|MultiEdit|NotebookEdit|Write|(?:read|edit|write)(?=.*[*/]))\((.+)\)$/s;
const HOME = /^(?:~|\$HOME|%USERPROFILE%|\$env:USERPROFILE)(?=\/|$)/i;

const escapeGlob = (path: string): string => path.replace(/[\\*?[\]{}()!|]/g, "\\$&");

/** An entry of several lines, as a pasted .gitignore is, holds several rules. */
export function readRules(entries: readonly string[]): Rule[] {
  return entries.flatMap((entry) => entry.split(/\r?\n/).filter((line) => line.trim() !== "")).map(readRule);
}

function readRule(text: string): Rule {
  const isNegated = text.trimStart().startsWith("!");
  const written = isNegated ? text.trimStart().slice(1) : text;
  const [, tool, inner] = TOOL_FORM.exec(written.trim()) ?? [];
  const body = (inner ?? written).trim();
  const spellings = [inner ?? written.replace(/(?<!\\) +$/, ""), body];
  return {
    text,
    body,
    isNegated,
    onlyWriting: /Edit|Write/i.test(tool ?? ""),
    readings: [...new Set(spellings.flatMap(withSeparators).flatMap(choicesOf).flatMap(withPlainBrackets))].map(
      toReading,
    ),
  };
}

/** A backslash is an escape in a .gitignore, and a separator to whoever works on Windows. After `C:` or `~` it is that. */
function withSeparators(glob: string): string[] {
  const separated = plainWindowsPath(glob).replaceAll("\\", "/");
  return absoluteOf(separated) && !absoluteOf(glob) ? [separated] : [glob, separated];
}

/** Braces are a choice, or else part of a name. */
function choicesOf(glob: string): string[] {
  try {
    return [glob, ...expandBraces(glob)];
  } catch {
    return [glob];
  }
}

/** Brackets are also part of names, like `[id].tsx` and `Program Files (x86)`. */
function withPlainBrackets(glob: string): string[] {
  return [glob, glob.replace(/\\?([[\]()])/g, "\\$1")];
}

function toReading(glob: string): Reading {
  // `~` alone may well be a file's name.
  const absolute = glob === "~" ? undefined : absoluteOf(glob);
  return { glob: tidy(absolute ?? glob), isAbsolute: absolute !== undefined };
}

function absoluteOf(glob: string): string | undefined {
  if (HOME.test(glob)) return glob.replace(HOME, () => escapeGlob(withSlashes(homedir())));
  if (/^file:\//i.test(glob))
    return plainWindowsPath(decodeEscapes(glob.replace(/^file:(?:\/\/(?:localhost)?)?/i, "")));
  if (/^[a-z]:\//i.test(glob)) return glob;
  if (!glob.startsWith("//")) return undefined;
  // Claude Code marks an absolute path by a second slash, and writes a drive as `//c/`.
  return process.platform === "win32" ? glob.replace(/^\/\/([a-z])\//i, "$1:/") : glob.slice(1);
}

/** Without `//`, `/./` and `name/..`. A leading `./` stays, since it ties a name to the root. */
function tidy(glob: string): string {
  if (glob === "") return glob;
  const start = /^\.\/|^\/(?=\/[^/])/.exec(glob)?.[0] ?? "";
  return start + posix.normalize(glob);
}

/** The path before the first name that has a wildcard, without its escapes, and the rest of the glob. */
export function splitBase(glob: string): [base: string, rest: string] {
  const [, base = "", rest = glob] = /^((?:\\.|[^\\*?[{(])*)(?:\/|$)(.*)/s.exec(glob) ?? [];
  return [base.replace(/\\(.)/gs, "$1").replace(/\/$/, ""), rest];
}

/** A folder as the start of a glob: its drive or host, which is empty on POSIX, and the rest. */
export function globParts(folder: string): [volume: string, rest: string] {
  const [, volume = "", rest = ""] = /^((?:\/\/)?[^/]*)(.*)/s.exec(escapeGlob(withSlashes(folder))) ?? [];
  return [volume, rest];
}
