import { createCipheriv, createDecipheriv, createHmac, hkdfSync } from "node:crypto";
import type { Veil } from "../store.js";

export const KEY_BYTES = 32;
export const WRAPPED_BYTES = KEY_BYTES + 8;

/** AES key wrap (RFC 3394) needs no nonce, and fails to unwrap with the wrong key. */
const WRAP = "id-aes256-wrap";
const WRAP_IV = Buffer.alloc(8, 0xa6);

const NONCE_BYTES = 12;
const TAG_BYTES = 16;
/** What is sealed is padded to a multiple of this, since the size of a compressed chunk says much about it. */
const PADDING = 256;

/** A master key does nothing itself. A key for each purpose is derived from it. */
interface MasterKey {
  files: Buffer;
  hashes: Buffer;
  records: Buffer;
  nonces: Buffer;
  cuts: Buffer;
}

export interface FileKey {
  key: Buffer;
  /** Whether the key that wraps it is the one that new files get. */
  current: boolean;
}

export class Keyring implements Veil {
  readonly #current: MasterKey | undefined;
  readonly #all: MasterKey[];
  readonly #given: readonly Buffer[];

  /** Without a `current` key it only opens, and what is written is plain. */
  constructor(current: Buffer | undefined, old: readonly Buffer[]) {
    this.#given = current ? [current, ...old] : old;
    this.#all = this.#given.map(derive);
    this.#current = current && this.#all[0];
  }

  onlyOpening(): Keyring {
    return new Keyring(undefined, this.#given);
  }

  get encrypts(): boolean {
    return this.#current !== undefined;
  }

  /** Whether these bytes hold one of the keys, raw or written out. */
  isIn(bytes: Buffer): boolean {
    const spellings = (key: Buffer): string[] => [
      key.toString("base64").slice(0, -1),
      key.toString("base64url"),
      key.toString("hex"),
    ];
    return this.#given.flatMap((key) => [key, ...spellings(key)]).some((key) => bytes.includes(key));
  }

  get seed(): string {
    return this.#current?.cuts.toString("hex") ?? "";
  }

  wrapFileKey(key: Buffer): Buffer | undefined {
    return this.#current && wrap(this.#current.files, key);
  }

  unwrapFileKey(wrapped: Buffer): FileKey | undefined {
    for (const master of this.#all) {
      const key = unwrap(master.files, wrapped);
      if (key) return { key, current: master === this.#current };
    }
    return undefined;
  }

  hide(hash: string): string {
    return hideWith(this.#current, hash);
  }

  reveal(stored: string): string {
    if (stored.length !== 2 * WRAPPED_BYTES) return stored;
    for (const { hashes } of this.#all) {
      const hash = unwrap(hashes, Buffer.from(stored, "hex"));
      if (hash) return hash.toString("hex");
    }
    return stored;
  }

  aliases(hash: string): Set<string> {
    return new Set([this.#current, ...this.#all, undefined].map((master) => hideWith(master, hash)));
  }

  /** The nonce comes from the bytes, so what is already under the current key seals to itself. */
  seal(bytes: Buffer): Buffer | undefined {
    if (!this.#current) return undefined;
    const nonce = createHmac("sha256", this.#current.nonces).update(bytes).digest().subarray(0, NONCE_BYTES);
    const cipher = createCipheriv("aes-256-gcm", this.#current.records, nonce);
    const length = PADDING - (bytes.length % PADDING);
    const padding = Buffer.alloc(length, length - 1);
    return Buffer.concat([nonce, cipher.update(bytes), cipher.update(padding), cipher.final(), cipher.getAuthTag()]);
  }

  unseal(sealed: Buffer): Buffer | undefined {
    for (const { records } of this.#all) {
      const padded = decrypt(records, sealed);
      if (padded) return padded.subarray(0, -1 - (padded.at(-1) ?? 0));
    }
    return undefined;
  }
}

function derive(master: Buffer): MasterKey {
  const keyFor = (purpose: string): Buffer => Buffer.from(hkdfSync("sha256", master, "", purpose, KEY_BYTES));
  return {
    files: keyFor("pinfold file keys"),
    hashes: keyFor("pinfold hashes"),
    records: keyFor("pinfold records"),
    nonces: keyFor("pinfold nonces"),
    cuts: keyFor("pinfold cuts"),
  };
}

function decrypt(key: Buffer, sealed: Buffer): Buffer | undefined {
  try {
    const decipher = createDecipheriv("aes-256-gcm", key, sealed.subarray(0, NONCE_BYTES), {
      authTagLength: TAG_BYTES,
    });
    decipher.setAuthTag(sealed.subarray(-TAG_BYTES));
    return Buffer.concat([decipher.update(sealed.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]);
  } catch {
    return undefined;
  }
}

function hideWith(master: MasterKey | undefined, hash: string): string {
  return master && /^[0-9a-f]{64}$/.test(hash) ? wrap(master.hashes, Buffer.from(hash, "hex")).toString("hex") : hash;
}

function wrap(key: Buffer, secret: Buffer): Buffer {
  const cipher = createCipheriv(WRAP, key, WRAP_IV);
  return Buffer.concat([cipher.update(secret), cipher.final()]);
}

function unwrap(key: Buffer, wrapped: Buffer): Buffer | undefined {
  try {
    const decipher = createDecipheriv(WRAP, key, WRAP_IV);
    return Buffer.concat([decipher.update(wrapped), decipher.final()]);
  } catch {
    return undefined;
  }
}
