import { basename, dirname, isAbsolute, join, parse, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { expandHome } from "../../config/folders.js";
import { denied, PinfoldError } from "../../errors.js";
import { missing } from "../../store/errors.js";
import { checkWindowsPath, isTemporary, keyIsWithin, keyOf, plainWindowsPath } from "../../store/names.js";
import { ancestorsOf, isWithin, rebase } from "../../store/paths.js";
import type { Entry } from "../../store/store.js";
import { oneLine } from "../../text/characters.js";
import { nearNames } from "../../text/suggest.js";
import type { Call } from "../call.js";
import type { Access, Subject } from "./deny.js";
import { isHarmless, mayBeHarmless } from "./harmless.js";
import { linkedNames } from "./links.js";
import { pathFrom } from "./roots.js";

/** A path that the agent may use. */
export interface Place {
  /** The real path. */
  path: string;
  /** The absolute path as the agent spelt it, for replies. */
  shown: string;
  /** It was spelt with a slash at its end, so no file may take that name. */
  meansFolder?: boolean;
}

export interface LocateOptions {
  /** A link at the end of the path is meant itself, not what it points to. */
  keepLink?: boolean;
  /** The last name is taken as it is spelt, and not for a sibling that looks the same. It implies `keepLink`. */
  exact?: boolean;
}

const MOST_PATH_CHARS = 32_768;
const MOST_LEVELS = 256;

/**
 * Turns a path from an agent into a real one, or refuses it. The first and second paths that a call locates become its
 * audit entry's `path` and `to`.
 */
export async function locate(call: Call, given: string, access: Access, options: LocateOptions = {}): Promise<Place> {
  const { store, roots } = call.workspace;
  const field = call.record.path ? "to" : "path";
  const toReal = async (path: string): Promise<string> =>
    options.exact
      ? join(await store.files.realPath(dirname(path)), basename(path))
      : store.files.realPath(path, options);

  let shown = toAbsolute(call, given) ?? (await refuseRelative(call, given));
  // Merely to look at a path on another host would make Windows log in there.
  let path = isOnOtherHost(call, shown) ? shown : await toReal(shown);
  const root = roots.find((root) => isWithin(path, root));
  // Only a name with a space, an escape or a letter beyond ASCII has another spelling.
  if (root && /[^!-~]|\\/.test(pathFrom(root, path))) {
    const twin = options.exact
      ? join(await findTwin(call, root, dirname(path)), basename(path))
      : await findTwin(call, root, path);
    if (twin !== path) {
      shown = twin;
      path = await toReal(twin);
    }
  }
  call.record[field] ??= path;
  call.named.push(shown, path);

  const place = { path, shown, meansFolder: given.endsWith("/") || given.endsWith(sep) };
  await authorize(call, place, access, options);
  if (access === "write") await refuseTemporaryName(call, place, options);
  return place;
}

async function authorize(call: Call, { path, shown }: Place, access: Access, options: LocateOptions): Promise<void> {
  const [{ policy }, { files }] = [call.caller, call.workspace.store];
  const isInside = call.workspace.roots.some((root) => isWithin(path, root));
  const names = shown === path || !isInside ? [] : await otherNames(call, shown, path);
  const objection = (subject: Subject): string | undefined =>
    [
      policy.objection(path, access, subject),
      ...names.map((name) => policy.objectionToName(name, access, subject)),
    ].find(Boolean);

  // What is there is looked up only if the answer depends on it.
  const [asFile, asFolder] = [objection("file"), objection("folder")];
  if (!asFile && !asFolder) return;
  const isFolder =
    asFile !== asFolder && (await files.stat(await files.realPath(path)).catch(() => undefined))?.kind === "folder";
  const reason = isFolder ? asFolder : asFile;
  if (!reason) return;
  const mayPass = access === "read" && !options.keepLink && mayBeHarmless(path) && !objection("harmless");
  if (!mayPass || !(await isHarmless(path, () => files.open(path)))) throw denied(`${shown} ${reason}`);
}

/** The names, other than its real one, that a path has on the way through its links. */
async function otherNames({ workspace }: Call, shown: string, path: string): Promise<string[]> {
  const root = workspace.denyRules.find(({ root }) => isWithin(shown, root.given))?.root;
  const name = root ? rebase(shown, root.given, root.path) : shown;
  return name === path ? [] : linkedNames(workspace.store.files, name);
}

/** No listing would show such a file, and no quota count it. One that is already there may be moved or deleted. */
async function refuseTemporaryName(call: Call, { path }: Place, { keepLink }: LocateOptions): Promise<void> {
  if (!path.split(sep).some(isTemporary) || (keepLink && (await call.workspace.store.files.stat(path)))) return;
  throw new PinfoldError("invalid", `${path} has a name that Pinfold keeps for its temporary files. Use another name.`);
}

function isOnOtherHost({ workspace }: Call, path: string): boolean {
  if (!path.startsWith("\\\\")) return false;
  const isOnShare = (root: string): boolean =>
    keyIsWithin(keyOf(path, true), keyOf(parse(root).root, true).replace(/\/$/, ""));
  return !workspace.denyRules.some(({ root }) => isOnShare(root.path) || isOnShare(root.given));
}

export function refuseFolderName({ shown, meansFolder }: Place): void {
  if (!meansFolder) return;
  throw new PinfoldError("invalid", `${shown}${sep} ends in a slash, so it names a directory. Add the file's name.`);
}

/** For a call that is refused anyway, so that its audit entry says which file was wanted. */
export async function recordWanted(call: Call, given: unknown): Promise<void> {
  if (typeof given === "string") await locate(call, given, "read").catch(() => {});
}

function toAbsolute(call: Call, given: string): string | undefined {
  if (typeof given !== "string" || given === "") throw new PinfoldError("invalid", "The path is empty. Name a path.");
  if (given.includes("\0") || given.length > MOST_PATH_CHARS) {
    throw new PinfoldError("invalid", "The path holds a NUL character or is far too long. Name a real path.");
  }
  const isWindows = process.platform === "win32";
  const plain = /^file:\//i.test(given) ? pathOfUrl(given) : given;
  const expanded = expandHome(isWindows ? plainWindowsPath(plain) : plain);
  const absolute = resolve(call.workspace.roots[0] ?? "/", expanded);
  if (absolute.length > MOST_LEVELS * 2 && absolute.split(sep).length > MOST_LEVELS) {
    throw new PinfoldError("invalid", `The path is too deep: it has over ${MOST_LEVELS} levels. Use a shorter one.`);
  }
  if (isWindows) checkWindowsPath(absolute);
  return isAbsolute(expanded) || !call.purpose.absolutePaths ? absolute : undefined;
}

function pathOfUrl(url: string): string {
  try {
    // Models seldom escape these signs, and a file has no query or fragment.
    const path = fileURLToPath(url.replace(/[#?]|%(?![\da-f]{2})/gi, encodeURIComponent));
    if (!path.includes("\0")) return path;
  } catch {}
  throw new PinfoldError("invalid", `${url} is not the URL of a file on this machine. Give its plain path.`);
}

/** A path as it is named and where it leads, whatever the rules say of it. */
export async function spellingsOf(call: Call, given: string): Promise<string[]> {
  const named = toAbsolute(call, given);
  if (!named || isOnOtherHost(call, named)) return named ? [named] : [];
  return [named, await call.workspace.store.files.realPath(named).catch(() => named)];
}

/** What was probably meant is the path in the first root where the agent would find it. */
async function refuseRelative(call: Call, given: string): Promise<never> {
  const { store, roots } = call.workspace;
  const isThere = async (path: string): Promise<unknown> => {
    const real = await store.files.realPath(path);
    return call.caller.policy.shows(real, "file") && store.files.stat(real);
  };
  const candidates = roots.map((root) => resolve(root, given));
  const found = await Promise.all(candidates.map((path) => isThere(path).catch(() => false)));
  const meant = candidates.find((_, i) => found[i]) ?? resolve(roots[0] ?? "/", given);
  call.record.path ??= meant;
  throw new PinfoldError("invalid", `The path must be absolute, and "${given}" is not. Did you mean ${meant}?`);
}

const fold = (name: string): string =>
  oneLine(name)
    .normalize()
    .replace(/\p{Zs}/gu, " ");

/** `path`, with each name that is not there replaced by the one sibling that looks the same. */
async function findTwin(call: Call, root: string, path: string): Promise<string> {
  if (path === root || (await call.workspace.store.files.stat(path).catch(() => true))) return path;
  const folder = await findTwin(call, root, dirname(path));
  const names = (await visibleEntries(call, folder).catch(() => [])).map((entry) => entry.name);
  const [twin, ...others] = names.filter((name) => fold(name) === fold(basename(path)));
  return join(folder, twin && others.length === 0 ? twin : basename(path));
}

/** The entries of a real folder that the agent may see, in no particular order. */
export async function visibleEntries(call: Call, folder: string): Promise<Entry[]> {
  const entries = await call.workspace.store.files.list(folder);
  return shownAmong(
    call,
    entries.map((entry) => ({ ...entry, path: join(folder, entry.name) })),
  );
}

/** Those of some entries, with their real paths, that the agent may see. */
export async function shownAmong<Found extends Entry & { path: string }>(
  call: Call,
  entries: Found[],
): Promise<Found[]> {
  const [{ policy }, { files }] = [call.caller, call.workspace.store];
  const shown: Found[] = [];
  for (const entry of entries) {
    const { path, kind } = entry;
    if (policy.shows(path, kind)) shown.push(entry);
    else if (kind === "file" && mayBeHarmless(path) && !policy.objection(path, "read", "harmless")) {
      if (await isHarmless(path, () => files.open(path))) shown.push(entry);
    }
  }
  return shown;
}

/** The error for a place where nothing is, with the near names of the first part that is missing. */
export async function notFound(call: Call, place: Place, kind?: "File" | "Directory" | "Path"): Promise<PinfoldError> {
  let absent = place.path;
  let advice = "Check the path, or list its folder.";
  for (const folder of ancestorsOf(place.path)) {
    const entries = await visibleEntries(call, folder).catch(() => undefined);
    if (entries) {
      const names = entries.map((entry) => entry.name).filter((name) => name !== basename(absent));
      const near = nearNames(basename(absent), names).map((name) => join(folder, name, pathFrom(absent, place.path)));
      if (near.length > 0) advice = `Did you mean ${oneLine(near.join(" or "))}?`;
      break;
    }
    absent = folder;
  }
  if (absent.includes("*")) advice = "A path takes no wildcards. Name the folder, and give them as a glob.";
  if (absent.includes("\ufffd")) advice = "A name that is not valid UTF-8 is out of reach. Rename it by other means.";
  return new PinfoldError("not_found", `${missing(place.shown, kind).message}\n${advice}`);
}

/** A real path as the tools with relative paths give it: from the first root, or whole if it is in another. */
export function toRelative(call: Call, path: string): string {
  const [root] = call.workspace.roots;
  return root && isWithin(path, root) ? pathFrom(root, path) || "." : path;
}
