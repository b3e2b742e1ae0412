// Disks on which a name finds its entry in any letter case. The store knows each entry by one spelling: the listed one.
import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { foldName } from "../../names.js";

/** Windows and macOS give a real path in the disk's spelling, and without short names. Linux gives it as asked. */
const SYSTEM_RESPELLS = process.platform !== "linux";
const LISTING_MS = 1000;

/** The devices of the roots that fold case on Linux, as Windows' drives do in WSL and a Mac's folders in a container. */
const foldingDevices = new Set<bigint>();
/** So that a folder is not listed anew for each of its entries. */
const listings = new Map<string, Set<string>>();
let listingsExpire = 0;

const lstat = (path: string): fs.BigIntStats | undefined => fs.lstatSync(path, { bigint: true, throwIfNoEntry: false });

/** Asks the file system for an existing name in the other letter case. */
export function foldsCase(folder: string): boolean {
  const flip = (name: string): string => (name === name.toLowerCase() ? name.toUpperCase() : name.toLowerCase());
  try {
    const names = fs.readdirSync(folder);
    const child = names.find((name) => /^[ -~]+$/.test(name) && flip(name) !== name);
    const probe = child ? join(folder, child) : folder;
    const flipped = join(dirname(probe), flip(basename(probe)));
    if (flipped === probe) return SYSTEM_RESPELLS;
    const twin = lstat(flipped);
    // Not by its inode: a file system in user space may give each spelling another.
    const listed = twin && (child ? names : fs.readdirSync(dirname(probe)));
    if (!twin || (listed?.includes(basename(flipped)) && listed.includes(basename(probe)))) return false;
    if (!SYSTEM_RESPELLS) foldingDevices.add(twin.dev);
    return true;
  } catch {
    // An unreadable folder gets the system's usual rule.
    return SYSTEM_RESPELLS;
  }
}

/** A path without links, or with one at its end, in the disk's own spelling as far as it exists. */
export function respell(path: string, endsInLink = false): string {
  if (dirname(path) === path || (foldingDevices.size === 0 && !(endsInLink && SYSTEM_RESPELLS))) return path;
  const folder = respell(dirname(path));
  try {
    const stats = lstat(path);
    return join(folder, stats && mayFold(stats) ? listedName(folder, basename(path), stats) : basename(path));
  } catch {
    return join(folder, basename(path));
  }
}

/** Whether the entry that was found at `path` has that name only in another letter case. */
export function isMiscased(path: string, stats: fs.BigIntStats): boolean {
  if (!mayFold(stats)) return false;
  const name = basename(path);
  const asksSystem = SYSTEM_RESPELLS && !stats.isSymbolicLink();
  const own = asksSystem ? basename(fs.realpathSync.native(path)) : listedName(dirname(path), name, stats);
  return foldName(own, false) !== foldName(name, false) && differInCase(own, name);
}

/** Whether a folder that was opened as `expected` may be known to the kernel as `actual`. */
export function isSpeltAlike(actual: string, expected: string): boolean {
  return foldingDevices.size > 0 && differInCase(actual, expected) && respell(actual) === expected;
}

export function differInCase(a: string, b: string): boolean {
  return a !== b && foldName(a, true) === foldName(b, true);
}

export function forgetListings(): void {
  listings.clear();
}

function mayFold(stats: fs.BigIntStats): boolean {
  return SYSTEM_RESPELLS || foldingDevices.has(stats.dev);
}

function listedName(folder: string, name: string, { ino }: fs.BigIntStats): string {
  if (performance.now() > listingsExpire) {
    forgetListings();
    listingsExpire = performance.now() + LISTING_MS;
  }
  if (name === "" || listings.get(folder)?.has(name)) return name;
  const names = fs.readdirSync(folder);
  listings.set(folder, new Set(names));
  if (names.includes(name)) return name;
  // A short name, such as SECRET~1, is told only by the entry that it finds.
  const isShortFor = (listed: string): boolean => name.includes("~") && lstat(join(folder, listed))?.ino === ino;
  return names.find((listed) => differInCase(listed, name)) ?? names.find(isShortFor) ?? name;
}
