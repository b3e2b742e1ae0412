import type { Stat } from "../store.js";
import { loadEntry, statEntry, toStat } from "./entries.js";
import type { PostgresSql } from "./sql.js";

type Loading = ReturnType<typeof loadEntry>;

/**
 * Finds entries by path. A change looks at the entry that it has locked five times or more, and nobody else can alter
 * it meanwhile. So that one is fetched once, beside the change's first query, and kept until the change writes a file.
 */
export class Lookup {
  readonly #sql: PostgresSql;
  #held: { path: string; entry: Loading } | undefined;

  constructor(sql: PostgresSql, locked?: string) {
    this.#sql = sql;
    if (locked === undefined) return;
    this.#held = { path: locked, entry: loadEntry(sql, locked) };
    // Its failure fails the transaction, whether or not anyone asks.
    this.#held.entry.catch(() => {});
  }

  load(path: string): Loading {
    return this.#heldAt(path) ?? loadEntry(this.#sql, path);
  }

  stat(path: string): Promise<Stat | undefined> {
    return this.#heldAt(path)?.then((row) => row && toStat(row)) ?? statEntry(this.#sql, path);
  }

  forget(): void {
    this.#held = undefined;
  }

  #heldAt(path: string): Loading | undefined {
    return this.#held?.path === path && this.#sql.isInTransaction ? this.#held.entry : undefined;
  }
}
