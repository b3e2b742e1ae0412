import type { Sql } from "../store.js";
import { SMALL_BYTES } from "./boundaries.js";
import { partsOf, sizesOf } from "./rows.js";

/** Tells the room that contents take. A chunk counts once, for the first content that has it. */
export class Scale {
  readonly #sql: Sql;
  readonly #counted = new Set<string>();

  constructor(sql: Sql) {
    this.#sql = sql;
  }

  /** Takes hashes as the records have them, and gives what each adds to all that were weighed before it. */
  async weigh(contents: readonly { hash: string; size: number }[]): Promise<number[]> {
    const small = contents.filter(({ size }) => size <= SMALL_BYTES).map(({ hash }) => hash);
    const large = contents.filter(({ size }) => size > SMALL_BYTES).map(({ hash }) => hash);
    const chunks = await sizesOf(this.#sql, "archive_chunks", small);
    const lists = await sizesOf(this.#sql, "archive_lists", large);
    const weights: number[] = [];
    for (const { hash, size } of contents) {
      const list = lists.get(hash);
      if (list !== undefined) weights.push(this.#isNew(`list ${hash}`) ? list + (await this.#weighParts(hash)) : 0);
      // What format 1 kept is whole.
      else weights.push(this.#isNew(hash) ? (chunks.get(hash) ?? size) : 0);
    }
    return weights;
  }

  async #weighParts(list: string): Promise<number> {
    const names = ((await partsOf(this.#sql, list)) ?? []).map((part) => part.name).filter((name) => this.#isNew(name));
    let weight = 0;
    for (const size of (await sizesOf(this.#sql, "archive_chunks", names)).values()) weight += size;
    return weight;
  }

  #isNew(name: string): boolean {
    return this.#counted.size < this.#counted.add(name).size;
  }
}
