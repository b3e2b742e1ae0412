import { basename, dirname } from "node:path";
import { noteLitter } from "../../../store/archive/collect.js";
import { isWithin } from "../../../store/paths.js";
import {
  checkKey,
  dropFolder,
  FROZEN,
  type Known,
  loadEntries,
  loadFingerprints,
  saveEntries,
  saveFingerprints,
} from "../../../store/records/recording/baseline.js";
import type { Sql } from "../../../store/store.js";

/** The baseline under one folder, read as far as it is needed. Edits stay in memory until they are saved together. */
export class Baseline {
  /** A content has left it that no change keeps. */
  hasLitter = false;
  readonly #sql: Sql;
  readonly #fingerprints: Map<string, string>;
  readonly #entries = new Map<string, Map<string, Known>>();
  /** The folders that have to be saved, with the names that were set in each. */
  readonly #edited = new Map<string, Set<string>>();
  readonly #forgotten: string[] = [];

  constructor(sql: Sql, fingerprints = new Map<string, string>()) {
    this.#sql = sql;
    this.#fingerprints = fingerprints;
  }

  static async under(sql: Sql, top: string): Promise<Baseline> {
    await checkKey(sql, top);
    return new Baseline(sql, await loadFingerprints(sql, top));
  }

  get isEdited(): boolean {
    return this.#edited.size > 0;
  }

  /** Whether every entry of the folder is known, so that any other is new. */
  knows(folder: string): boolean {
    return this.#fingerprints.has(folder) && !this.isFrozen(folder);
  }

  isFrozen(folder: string): boolean {
    return this.#fingerprints.get(folder) === FROZEN;
  }

  fingerprint(folder: string): string | undefined {
    return this.#fingerprints.get(folder);
  }

  /** Makes a folder known. Without a fingerprint, the next look compares it entry by entry. */
  settle(folder: string, fingerprint = ""): void {
    if (!this.knows(folder)) this.#entries.set(folder, new Map());
    if (this.#fingerprints.get(folder) !== fingerprint) this.#editsIn(folder);
    this.#fingerprints.set(folder, fingerprint);
  }

  async entries(folder: string): Promise<ReadonlyMap<string, Known>> {
    return this.knows(folder) ? this.#load(folder) : new Map();
  }

  /** The entries of a frozen folder too. */
  async lastSeenIn(folder: string): Promise<ReadonlyMap<string, Known>> {
    return this.#fingerprints.has(folder) ? this.#load(folder) : new Map();
  }

  async get(path: string): Promise<Known | undefined> {
    return (await this.entries(dirname(path))).get(basename(path));
  }

  /** The path's folder is known. */
  async set(path: string, known: Known | undefined): Promise<void> {
    const [folder, name] = [dirname(path), basename(path)];
    const entries = await this.#load(folder);
    if (known) entries.set(name, known);
    else entries.delete(name);
    this.#editsIn(folder).add(name);
    this.settle(folder);
  }

  /** Forgets what is in a folder, at every depth. */
  forgetInside(top: string): void {
    if (!this.#fingerprints.has(top)) return;
    for (const folder of this.#foldersIn(top)) {
      for (const held of [this.#fingerprints, this.#entries, this.#edited]) held.delete(folder);
    }
    this.#forgotten.push(top);
  }

  /** Makes a folder unknown, at every depth, but keeps what it held. */
  freeze(top: string): void {
    for (const folder of this.#foldersIn(top)) {
      this.#fingerprints.set(folder, FROZEN);
      this.#editsIn(folder);
    }
  }

  /** Drops what was kept of a frozen folder, which this object has not read. */
  thaw(folder: string): void {
    this.#forgotten.push(folder);
    this.hasLitter = true;
  }

  /** Takes a transaction, and is the last use of this object. */
  async save(sql: Sql): Promise<void> {
    for (const folder of this.#forgotten) await dropFolder(sql, folder);
    for (const [folder, names] of this.#edited) {
      const entries = this.#entries.get(folder);
      await saveEntries(
        sql,
        Array.from(names, (name) => [folder, name, entries?.get(name)]),
      );
    }
    await saveFingerprints(
      sql,
      Array.from(this.#edited.keys(), (folder) => [folder, this.fingerprint(folder) ?? ""]),
    );
    if (this.hasLitter) await noteLitter(sql);
  }

  #foldersIn(top: string): string[] {
    return [...this.#fingerprints.keys()].filter((folder) => isWithin(folder, top));
  }

  #editsIn(folder: string): Set<string> {
    const names = this.#edited.get(folder) ?? new Set();
    this.#edited.set(folder, names);
    return names;
  }

  async #load(folder: string): Promise<Map<string, Known>> {
    const entries = this.#entries.get(folder) ?? (await loadEntries(this.#sql, folder));
    this.#entries.set(folder, entries);
    return entries;
  }
}
