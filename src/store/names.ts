// The one form in which paths are compared, and the spellings that a system reads in a way of its own.
import { sep } from "node:path";
import { PinfoldError } from "../errors.js";

const BEYOND_ASCII = /[^\0-\x7f]/;
/** Marks of no width, which HFS+ passes over in a name. */
const IGNORABLE = /[\u200c-\u200f\u202a-\u202e\u206a-\u206f\ufeff]/g;

/** The same text for all names that a file system may take for one. */
export function foldName(name: string, foldsCase: boolean): string {
  if (!BEYOND_ASCII.test(name)) return foldsCase ? name.toLowerCase() : name;
  if (!foldsCase) return name.normalize();
  // By way of the capitals, since APFS takes "ß" for "ss" and "ſ" for "s".
  const lowered = name.replace(IGNORABLE, "").normalize("NFD").toLowerCase().toUpperCase().toLowerCase();
  return lowered.replaceAll("ς", "σ").normalize();
}

/** The canonical form of a path, in which rules see it: with forward slashes, in one Unicode form and one letter case. */
export function keyOf(path: string, foldsCase: boolean): string {
  return foldName(withSlashes(path), foldsCase);
}

/** Whether the key is that of `folder` or of something in it. */
export function keyIsWithin(key: string, folder: string): boolean {
  return key.startsWith(folder) && (key === folder || key[folder.length] === "/" || folder.endsWith("/"));
}

export function withSlashes(path: string): string {
  return sep === "/" ? path : path.replaceAll(sep, "/");
}

export function temporaryName(changeId: string, kind: "tmp" | "torn" = "tmp"): string {
  return `.pinfold-${changeId}.${kind}`;
}

/** Whether the name is one of those that the disk store gives a file or a folder while it writes it. */
export function isTemporary(name: string): boolean {
  return name.startsWith(".pinfold-") && /^\.pinfold-c[0-9a-f]{11}\.(tmp|torn)$/.test(name);
}

/** `\\?\C:\a` and `/C:/a` as `C:\a`, and `\\?\UNC\host\share` as `\\host\share`. */
export function plainWindowsPath(path: string): string {
  return path
    .replace(/^[\\/]{2}[?.][\\/]UNC[\\/]/i, "\\\\")
    .replace(/^(?:[\\/]{2}[?.])?[\\/](?=[a-z]:(?:[\\/]|$))/i, "");
}

const WINDOWS_FAULTS: [name: RegExp, fault: string][] = [
  [/:/, "has a colon, by which Windows names a stream inside a file"],
  [/[<>"|?*]|[^ -\u{10ffff}]/u, "has a character that Windows does not allow"],
  [/[. ]$/, "ends in a dot or a space, which Windows drops"],
  [/^(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[1-9¹²³]) *(?:\.|$)/i, "is reserved for a device on Windows"],
];

/** Refuses an absolute path that Windows would take for another file, or that its other programs could not open. */
export function checkWindowsPath(path: string): void {
  for (const name of path.replace(/^[a-z]:/i, "").split("\\")) {
    const fault = WINDOWS_FAULTS.find(([faulty]) => faulty.test(name))?.[1];
    if (fault) throw new PinfoldError("invalid", `The name ${JSON.stringify(name)} ${fault}. Use another name.`);
  }
}
