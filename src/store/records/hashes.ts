// Hashes are veiled only on their way into the records. So everything else compares plain ones, whichever key a
// record was written with, or none.
import type { Sql } from "../store.js";

export function storedHash({ veil }: Sql, hash: string): string {
  return veil ? veil.hide(hash) : hash;
}

/** Every property named `hash` is veiled. */
export function toJson({ veil }: Sql, record: unknown): string {
  return JSON.stringify(record, veil && ((name, value) => (name === "hash" ? veil.hide(value) : value)));
}

export function fromJson<Record>({ veil }: Sql, json: string): Record {
  return JSON.parse(json, veil && ((name, value) => (name === "hash" ? veil.reveal(value) : value)));
}
