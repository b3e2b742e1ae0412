import type { Bytes, Guest, Parts } from "./bridge.js";

type Algorithm = string | { name: string; hash?: Algorithm };

/** Random numbers, digests and HMAC, as the Web Crypto API has them. */
export function cryptoPart({ ask, part }: Guest): Parts["crypto"] {
  const { toBinary, toBytes } = part("text");
  const nameOf = (algorithm: Algorithm): string => (typeof algorithm === "string" ? algorithm : algorithm.name);
  const keys = new WeakMap<object, { hash: string; secret: string }>();

  const subtle = {
    digest: async (algorithm: Algorithm, data: Bytes) =>
      toBytes(ask("digest", nameOf(algorithm), toBinary(data))).buffer,

    async importKey(format: string, secret: Bytes, algorithm: Algorithm) {
      if (format !== "raw" || nameOf(algorithm).toUpperCase() !== "HMAC") {
        throw new TypeError('importKey takes only a "raw" key for "HMAC".');
      }
      const hash = nameOf(Object(algorithm).hash ?? "SHA-256");
      const key = { type: "secret", algorithm: { name: "HMAC", hash: { name: hash } } };
      keys.set(key, { hash, secret: toBinary(secret) });
      return key;
    },

    async sign(_algorithm: Algorithm, key: object, data: Bytes) {
      const known = keys.get(key);
      if (!known) throw new TypeError("sign takes a key from importKey.");
      return toBytes(ask("digest", known.hash, toBinary(data), known.secret)).buffer;
    },
  };

  function getRandomValues(array: ArrayBufferView): ArrayBufferView {
    new Uint8Array(array.buffer).set(toBytes(ask("random", array.byteLength)), array.byteOffset);
    return array;
  }

  return { crypto: { subtle, getRandomValues, randomUUID: () => ask("uuid") } };
}
