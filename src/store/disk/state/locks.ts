import fs from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { lockTimedOut } from "../../errors.js";
import { lockKeys } from "../../lock-keys.js";
import type { LockWait } from "../../store.js";
import { addon } from "../addon.js";
import { errnoOf, explain, isAbsence, stateRemoved } from "../errno.js";

/** Without byte ranges each key needs a file, so there are few keys, and unrelated paths sometimes wait. */
const SLOTS_WITHOUT_RANGES = 256;

/**
 * Takes locks that the kernel holds, so that they end with their process, and returns what releases them. A key is one
 * byte of a shared file. macOS locks only whole files, so there a key is a file.
 */
export async function takeLocks(
  folder: string,
  names: readonly string[],
  { timeoutMs, signal }: LockWait,
  ranges = process.platform !== "darwin",
): Promise<() => void> {
  const started = performance.now();
  const descriptors = new Map<string, number>();

  async function take(byte: number, shared: boolean): Promise<[descriptor: number, offset: number, length: number]> {
    const name = ranges ? "all" : String(byte);
    const descriptor = descriptors.get(name) ?? fs.openSync(join(folder, name), "a+", 0o600);
    descriptors.set(name, descriptor);
    const [offset, length] = ranges ? [byte, 1] : [0, 0];
    // The kernel's own wait would tie up a thread and could not be cancelled.
    while (!tryLock(descriptor, offset, length, shared)) {
      const waited = performance.now() - started;
      if (waited >= timeoutMs) throw lockTimedOut(names, timeoutMs);
      await sleep(1 + Math.min(waited / 50, 20), undefined, { signal });
    }
    return [descriptor, offset, length];
  }

  const release = (): void => {
    for (const descriptor of descriptors.values()) fs.closeSync(descriptor);
  };

  try {
    for (const { key, shared } of lockKeys(names, ranges ? undefined : SLOTS_WITHOUT_RANGES)) {
      // A waiter holds the gate, so a busy process cannot release a lock and take it straight back.
      const gate = await take(2 * key, shared);
      await take(2 * key + 1, shared);
      addon().unlock(...gate);
    }
    return release;
  } catch (error) {
    release();
    throw isAbsence(error) ? stateRemoved(dirname(folder), error) : explain(error, folder);
  }
}

function tryLock(descriptor: number, offset: number, length: number, shared: boolean): boolean {
  try {
    addon().tryLock(descriptor, offset, length, !shared);
    return true;
  } catch (error) {
    if (errnoOf(error) === "EAGAIN") return false;
    throw error;
  }
}
