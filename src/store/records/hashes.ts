// Hashes are veiled only on their way into the records. So everything else compares plain ones, whichever key a
// record was written with, or none.
import { PinfoldError } from "../../errors.js";
import type { Sql } from "../store.js";

const HASH_DIGITS = 64;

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

/** Whether a hash is still veiled, for want of the key that it was stored with. */
export function isVeiled(hash: string): boolean {
  return hash.length > HASH_DIGITS;
}

export function keyWanted({ veil }: Sql, subject: string): PinfoldError {
  const message = veil
    ? `${subject} is encrypted with another key. Add that one to encryption.oldKeys.`
    : `${subject} is encrypted, and no key is configured. Give --config with encryption.key or encryption.keyCommand.`;
  return new PinfoldError("locked", message);
}

/** A label, such as a command line, as the records have it. Its first character says whether it is sealed. */
export function storedText({ veil }: Sql, text: string): string {
  const sealed = veil?.seal(Buffer.from(text));
  return sealed ? `#${sealed.toString("base64")}` : `=${text}`;
}

/** Gives nothing without the key. */
export function plainText({ veil }: Sql, stored: string): string | undefined {
  return stored[0] === "=" ? stored.slice(1) : veil?.unseal(Buffer.from(stored.slice(1), "base64"))?.toString();
}
