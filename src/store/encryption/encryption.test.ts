import { hash, randomBytes } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { diskPlace, guardFor, newChangeId, type Place, put, read } from "../../../test/support/stores.js";
import { bytesSource, readAll } from "../../text/source.js";
import type { Store } from "../store.js";
import { BLOCK_BYTES, CAPACITY, chunksIn, OVERHEAD, positionOf } from "./chunk.js";
import { HEADER_BYTES } from "./header.js";
import { encrypted } from "./index.js";
import { keyless } from "./keyless.js";
import { Keyring } from "./keyring.js";
import { loadKeyring } from "./keys.js";
import { seal, sealAfter } from "./seal.js";
import { Sealed } from "./sealed.js";

const [key, otherKey] = [randomBytes(32), randomBytes(32)];
const keyring = new Keyring(key, []);

const sealBytes = (plain) => readAll(seal(bytesSource(plain), keyring, "it"));
const openBytes = (raw) => Sealed.open(bytesSource(raw), keyring, "it");
const unsealBytes = async (raw) => readAll(await openBytes(raw));
const appendBytes = async (raw, plain) =>
  Buffer.concat([raw, await readAll(sealAfter((await openBytes(raw)).end, bytesSource(plain), "it"))]);
const blockOf = (raw, index) => raw.subarray(positionOf(index), positionOf(index + 1));
const noncesOf = (raw) =>
  Array.from(chunksIn(raw.subarray(HEADER_BYTES), HEADER_BYTES), ({ from }) =>
    raw.toString("hex", from.position + 10, from.position + 22),
  );

describe("the format", () => {
  test("any range of any series of appends reads back", async () => {
    const nearAnEdge = fc.integer({ min: CAPACITY - 3 * OVERHEAD, max: CAPACITY + OVERHEAD });
    const sizes = fc.array(fc.oneof(fc.nat(50), nearAnEdge, fc.nat(200_000)), { minLength: 1, maxLength: 12 });
    const property = fc.asyncProperty(sizes, fc.nat(), fc.nat(300_000), async (sizes, start, length) => {
      const parts = sizes.map((size) => randomBytes(size));
      let raw = await sealBytes(parts[0]);
      for (const part of parts.slice(1)) raw = await appendBytes(raw, part);
      const plain = Buffer.concat(parts);
      const offset = start % (plain.length + 1);
      const range = await (await openBytes(raw)).read(offset, length);
      return range.equals(plain.subarray(offset, offset + length)) && (await unsealBytes(raw)).equals(plain);
    });
    await fc.assert(property, { numRuns: 150 });
  });

  test("a range is found among thousands of small appends", async () => {
    const plain = randomBytes(150_000);
    let raw = await sealBytes(Buffer.alloc(0));
    for (let at = 0; at < plain.length; at += 100) raw = await appendBytes(raw, plain.subarray(at, at + 100));
    const sealed = await openBytes(raw);
    for (let at = 0; at < plain.length; at += 997) expect(await sealed.read(at, 9)).toEqual(plain.subarray(at, at + 9));
  });

  test("every altered byte is damage", async () => {
    const raw = await appendBytes(await sealBytes(Buffer.from("one\n")), Buffer.from("two\n"));
    for (let at = 0; at < raw.length; at++) {
      const altered = Buffer.from(raw);
      altered[at] ^= 1 << (at % 8);
      await expect(unsealBytes(altered), `byte ${at}`).rejects.toThrow("damaged");
    }
  });

  test("cut, swapped, dropped, repeated and foreign chunks are damage", async () => {
    const plain = randomBytes(3 * CAPACITY + 5);
    const [raw, foreign] = [await sealBytes(plain), await sealBytes(plain)];
    const [header, [a, b, c, d]] = [raw.subarray(0, HEADER_BYTES), [0, 1, 2, 3].map((index) => blockOf(raw, index))];
    const cuts = [5, 16, HEADER_BYTES, HEADER_BYTES + 1, positionOf(1), positionOf(3), raw.length - 1];
    const forgeries = [
      ...cuts.map((length) => [raw.subarray(0, length)]),
      [header, b, a, c, d],
      [header, a, c, d],
      [header, a, b, b, c, d],
      [header, a, blockOf(foreign, 1), c, d],
      [raw, d],
      [raw, Buffer.from("plain text\n")],
    ];
    for (const parts of forgeries) await expect(unsealBytes(Buffer.concat(parts))).rejects.toThrow("damaged");
  });

  test("an append that replaces an undone one shares no nonce with it, and cannot be mixed with it", async () => {
    const base = await sealBytes(randomBytes(CAPACITY));
    const tail = randomBytes(2 * CAPACITY);
    const [first, second] = [await appendBytes(base, tail), await appendBytes(base, tail)];
    expect(new Set([...noncesOf(first), ...noncesOf(second)]).size).toBe(1 + 2 + 2);
    const mixed = Buffer.concat([first.subarray(0, positionOf(2)), blockOf(second, 2)]);
    await expect(unsealBytes(mixed)).rejects.toThrow("damaged");
  });

  test("a writer may ask again for what it could not write, or start over", async () => {
    const plain = randomBytes(200_000);
    const source = seal(bytesSource(plain), keyring, "it");
    const first = await readAll(source);
    const pieces = [];
    for (let at = 0; at < source.size; at += 30_000) pieces.push((await source.read(at, 90_000)).subarray(0, 30_000));
    const second = Buffer.concat(pieces);
    expect((await unsealBytes(second)).equals(plain)).toBe(true);
    expect(noncesOf(second).filter((nonce) => noncesOf(first).includes(nonce))).toEqual([]);
  });

  test("a page of a large file costs a few blocks", async () => {
    const raw = await sealBytes(Buffer.alloc(100 * CAPACITY));
    let bytesRead = 0;
    const counted = {
      size: raw.length,
      async read(offset, length) {
        bytesRead += length;
        return raw.subarray(offset, offset + length);
      },
    };
    await (await Sealed.open(counted, keyring, "it")).read(50 * CAPACITY - 10, 20);
    expect(bytesRead).toBeLessThan(4 * BLOCK_BYTES);
  });

  test("a newer format is not called damage", async () => {
    const raw = await sealBytes(Buffer.from("x"));
    raw[16] = 2;
    hash("sha256", raw.subarray(0, 57), "buffer").copy(raw, 57, 0, 7);
    await expect(openBytes(raw)).rejects.toThrow("Upgrade Pinfold");
  });
});

describe("on disk", () => {
  let place: Place;
  let [plain, store]: Store[] = [];
  let path: string;
  const append = async (text, to = store) =>
    to.files.append(path, bytesSource(Buffer.from(text)), await guardFor(to, path));
  const text = async (from = store) => (await read(from, path)).toString();

  beforeAll(async () => {
    place = await diskPlace();
    plain = await place.open();
    store = encrypted(plain, keyring);
  });
  afterAll(() => place.remove());
  beforeEach(async () => {
    path = join(await place.newRoot(plain), "a");
  });

  test("a plain file is read as it is, and encrypted by its next change", async () => {
    fs.writeFileSync(path, "zebrafish ", { mode: 0o640 });
    expect(await text()).toBe("zebrafish ");
    await append("two");
    expect(await text()).toBe("zebrafish two");
    expect(fs.readFileSync(path).includes("zebrafish")).toBe(false);
    expect(fs.statSync(path).mode & 0o777).toBe(0o640);
  });

  test("without the key, or with another, the error says so, and the size is still known", async () => {
    await put(store, path, "secret");
    for (const stranger of [keyless(plain), encrypted(plain, new Keyring(otherKey, []))]) {
      await expect(text(stranger)).rejects.toMatchObject({ code: "locked", message: expect.stringContaining("key") });
    }
    expect((await encrypted(plain, new Keyring(otherKey, [])).files.stat(path)).size).toBe(6);
  });

  test("an old key still opens files and history, and a change moves the file to the new one", async () => {
    const digest = hash("sha256", "secret");
    await put(store, path, "secret");
    await store.contents.put(digest, bytesSource(Buffer.from("secret")));
    const rotated = encrypted(plain, new Keyring(otherKey, [key]));
    expect(String(await readAll(await rotated.contents.open(digest)))).toBe("secret");
    expect(rotated.sql.veil.reveal(store.sql.veil.hide(digest))).toBe(digest);
    await append("!", rotated);
    expect(await text(encrypted(plain, new Keyring(otherKey, [])))).toBe("secret!");
  });

  test("an append adds to the file in place, and its undo only cuts", async () => {
    await put(store, path, randomBytes(300_000));
    const [before, { ino }] = [fs.readFileSync(path), fs.statSync(path)];
    await append("tail");
    expect(fs.statSync(path)).toMatchObject({ ino, size: before.length + OVERHEAD + 4 });
    await store.files.truncate(path, 300_000, await guardFor(store, path));
    expect(fs.readFileSync(path).equals(before)).toBe(true);
  });

  test("a file of many small appends is now and then written afresh", async () => {
    let raw = await sealBytes(Buffer.alloc(0));
    for (let line = 0; line < 1000; line++) raw = await appendBytes(raw, Buffer.from("x"));
    fs.writeFileSync(path, raw);
    await append("x");
    expect(await text()).toBe("x".repeat(1001));
    expect(fs.statSync(path).size).toBe(HEADER_BYTES + OVERHEAD + 1001);
  });

  test("wherever a crash cuts an append, recovery takes all of it off", async () => {
    const base = await appendBytes(await sealBytes(Buffer.from("one ")), Buffer.from("two"));
    const whole = await appendBytes(base, randomBytes(3 * CAPACITY));
    const cuts = [1, 21, 22, 500].map((more) => base.length + more);
    const crashes = [...cuts, positionOf(1), positionOf(2) + 3, whole.length - 1].map((end) => whole.subarray(0, end));
    // After a power cut, a file may have its new length without the new bytes.
    for (const left of [...crashes, Buffer.concat([base], whole.length)]) {
      fs.writeFileSync(path, left);
      expect(await store.files.recover(path, newChangeId())).toBe("whole");
      expect(await text()).toBe("one two");
    }
  });

  test("a reader that meets an append under way waits for it", async () => {
    const whole = await appendBytes(await sealBytes(Buffer.from("one ")), Buffer.from("two"));
    fs.writeFileSync(path, whole.subarray(0, -5));
    setTimeout(() => fs.appendFileSync(path, whole.subarray(-5)), 30);
    expect(await text()).toBe("one two");
  });
});

describe("keys", () => {
  const base64 = key.toString("base64");
  const digest = hash("sha256", "any");
  const printing = [process.execPath, "-p", JSON.stringify(base64)];

  test("come from the configuration, a command or a callback", async () => {
    const sources = [
      { key: base64 },
      { keyCommand: printing },
      { keyCommand: `echo ${base64}` },
      { key: async () => key },
    ];
    for (const source of sources) expect((await loadKeyring(source)).hide(digest)).toBe(keyring.hide(digest));
  });

  test.for([
    [{}, "either encryption.key or encryption.keyCommand"],
    [{ key: base64, keyCommand: printing }, "either encryption.key or encryption.keyCommand"],
    [{ key: "correct horse battery staple, forty-four long" }, "encryption.key is not a key"],
    [{ key: base64, oldKeys: ["short"] }, "oldKeys[0] is not a key"],
    [{ keyCommand: "echo nonsense" }, "keyCommand printed is not a key"],
    [{ keyCommand: "echo no access >&2; exit 3" }, "ended with status 3 (no access)"],
    [{ keyCommand: ["/no/such/program"] }, "could not be run (ENOENT)"],
    [{ key: () => Promise.reject(new Error("sealed vault")) }, "callback gave no key: sealed vault"],
  ])("%j is refused", async ([sources, message]) => {
    await expect(loadKeyring(sources)).rejects.toThrow(message);
  });
});
