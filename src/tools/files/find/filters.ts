// Which files Glob and Grep cover, from globs and types as ripgrep takes them.
import * as z from "zod";
import { withSlashes } from "../../../store/names.js";
import { isWithin } from "../../../store/paths.js";
import type { Place } from "../../../workspace/access/locate.js";
import { pathFrom } from "../../../workspace/access/roots.js";
import type { Call } from "../../../workspace/call.js";
import type { FindOptions } from "../../../workspace/find/entries.js";
import { Glob, type GlobOptions } from "../../../workspace/find/glob.js";

/** Several globs may come as a list, which is kept in the string with one a line. */
export const globs = z.preprocess((value) => (Array.isArray(value) ? value.join("\n") : value), z.string());

/** ripgrep's types that are more than their own extension. A word with a dot or a capital is a whole name. */
const TYPES: Record<string, string> = {
  c: "c h",
  "cpp c++": "cpp cc cxx hpp hh hxx h inl",
  "csharp c#": "cs",
  clojure: "clj cljc cljs",
  css: "css scss",
  "docker dockerfile": "*Dockerfile*",
  elixir: "ex exs heex",
  erlang: "erl hrl",
  golang: "go",
  haskell: "hs lhs",
  html: "html htm ejs",
  "js javascript": "js jsx mjs cjs vue",
  jupyter: "ipynb",
  kotlin: "kt kts",
  make: "mk mak Makefile makefile* GNUmakefile",
  "md markdown": "md mdx markdown",
  ocaml: "ml mli",
  perl: "pl pm t",
  protobuf: "proto",
  "ps powershell": "ps1 psm1 psd1",
  "py python": "py pyi",
  r: "r *.R *.Rmd",
  ruby: "rb rake gemspec Gemfile Rakefile",
  rust: "rs",
  "sh shell bash": "sh bash zsh",
  "tf terraform": "tf tfvars",
  "ts typescript": "ts tsx mts cts",
  "txt text": "txt",
  "yaml yml": "yaml yml",
};

function globsOfType(type: string): string[] {
  const name = type.replace(/^\*?\./, "").toLowerCase();
  const members = Object.entries(TYPES).find(([names]) => names.split(" ").includes(name))?.[1] ?? name;
  return members.split(" ").map((member) => (/[*A-Z]/.test(member) ? member : `*.${member}`));
}

/** `*.ts,*.js`, `*.ts *.js` and `*.ts|*.js` are lists. Names hold those signs too, so the whole stays a choice. */
function listed(glob: string): string[] {
  if (glob.includes("\n")) return glob.split("\n").flatMap(listed);
  const whole = glob.replace(/\{[^{}]*\}/g, (braces) => braces.replace(/, +/g, ","));
  const parts = whole.match(/(?:\{[^{}]*\}|\([^()]*\)|\\.|[^\s,|])+/g) ?? [];
  const isList = parts.length > 1 && parts.every((part) => /^!|\.[\w{][\w,{}]*\*?$|\/\**$/.test(part));
  if (!isList || /\{[^}]*\{/.test(whole)) return [whole];
  return whole.includes("!") ? parts : [whole, ...parts];
}

const isNegated = (glob: string): boolean => /^!(?!\()/.test(glob);

interface Choice {
  exclude?: string | undefined;
  type?: string | undefined;
  includeIgnored?: boolean | undefined;
}

/** As in ripgrep, a glob without a slash is for names at any depth, and `!name` leaves out a whole folder. */
export function grepFilters(call: Call, places: Place[], glob: string | undefined, choice: Choice): FindOptions {
  const given = glob === undefined ? [] : listed(glob);
  const wanted = given.filter((text) => !isNegated(text)).map((text) => text.replace(/\/$/, "/**"));
  return { ...leavingOut(call, places, given.filter(isNegated), choice), glob: atAnyDepth(call, places, wanted) };
}

/** For Glob, which goes by the whole path. */
export function globFilters(call: Call, glob: string, choice: Choice & GlobOptions): FindOptions {
  const given = listed(glob);
  const wanted = given.filter((text) => !isNegated(text));
  const others = leavingOut(call, [], given.length > 1 ? given.filter(isNegated) : [], choice);
  return {
    ...others,
    glob: new Glob(given.length === 1 ? given : wanted.length > 0 ? wanted : "**", call.signal, choice),
  };
}

function leavingOut(
  call: Call,
  places: Place[],
  negated: string[],
  { exclude, type, includeIgnored }: Choice,
): FindOptions {
  const texts = [...negated, ...(exclude ? listed(exclude) : [])].map((text) => text.replace(/^!|\/$/g, ""));
  const unwanted = atAnyDepth(call, places, texts);
  return {
    skip: includeIgnored ? "git" : "ignored",
    exclude: unwanted && [unwanted],
    names: type ? new Glob(type.split(/[\s,]+/).flatMap(globsOfType), call.signal) : undefined,
  };
}

function atAnyDepth(call: Call, places: Place[], texts: string[]): Glob | undefined {
  const choices = texts.flatMap((text) => [text, ...fromFolders(call, places, text)]);
  return choices.length > 0 ? new Glob(choices, call.signal, { anyDepth: true }) : undefined;
}

/** A glob that is absolute, or starts at a root, as it reads from the folders that are searched. */
function fromFolders({ workspace }: Call, places: Place[], glob: string): string[] {
  const starts = places.flatMap(({ path, shown }) => [
    withSlashes(shown),
    ...workspace.roots.filter((root) => isWithin(path, root)).map((root) => pathFrom(root, path)),
  ]);
  return [...new Set(["", ...starts])]
    .filter((start) => glob.startsWith(`${start}/`))
    .map((start) => `.${glob.slice(start.length)}`);
}
