import { hash } from "node:crypto";
import { isAbsolute } from "node:path";
import { ancestorsOf } from "./paths.js";

/** The lock that excludes every change in the store. */
export const EVERYTHING = "";

const KEYS_PER_LEVEL = 2 ** 40;
const LEAF_LEVEL = 4000;

export interface LockKey {
  key: number;
  shared: boolean;
}

/**
 * The locks to take, in the one order that rules out deadlock. A path is locked alone and its ancestors are shared,
 * so a change to a folder excludes changes inside it. Any other name is a leaf, which may be taken while paths are
 * held. Names that differ only in case or Unicode form share a key, since they may be one file.
 */
export function lockKeys(names: readonly string[], slots = KEYS_PER_LEVEL): LockKey[] {
  const sharing = new Map<number, boolean>();
  const add = (name: string, level: number, shared: boolean): void => {
    const slot = Number.parseInt(hash("sha1", name.normalize().toLowerCase()).slice(0, 10), 16) % slots;
    const key = level * KEYS_PER_LEVEL + slot;
    sharing.set(key, shared && (sharing.get(key) ?? true));
  };
  for (const name of names) {
    if (isAbsolute(name)) {
      const holders = [EVERYTHING, ...ancestorsOf(name).reverse()];
      for (const [level, holder] of holders.entries()) add(holder, level, true);
      add(name, holders.length, false);
    } else {
      add(name, name === EVERYTHING ? 0 : LEAF_LEVEL, false);
    }
  }
  return Array.from(sharing, ([key, shared]) => ({ key, shared })).sort((a, b) => a.key - b.key);
}
