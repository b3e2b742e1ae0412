import fs from "node:fs";
import { basename, join } from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { makeDocx, makeNotebook, makePdf, makePng, makeXlsx } from "../../../test/support/documents.js";
import { diskPlace, type Place, put, STORE_KINDS } from "../../../test/support/stores.js";
import { encrypted } from "../../store/encryption/index.js";
import { Keyring } from "../../store/encryption/keyring.js";
import type { Store } from "../../store/store.js";
import { searchScopes } from "./engine.js";
import type { Scope } from "./scope.js";

const build = vi.hoisted(() => ({ READERS: "first", VERSION: "0.0.0" }));
vi.mock("../../version.js", () => build);

/** A flat folder, searched by an agent that may read the names that `mayRead` accepts. */
function folderIn(store: Store, root: string) {
  async function search(query: string, { mayRead = (_name: string) => true, ...settings } = {}) {
    const names = (await store.files.list(root)).map(({ name }) => name).filter(mayRead);
    let indexed = 0;
    const scope: Scope = {
      store,
      root,
      paths: names.map((name) => join(root, name)),
      covers: (path) => mayRead(basename(path)),
      maxFileSize: 1 << 20,
      stopAt: Number.POSITIVE_INFINITY,
      progress: () => indexed++,
      ...settings,
    };
    const findings = await searchScopes([scope], query, 10);
    return { ...findings, indexed, names: findings.hits.map(({ path }) => basename(path)) };
  }
  async function write(files: Record<string, string | Buffer>) {
    for (const [name, content] of Object.entries(files)) await put(store, join(root, name), content);
    const settled = async () => !(await store.files.versions(root, Object.keys(files))).includes(undefined);
    await expect.poll(settled, { interval: 10, timeout: 5000 }).toBe(true);
  }
  const segments = () => store.sql.all<{ hash: string }>("SELECT hash FROM segments WHERE root = ?", [root]);
  return { root, search, write, segments, remove: (name: string) => store.files.remove(join(root, name)) };
}

describe.for(STORE_KINDS)("$name", ({ prepare, unavailable }) => {
  if (unavailable) return void test.skip(unavailable);
  let place: Place;
  beforeAll(async () => {
    place = await prepare();
  });
  afterAll(() => place.remove());

  test("only what changed is indexed, also by another server, until the readers change", async () => {
    const store = await place.open();
    const here = folderIn(store, await place.newRoot(store));
    const there = folderIn(await place.open(), here.root);
    await here.write({ a: "apples", b: "pears", c: "plums" });
    expect(await here.search("apple")).toMatchObject({ names: ["a"], indexed: 3 });
    expect(await there.search("apple")).toMatchObject({ names: ["a"], indexed: 0 });
    await here.write({ b: "apple" });
    await here.remove("a");
    expect(await there.search("apple")).toMatchObject({ names: ["b"], indexed: 1 });
    expect(await here.search("pear plum")).toMatchObject({ names: ["c"], indexed: 0 });
    build.READERS += " and later";
    expect(await here.search("plum")).toMatchObject({ names: ["c"], indexed: 2 });
  });
});

describe("on disk", () => {
  let place: Awaited<ReturnType<typeof diskPlace>>;
  let store: Store;
  let folder: ReturnType<typeof folderIn>;
  beforeAll(async () => {
    place = await diskPlace();
    store = await place.open();
  });
  beforeEach(async () => {
    folder = folderIn(store, await place.newRoot(store));
  });
  afterAll(() => place.remove());

  test("a hit has its place in every kind of file", async () => {
    await folder.write({
      "a.txt": Buffer.from(`\ufeff${"filler\r\n".repeat(499)}a walrus\r\nmore`, "utf16le"),
      "b.pdf": makePdf(["one", "two", "a walrus"]),
      "c.docx": makeDocx(["one", "a walrus"]),
      "d.xlsx": makeXlsx({ Zoo: [["animal"], ["walrus"]] }),
      "e.ipynb": makeNotebook(["one", "walrus = 1"]),
      "f.html": "<script>walrus</script>\n<p>one</p>\n<p>a <b>wal</b>rus</p>",
    });
    const { hits } = await folder.search("walrus");
    expect(hits.sort((a, b) => a.path.localeCompare(b.path))).toMatchObject([
      { line: 500 },
      { page: 3 },
      { line: 3 },
      { line: 7 },
      { cell: 2 },
      { line: 3 },
    ]);
  });

  test("rare words, phrases and file names count", async () => {
    await folder.write({ a: "tea tea cup", b: "kettle cup pot", c: "time tea pot", d: "tea time pot", samovar: "x" });
    expect((await folder.search("tea kettle")).names[0]).toBe("b");
    expect((await folder.search("tea time")).names).toEqual(["d", "c", "a"]);
    expect((await folder.search("samovars")).names).toEqual(["samovar"]);
  });

  test("files that an agent may not read change nothing that it sees, and stay indexed for others", async () => {
    const mayRead = (name: string) => !name.startsWith("secret");
    await folder.write({ a: "red", b: "blue" });
    const alone = await folder.search("red blue", { mayRead });
    await folder.write({ secret1: "red", secret2: "red", "secret.pdf": "%PDF-1.4" });
    expect((await folder.search("red blue")).names[0]).toBe("b");
    expect(await folder.search("red blue", { mayRead })).toEqual({ ...alone, indexed: 0 });
    expect((await folder.search("red")).indexed).toBe(0);
  });

  test("a file that cannot be searched is named each time, and parsed once", async () => {
    await folder.write({
      "big.log": "walrus\n".repeat(200_000),
      "cut.pdf": makePdf(["walrus"]).subarray(0, 100),
      "locked.pdf": makePdf(["walrus"], { locked: true }),
      "photo.png": makePng(),
      program: Buffer.from("\x7fELF\0\0\0\x01 walrus"),
      "scan.pdf": makePdf([{ scan: true }]),
      text: "walrus",
    });
    await folder.search("walrus");
    const { names, skipped, indexed } = await folder.search("walrus");
    expect({ names, indexed }).toEqual({ names: ["text"], indexed: 0 });
    expect(skipped.map(({ reason }) => reason)).toEqual(
      ["too large", "damaged", "password", "no text"].map((cause) => expect.stringContaining(cause)),
    );
  });

  test("a search that runs out of time says how much is left", async () => {
    await folder.write({ a: "one", b: "one" });
    expect(await folder.search("one", { stopAt: 0 })).toMatchObject({ names: [], pending: 2 });
    expect(await folder.search("one")).toMatchObject({ names: ["a", "b"], pending: 0 });
  });

  test("after any changes, the index answers as a new one would, and stays small", async () => {
    const change = fc.tuple(fc.integer({ min: 1, max: 20 }), fc.option(fc.subarray(["ant", "bee", "cow", "doe"])));
    const [changes = []] = fc.sample(fc.array(change, { minLength: 40, maxLength: 40 }), 1);
    const model = new Map<string, string>();
    for (const [number, words] of changes) {
      const name = `f${number}`;
      if (words) await folder.write(Object.fromEntries([[name, model.set(name, words.join(" ")).get(name)]]));
      else if (model.delete(name)) await folder.remove(name);
      await folder.search("ant");
    }
    const fresh = folderIn(store, await place.newRoot(store));
    await fresh.write(Object.fromEntries(model));
    const [kept, built] = [await folder.search("ant cow"), await fresh.search("ant cow")];
    expect([kept.names, kept.total]).toEqual([built.names, built.total]);
    expect((await folder.segments()).length).toBeLessThanOrEqual(8);
    expect(await store.sql.all("SELECT hash FROM contents EXCEPT SELECT hash FROM segments")).toEqual([]);
  });

  test.each([0, 0.99])("an index that is damaged at %d of its length is built anew", async (share) => {
    await folder.write({ a: "walrus ".repeat(20) });
    await folder.search("walrus");
    const [{ hash }] = await folder.segments();
    const { bytes } = await store.sql.get<{ bytes: Buffer }>("SELECT bytes FROM contents WHERE hash = ?", [hash]);
    bytes.fill(7, Math.floor(bytes.length * share));
    await store.sql.run("UPDATE contents SET bytes = ? WHERE hash = ?", [bytes, hash]);
    expect(await folder.search("walrus")).toMatchObject({ names: ["a"], indexed: 1 });
  });

  test("once there is a key, the index is kept only encrypted", async () => {
    await folder.write({ a: "walrus" });
    await folder.search("walrus");
    const [plain] = await folder.segments();
    const keyed = folderIn(encrypted(store, new Keyring(Buffer.alloc(32, 1), [])), folder.root);
    expect(await keyed.search("walrus")).toMatchObject({ names: ["a"], indexed: 1 });
    expect(await store.contents.open(plain.hash)).toBeUndefined();
    const [sealed] = await folder.segments();
    const content = await store.contents.open(sealed.hash);
    expect(String(await content.read(1, 7))).toBe("PINFOLD");
  });

  test("an index that nobody uses is dropped", async () => {
    await folder.write({ a: "walrus" });
    await folder.search("walrus");
    fs.rmSync(folder.root, { recursive: true });
    await store.sql.run("UPDATE segments SET time = 0 WHERE root = ?", [folder.root]);
    await folderIn(store, await place.newRoot(store)).search("walrus");
    expect(await folder.segments()).toEqual([]);
  });
});
