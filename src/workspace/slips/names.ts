// A new file or folder whose name was probably not meant.
import { basename, dirname, join } from "node:path";
import { decodeEscapes } from "../../text/characters.js";
import { visibleEntries } from "../access/locate.js";
import type { Plan } from "../change/plan.js";

const FOR_A_SHELL: [RegExp, string][] = [
  [/\\[ ()'"&[\]!$]/, "a shell's backslash escape"],
  [/\\/, "a backslash, which separates no folders here"],
  [/^(["'`]).*\1$|^"|"$/s, "a shell's quotes"],
  [
    /^(?:~|\$\{?[A-Z_]{2,}\}?|%[A-Z_]{2,}%|\$\(.*\)|\$env:\w+|\{[\w.-]+(?:,[\w.-]+)+\}|\*(?:\.\w+)?)$/,
    "a shell's shorthand, which is not expanded",
  ],
  [/^[A-Z]:$/, "a drive's letter, which means nothing here"],
  [/\p{Cc}/u, "a control character"],
  [/^\s|\s$/, "white space at an end"],
];

/** What a model cannot see, or does not keep when it types a name again. */
function looks(name: string): string {
  return decodeEscapes(name)
    .normalize("NFKD")
    .replace(/[\p{Cf}\\]|(?<=\p{Script=Latin})\p{M}+/gu, "")
    .replace(/[‘’‚ʼ`´]/g, "'")
    .replace(/[“”„]/g, '"')
    .replace(/[\p{Pd}−]/gu, "-")
    .replace(/\s+/g, " ")
    .trim()
    .toLowerCase();
}

/** What is wrong with the names that a change brings into being on the way to `path`. `source` is what is renamed. */
export async function nameSlip(plan: Plan, path: string, source?: string): Promise<string | undefined> {
  const fresh: string[] = [];
  for (let next = path; !(await plan.draft.look(next)); next = dirname(next)) fresh.unshift(next);
  const [first] = fresh;
  if (!first) return undefined;
  const twin = (await twinsOf(plan, first, first !== path)).find((twin) => twin !== source);
  if (twin) return `${first} was created beside ${twin}, whose name looks the same. Copy a name from a listing.`;
  for (const name of fresh.map((path) => basename(path))) {
    const [, problem] = FOR_A_SHELL.find(([pattern]) => pattern.test(name)) ?? [];
    const isKept = source !== undefined && basename(source) === name;
    if (problem && !isKept) return `The new name ${JSON.stringify(name)} holds ${problem}. A path is taken as it is.`;
  }
  return undefined;
}

async function twinsOf({ call, session }: Plan, path: string, isFolder: boolean): Promise<string[]> {
  const [folder, name] = [dirname(path), basename(path)];
  if (isFolder || /[^\w.-]/.test(name)) {
    const entries = await visibleEntries(call, folder).catch(() => []);
    return entries.filter((entry) => looks(entry.name) === looks(name)).map((entry) => join(folder, entry.name));
  }
  // To list a large folder for each new file would be slow, and a plain name's twin is nearly always one of these.
  const [initial, rest] = [name.charAt(0), name.slice(1)];
  const shouted = name.replace(/^[^.]*/, (stem) => stem.toUpperCase());
  const cases = new Set([
    name,
    name.toLowerCase(),
    shouted,
    initial.toUpperCase() + rest,
    initial.toLowerCase() + rest,
  ]);
  const twins: string[] = [];
  for (const other of [...cases].slice(1).map((name) => join(folder, name))) {
    const stat = await session.files.stat(other).catch(() => undefined);
    if (stat && call.caller.policy.shows(other, stat.kind)) twins.push(other);
  }
  return twins;
}
