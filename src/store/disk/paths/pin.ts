import fs from "node:fs";
import { basename, dirname } from "node:path";
import { denied, type PinfoldError } from "../../../errors.js";
import { explain } from "../errno.js";
import { isSpeltAlike } from "./letter-case.js";

/** Linux's flag for a descriptor that only names a place, and so needs no read permission. */
const O_PATH = 0o10000000;
const HAS_PROC = process.platform === "linux" && fs.existsSync("/proc/self/fd");

/** A change to many files comes back to the same few folders. */
const MOST_HELD = 8;

interface Pin {
  descriptor: number;
  /** The operations that use it, and the holder. */
  users: number;
}

/**
 * Gives names for folders that no swapped link can redirect. Checking a path and then using it by name is a race, so on
 * Linux the folder is opened, the descriptor is verified, and the name goes through that descriptor. Elsewhere the real
 * path is verified first and again after opening, which narrows the race but does not close it.
 */
export class Pins {
  readonly #held: Map<string, Pin> | undefined;

  /** Under a lock no other change moves the folders, so a pin may be `held` until the event loop next turns. */
  constructor({ held = false } = {}) {
    this.#held = held ? new Map() : undefined;
  }

  async inFolder<T>(folder: string, subject: string, work: (pinned: string) => T): Promise<Awaited<T>> {
    let pin: Pin | undefined;
    try {
      if (!HAS_PROC) {
        verify(fs.realpathSync.native(folder), folder);
        return await work(folder);
      }
      pin = this.#held?.get(folder) ?? this.#pin(folder);
      pin.users++;
      return await work(`/proc/self/fd/${pin.descriptor}`);
    } catch (error) {
      throw explain(error, subject);
    } finally {
      if (pin) leave(pin);
    }
  }

  /** As `inFolder`, with a name for the entry at `path`. */
  atPath<T>(path: string, work: (pinned: string, folder: string) => T): Promise<Awaited<T>> {
    return this.inFolder(dirname(path), path, (folder) => work(`${folder}/${basename(path) || "."}`, folder));
  }

  /** Also called when a folder is moved or removed. */
  letGo(): void {
    for (const pin of this.#held?.values() ?? []) leave(pin);
    this.#held?.clear();
  }

  #pin(folder: string): Pin {
    const pin = { descriptor: fs.openSync(folder, O_PATH | fs.constants.O_DIRECTORY), users: 0 };
    try {
      verify(fs.readlinkSync(`/proc/self/fd/${pin.descriptor}`), folder);
    } catch (error) {
      fs.closeSync(pin.descriptor);
      throw error;
    }
    if (!this.#held) return pin;
    if (this.#held.size === 0) setImmediate(() => this.letGo());
    if (this.#held.size === MOST_HELD) this.letGo();
    this.#held.set(folder, pin);
    pin.users++;
    return pin;
  }
}

function leave(pin: Pin): void {
  if (--pin.users === 0) fs.closeSync(pin.descriptor);
}

/** Opens the entry itself, never what a link points to, and never waits for the other end of a pipe. */
export function openPinned(pinned: string, path: string, flags: number): number {
  const descriptor = fs.openSync(pinned, flags | fs.constants.O_NOFOLLOW | fs.constants.O_NONBLOCK);
  if (HAS_PROC) return descriptor;
  try {
    verify(dirname(fs.realpathSync.native(pinned)), dirname(path));
    if (fs.lstatSync(pinned).ino !== fs.fstatSync(descriptor).ino) throw swapped(path);
    return descriptor;
  } catch (error) {
    fs.closeSync(descriptor);
    throw error;
  }
}

/** Whether the file is a mount of its own, as a file that is bound into a container is. */
export function isMountPoint(pinned: string, folder: string): boolean {
  return HAS_PROC && mountOf(pinned) !== mountOf(`${folder}/.`);
}

function mountOf(pinned: string): string | undefined {
  const descriptor = fs.openSync(pinned, O_PATH | fs.constants.O_NOFOLLOW);
  try {
    return /^mnt_id:\s*(\d+)/m.exec(fs.readFileSync(`/proc/self/fdinfo/${descriptor}`, "utf8"))?.[1];
  } finally {
    fs.closeSync(descriptor);
  }
}

function verify(actual: string, expected: string): void {
  if (actual !== expected && !isSpeltAlike(actual, expected)) throw swapped(expected);
}

function swapped(path: string): PinfoldError {
  return denied(`${path} was moved or replaced by a link during this call.`);
}
