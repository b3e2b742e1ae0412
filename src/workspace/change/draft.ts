import { basename, dirname, join } from "node:path";
import { PinfoldError } from "../../errors.js";
import { ancestorsOf, isWithin, prefixOf } from "../../store/paths.js";
import type { Session } from "../../store/store.js";
import { pace } from "../../threads/pace.js";
import { type Item, storedItem } from "./item.js";

interface Slot {
  /** The path in the store from which this slot, and those under it, are filled. */
  origin: string | undefined;
  item?: Promise<Item | undefined>;
  children: Map<string, Slot>;
}

/** The files as they will be once some steps are taken. Whatever no step has touched is looked up in the store. */
export class Draft {
  readonly session: Session;
  readonly #tops = new Map<string, Slot>();
  /** Spares the way down from the top. It is forgotten when a folder in it is replaced. */
  readonly #folders = new Map<string, Slot>();
  /** The folders that `blockAbove` has found a clear way into. They are forgotten with those. */
  readonly #reached = new Set<string>();
  /** What puts back each slot that was replaced, while that may be wanted. */
  #restorers: (() => void)[] | undefined;

  constructor(session: Session) {
    this.session = session;
  }

  look(path: string): Promise<Item | undefined> {
    const slot = this.#slot(path);
    slot.item ??= slot.origin === undefined ? Promise.resolve(undefined) : storedItem(this.session, slot.origin);
    return slot.item;
  }

  /** The link or file that stands in place of a folder on the way to a path, from one of the roots on. */
  async blockAbove(path: string, roots: readonly string[]): Promise<string | undefined> {
    if (this.#reached.has(dirname(path))) return undefined;
    for (const folder of ancestorsOf(path).reverse()) {
      if (!roots.some((root) => isWithin(folder, root))) continue;
      const kind = (await this.look(folder))?.kind;
      if (kind !== "folder") return kind && folder;
    }
    // Only a folder that is among `#folders` is noticed when it is replaced.
    this.#folderSlot(dirname(path));
    this.#reached.add(dirname(path));
    return undefined;
  }

  set(path: string, item: Item | undefined): void {
    this.#place(path, { origin: undefined, item: Promise.resolve(item), children: new Map() });
  }

  /** As `set`, but what is in the folder stays. */
  update(path: string, folder: Item): void {
    this.#place(path, { ...this.#slot(path), item: Promise.resolve(folder) });
  }

  move(from: string, to: string): void {
    this.#place(to, this.#slot(from));
    this.set(from, undefined);
  }

  /** If `work` fails, the draft is as it was before. */
  async allOrNone<T>(work: () => Promise<T>): Promise<T> {
    this.#restorers = [];
    try {
      return await work();
    } catch (error) {
      for (const restore of this.#restorers.reverse()) restore();
      this.#forgetFolders();
      throw error;
    } finally {
      this.#restorers = undefined;
    }
  }

  /** The names in a folder, sorted. */
  async list(folder: string): Promise<string[]> {
    const { origin, children } = this.#slot(folder);
    const stored = origin === undefined ? [] : await this.session.files.list(origin);
    const names = new Set(stored.map((entry) => entry.name));
    for (const [name, child] of children) {
      if (child.item && (await child.item)) names.add(name);
      else if (child.item && child.origin === undefined) names.delete(name);
    }
    return [...names].sort();
  }

  /** `path` and all that is in it, each folder before its entries. */
  async *tree(path: string, signal?: AbortSignal): AsyncGenerator<[path: string, item: Item]> {
    const pending = [path];
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      await pace(signal);
      const item = await this.look(next);
      if (!item) {
        const message = `${next} has just gone, or its name is not valid UTF-8. Try again, or rename it by other means.`;
        throw new PinfoldError("conflict", message, { transient: true });
      }
      yield [next, item];
      if (item.kind === "folder") for (const name of (await this.list(next)).reverse()) pending.push(join(next, name));
    }
  }

  #slot(path: string): Slot {
    const folder = dirname(path);
    return folder === path ? this.#folderSlot(path) : childOf(this.#folderSlot(folder), basename(path));
  }

  #folderSlot(folder: string): Slot {
    const known = this.#folders.get(folder);
    if (known) return known;
    const [top = folder, ...below] = [folder, ...ancestorsOf(folder)].reverse();
    let slot = this.#tops.get(top) ?? { origin: top, children: new Map() };
    this.#tops.set(top, slot);
    for (const path of below) {
      slot = childOf(slot, basename(path));
      this.#folders.set(path, slot);
    }
    return slot;
  }

  #place(path: string, slot: Slot): void {
    const [{ children }, name, previous] = [this.#folderSlot(dirname(path)), basename(path), this.#slot(path)];
    this.#restorers?.push(() => children.set(name, previous));
    children.set(name, slot);
    if (this.#folders.has(path)) this.#forgetFolders();
  }

  #forgetFolders(): void {
    this.#folders.clear();
    this.#reached.clear();
  }
}

function childOf({ origin, children }: Slot, name: string): Slot {
  const slot = children.get(name) ?? { origin: origin && prefixOf(origin) + name, children: new Map() };
  children.set(name, slot);
  return slot;
}
