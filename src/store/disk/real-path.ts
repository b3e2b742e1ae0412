import fs from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";

/** As many links as Linux follows. */
const MAX_LINKS = 40;

/** Where `path` leads, or would lead once created. A loop of links ends at one of them. */
export function realPath(path: string, budget = { links: MAX_LINKS }): string {
  try {
    return fs.realpathSync.native(path);
  } catch {
    if (dirname(path) === path) return path;
  }
  const folder = realPath(dirname(path), budget);
  const entry = join(folder, basename(path));
  const target = linkTarget(entry);
  if (target === undefined || budget.links-- <= 0) return entry;
  // Not join(): a ".." in the target must apply after the links before it.
  return realPath(isAbsolute(target) ? target : folder + sep + target, budget);
}

function linkTarget(path: string): string | undefined {
  try {
    return fs.readlinkSync(path);
  } catch {
    return undefined;
  }
}

/** Asks the file system for an existing name in the other letter case. */
export function foldsCase(folder: string): boolean {
  const flip = (name: string): string => (name === name.toLowerCase() ? name.toUpperCase() : name.toLowerCase());
  try {
    const child = fs.readdirSync(folder).find((name) => /^[ -~]+$/.test(name) && flip(name) !== name);
    const probe = child ? join(folder, child) : folder;
    const flipped = join(dirname(probe), flip(basename(probe)));
    if (flipped !== probe) return fs.lstatSync(flipped, { throwIfNoEntry: false })?.ino === fs.lstatSync(probe).ino;
  } catch {
    // An unreadable folder gets the system's usual rule.
  }
  return process.platform !== "linux";
}
