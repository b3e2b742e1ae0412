// What an entry has besides its content. None of it may come to let more people in than it did.
import fs from "node:fs";
import type { Attributes } from "../store.js";
import { addon } from "./addon.js";
import { errnoOf } from "./errno.js";

/** By name, in base64. On Linux the access control lists are among them. */
export type Extended = Record<string, string>;

const ACCESS_LIST = "system.posix_acl_access";
const LISTS = [ACCESS_LIST, "system.posix_acl_default"];
/** These vouch for one content, or give it powers, and the kernel itself drops them when a file is written. */
const OF_THE_CONTENT = /^(?:security\.(?:capability|ima|evm)|com\.apple\.decmpfs)$/;
const NOT_ALLOWED = ["EPERM", "EACCES", "EINVAL", "ENOTSUP", "ENOSYS", "ENODATA"];
const GROUP_BITS = 0o070;

export const HAS_EXTENDED = process.platform !== "win32";

export function readExtended(descriptor: number, onlyLists = false): Extended {
  const extended: Extended = {};
  const isWanted = (name: string): boolean => (onlyLists ? LISTS.includes(name) : !OF_THE_CONTENT.test(name));
  whereAllowed(() => {
    for (const name of addon().listAttrsSync(descriptor).filter(isWanted)) {
      whereAllowed(() => {
        const value = addon().getAttrSync(descriptor, name);
        if (value) extended[name] = Buffer.from(value).toString("base64");
      });
    }
  });
  return extended;
}

/** `kept` are the extended attributes of the file that this one replaces. */
export function setAttributes(descriptor: number, { mode, owner, modified, lists }: Attributes, kept?: Extended): void {
  // The owner comes first, because changing it clears the set-id bits. A user who may not give a file away may
  // still be allowed to keep its group.
  const hasGroup =
    !owner ||
    whereAllowed(() => fs.fchownSync(descriptor, ...owner)) ||
    whereAllowed(() => fs.fchownSync(descriptor, -1, owner[1]));
  // An entry that stands for an earlier one must not gain the list that its folder gives to new ones.
  if (HAS_EXTENDED && (owner || kept)) {
    for (const name of Object.keys(readExtended(descriptor, true))) {
      whereAllowed(() => addon().removeAttrSync(descriptor, name));
    }
  }
  const hasList = !HAS_EXTENDED || writeExtended(descriptor, { ...kept, ...lists });
  if (mode !== undefined) {
    // The group's bits were meant for another group, or were the list's mask. The group now gets what all others do.
    const safe = hasGroup && hasList ? mode : mode & (~GROUP_BITS | ((mode & 0o007) << 3));
    whereAllowed(() => fs.fchmodSync(descriptor, safe));
  }
  if (modified !== undefined) whereAllowed(() => fs.futimesSync(descriptor, new Date(), secondsOf(modified)));
}

/**
 * A fraction in floating point could fall just short of its millisecond, so it gets half a microsecond more. Node would
 * take a negative number for now, but not a string.
 */
function secondsOf(milliseconds: number): string {
  return String(milliseconds / 1000 + (milliseconds % 1000 === 0 ? 0 : 5e-7));
}

/** False if the access control list could not be set. It comes last, since it may take away the right to set others. */
function writeExtended(descriptor: number, { [ACCESS_LIST]: list, ...others }: Extended): boolean {
  const write = (name: string, base64: string): boolean => {
    const value = Buffer.from(base64, "base64");
    return whereAllowed(() => addon().setAttrSync(descriptor, name, value.buffer, value.byteOffset, value.length));
  };
  for (const [name, value] of Object.entries(others)) write(name, value);
  return list === undefined || write(ACCESS_LIST, list);
}

function whereAllowed(action: () => void): boolean {
  try {
    action();
    return true;
  } catch (error) {
    if (NOT_ALLOWED.includes(errnoOf(error) ?? "")) return false;
    throw error;
  }
}
