import fs from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { respell } from "./letter-case.js";

/** As many links as Linux follows. */
const MAX_LINKS = 40;

/** Where `path` leads, or would lead once created, spelt as the disk spells it. A loop of links ends at one of them. */
export function realPath(path: string, keepLink = false): string {
  if (!keepLink || dirname(path) === path) return respell(follow(path));
  const entry = join(follow(dirname(path)), basename(path));
  return linkTarget(entry) === undefined ? respell(follow(entry)) : respell(entry, true);
}

function follow(path: string, budget = { links: MAX_LINKS }): string {
  try {
    return fs.realpathSync.native(path);
  } catch {
    if (dirname(path) === path) return path;
  }
  const folder = follow(dirname(path), budget);
  const entry = join(folder, basename(path));
  const target = linkTarget(entry);
  if (target === undefined || budget.links-- <= 0) return entry;
  // Not join(): a ".." in the target must apply after the links before it.
  return follow(isAbsolute(target) ? target : folder + sep + target, budget);
}

function linkTarget(path: string): string | undefined {
  try {
    return fs.readlinkSync(path);
  } catch {
    return undefined;
  }
}
