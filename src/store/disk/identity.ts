// Telling an entry from all others without reading it, wherever it is moved and whatever is written into it.
import fs from "node:fs";
import { dirname } from "node:path";

const OVERLAYFS = 0x794c7630;

/** Inodes are used again, so the time of birth is part of it. Nothing, if the entry is gone or has no such time. */
export function identityOf(path: string): string | undefined {
  try {
    const { ino, birthtimeNs } = fs.lstatSync(path, { bigint: true });
    return birthtimeNs ? `${ino}-${birthtimeNs}` : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Whether two identities that were seen at a path are surely of two entries. An overlay gives a new birth to what is
 * first written to, and some systems give the last change in place of the birth.
 */
export function areDistinct(path: string, first: string, second: string): boolean {
  if (first.split("-")[0] !== second.split("-")[0]) return true;
  const folder = fs.lstatSync(dirname(path), { throwIfNoEntry: false });
  return first !== second && folder?.birthtimeMs !== folder?.ctimeMs && fs.statfsSync(dirname(path)).type !== OVERLAYFS;
}
