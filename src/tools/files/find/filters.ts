// Which files Glob and Grep cover, from globs and types as ripgrep takes them.
import { withSlashes } from "../../../store/names.js";
import { isWithin } from "../../../store/paths.js";
import { expandBraces } from "../../../text/patterns/braces.js";
import type { Place } from "../../../workspace/access/locate.js";
import { pathFrom } from "../../../workspace/access/roots.js";
import type { Call } from "../../../workspace/call.js";
import type { FindOptions } from "../../../workspace/find/entries.js";
import { Glob, type GlobOptions } from "../../../workspace/find/glob.js";
import { globsOfType } from "./file-types.js";
import { listed, listedToLeaveOut } from "./glob-lists.js";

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
export function globFilters(call: Call, folder: Place, glob: string, choice: Choice & GlobOptions): FindOptions {
  const given = listed(glob);
  const wanted = given.filter((text) => !isNegated(text));
  const others = leavingOut(call, [folder], given.length > 1 ? given.filter(isNegated) : [], choice);
  return {
    ...others,
    glob: new Glob(given.length > 1 ? (wanted.length > 0 ? wanted : "**") : (given[0] ?? glob), call.signal, choice),
  };
}

function leavingOut(
  call: Call,
  places: Place[],
  negated: string[],
  { exclude, type, includeIgnored }: Choice,
): FindOptions {
  const texts = [...negated, ...listedToLeaveOut(exclude ?? "")].map((text) => text.replace(/^!|\/$/g, ""));
  const unwanted = atAnyDepth(call, places, texts);
  const types = type?.match(/[^\s,;|"[\]]+/g) ?? undefined;
  return {
    skip: includeIgnored ? "git" : "ignored",
    exclude: unwanted && [unwanted],
    names: types && new Glob(types.flatMap(globsOfType), call.signal),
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
  return (glob.startsWith("{") ? expandBraces(glob) : [glob]).flatMap((choice) =>
    [...new Set(["", ...starts])]
      .filter((start) => choice.startsWith(`${start}/`))
      .map((start) => `.${choice.slice(start.length)}`),
  );
}
