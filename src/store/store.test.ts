// The contract that every store keeps.
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { guardFor, newChangeId, type Place, put, read, STORE_KINDS } from "../../test/support/stores.js";
import { bytesSource, readAll } from "../text/source.js";
import { collect } from "./archive/collect.js";
import { keep } from "./archive/keep.js";
import { inspectKept, openKept } from "./archive/open.js";
import { EVERYTHING } from "./lock-keys.js";
import { addAuditEntry, findAuditEntries } from "./records/audit.js";
import { addIntent, countWrites, findChanges, listIntents, loadChange, markDone } from "./records/changes.js";
import { getFact, setFact } from "./records/facts.js";
import { findGap, foldGaps } from "./records/gaps.js";
import { storedHash } from "./records/hashes.js";
import { pruneAudit } from "./records/pruning/audit.js";
import { pruneHistory } from "./records/pruning/history.js";
import { poolsOf } from "./records/pruning/limits.js";
import { pruneOwners, pruneReadings } from "./records/pruning/memories.js";
import { getReading, putReading } from "./records/readings.js";
import { account, bytesOwnedBy, listUsage, setUsage } from "./records/usage.js";
import type { Store } from "./store.js";

const WAIT = { timeoutMs: 30_000 };
const BRIEFLY = { timeoutMs: 60 };
const bytes = (text) => bytesSource(Buffer.from(text));

describe.for(STORE_KINDS)("$name", ({ prepare, unavailable }) => {
  if (unavailable) return void test.skip(unavailable);
  let place: Place;
  /** Two stores over one place, as two servers have. */
  let [store, other]: Store[] = [];
  let root: string;
  const at = (...names) => join(root, ...names);
  const names = async (folder) => (await store.files.list(folder)).map(({ name, kind }) => `${kind} ${name}`).sort();
  const text = async (path) => (await read(other, path)).toString();
  const hashOf = (content, session = store) => {
    const digest = session.digest();
    digest.update(Buffer.from(content));
    return digest.digest("hex");
  };

  beforeAll(async () => {
    place = await prepare();
    [store, other] = await Promise.all([place.open(), place.open()]);
  });
  afterAll(() => place.remove());
  beforeEach(async () => {
    root = await place.newRoot(store);
  });

  describe("files", () => {
    test.for([0, 1, 65_535, 65_536, 65_537, 262_144, 3_000_001])(
      "a file of %i bytes comes back whole",
      async (size) => {
        const content = randomBytes(size);
        await put(store, at("a"), content);
        expect((await read(other, at("a"))).equals(content)).toBe(true);
        expect(await other.files.stat(at("a"))).toMatchObject({ kind: "file", size, hardLinks: 1 });
      },
    );

    test("the versions of many files come at once, as stat gives them", async () => {
      for (const name of ["a", "b"]) await put(store, at(name), name);
      const [a, b] = [await other.files.stat(at("a")), await other.files.stat(at("b"))];
      await expect
        .poll(() => other.files.versions(root, ["b", "none", "a"]))
        .toEqual([b.version, undefined, a.version]);
    });

    test("any range can be read, also into a lent buffer", async () => {
      const content = randomBytes(1_500_000);
      await put(store, at("a"), content);
      const file = await store.files.open(at("a"));
      const scratch = Buffer.alloc(300_000);
      const range = fc.asyncProperty(fc.nat(1_600_000), fc.nat(600_000), fc.boolean(), async (offset, length, lend) => {
        const got = await file.read(offset, length, lend ? scratch : undefined);
        return got.equals(content.subarray(offset, offset + length));
      });
      await fc.assert(range, { numRuns: 40 });
      await file.close();
    });

    test("appends and cuts in any order give what a buffer would", async () => {
      const size = fc.oneof(fc.nat(40), fc.nat(300_000), fc.constantFrom(65_536, 131_072, 262_144));
      const steps = fc.array(fc.tuple(fc.constantFrom("append", "append", "cut"), size), { maxLength: 8 });
      const property = fc.asyncProperty(size, steps, async (first, steps) => {
        let model = randomBytes(first);
        await put(store, at("log"), model);
        for (const [kind, size] of steps) {
          const tail = randomBytes(size);
          model = kind === "cut" ? model.subarray(0, Math.max(0, model.length - size)) : Buffer.concat([model, tail]);
          const guard = await guardFor(store, at("log"));
          if (kind === "cut") await store.files.truncate(at("log"), model.length, guard);
          else await store.files.append(at("log"), bytesSource(tail), guard);
          expect((await other.files.stat(at("log"))).size).toBe(model.length);
          expect((await read(other, at("log"))).equals(model)).toBe(true);
        }
      });
      await fc.assert(property, { numRuns: 15 });
    });

    test("an open file keeps its content when it is replaced or grows", async () => {
      const content = randomBytes(700_000);
      await put(store, at("a"), content);
      const file = await other.files.open(at("a"));
      await store.files.append(at("a"), bytes("more"), await guardFor(store, at("a")));
      await put(store, at("a"), "new");
      expect((await readAll(file)).equals(content)).toBe(true);
      await file.close();
    });

    test("a change that was planned for another version is a transient conflict", async () => {
      const absent = await guardFor(store, at("a"));
      await put(store, at("a"), "one");
      const stale = await guardFor(store, at("a"));
      await put(other, at("a"), "two");
      const conflict = { code: "conflict", transient: true };
      await expect(store.files.write(at("a"), bytes("x"), {}, absent)).rejects.toMatchObject(conflict);
      await expect(store.files.write(at("a"), bytes("x"), {}, stale)).rejects.toMatchObject(conflict);
      await expect(store.files.append(at("a"), bytes("x"), stale)).rejects.toMatchObject(conflict);
      await expect(store.files.truncate(at("a"), 1, stale)).rejects.toMatchObject(conflict);
      for (const { changeId } of [absent, stale]) expect(await store.files.recover(at("a"), changeId)).toBe("whole");
      expect(await text(at("a"))).toBe("two");
      expect(await names(root)).toEqual(["file a"]);
    });

    test("a source that fails or ends early leaves the file as it was", async () => {
      await put(store, at("a"), "old");
      const short = { ...bytesSource(randomBytes(400_000)), size: 900_000 };
      const failing = { size: 5, read: () => Promise.reject(new Error("no bytes")) };
      for (const source of [short, failing]) {
        const guard = await guardFor(store, at("a"));
        await expect(store.files.write(at("a"), source, {}, guard)).rejects.toThrow();
        expect(await store.files.recover(at("a"), guard.changeId)).toBe("whole");
        expect(await text(at("a"))).toBe("old");
      }
    });

    test("a mode is kept, and a read-only file is not writable", async () => {
      await put(store, at("run"), "x", { mode: 0o750 });
      await put(store, at("fixed"), "x", { mode: 0o444 });
      await put(store, at("plain"), "x");
      expect((await store.files.stat(at("run"))).mode).toBe(0o750);
      expect((await store.files.stat(at("plain"))).mode & 0o111).toBe(0);
      expect(await store.files.isWritable(at("run"))).toBe(true);
      expect(await store.files.isWritable(at("fixed"))).toBe(false);
    });

    test("what is missing or of another kind is named as such", async () => {
      await put(store, at("a"), "x");
      expect(await store.files.stat(at("none"))).toBeUndefined();
      expect(await store.files.stat(at("a", "below"))).toBeUndefined();
      await expect(store.files.open(at("none"))).rejects.toMatchObject({ code: "not_found" });
      await expect(store.files.list(at("none"))).rejects.toMatchObject({ code: "not_found" });
      await expect(store.files.list(at("a"))).rejects.toMatchObject({ code: "not_found" });
      await expect(store.files.remove(at("none"))).rejects.toMatchObject({ code: "not_found" });
      await expect(store.files.move(at("none"), at("b"))).rejects.toMatchObject({ code: "not_found" });
      await expect(put(store, at("none", "a"), "x")).rejects.toMatchObject({ code: "not_found" });
      await expect(put(store, at("a", "below"), "x")).rejects.toMatchObject({ code: "not_found" });
      await expect(put(store, at("n".repeat(256)), "x")).rejects.toThrow("too long");
      await expect(store.files.open(root)).rejects.toThrow("is a directory");
    });

    test("folders list, move and go as a whole, whatever their names", async () => {
      const odd = ["d", "d-2", "d.x", "d0", "D%_", "é😀", "q'?$1\\"];
      for (const name of odd) {
        await store.files.makeFolder(at(name), {});
        await store.files.makeFolder(at(name, "in"), {});
        await put(store, at(name, "in", name), name);
      }
      await store.files.makeFolder(at("d"), {});
      await expect(store.files.makeFolder(at("d", "in", "d"), {})).rejects.toMatchObject({ code: "conflict" });
      await expect(store.files.move(at("d"), at("d0"))).rejects.toMatchObject({ code: "conflict" });
      await expect(store.files.remove(at("d"))).rejects.toMatchObject({ code: "conflict", transient: true });
      await store.files.move(at("é😀"), at("d", "ü"));
      await store.files.move(at("d"), at("moved"));
      await store.files.flush([root]);
      expect(await names(root)).toEqual(
        ["D%_", "d-2", "d.x", "d0", "moved", "q'?$1\\"].map((name) => `folder ${name}`),
      );
      expect(await text(at("moved", "ü", "in", "é😀"))).toBe("é😀");
      await store.files.remove(at("moved", "in", "d"));
      await store.files.remove(at("moved", "in"));
      expect(await names(at("moved"))).toEqual(["folder ü"]);
    });

    test("links resolve, dangling and looping ones too, and are never followed", async () => {
      await store.files.makeFolder(at("d"), {});
      await store.files.makeFolder(at("d", "e"), {});
      await put(store, at("d", "a"), "x");
      const links = { toFile: "d/a", deep: at("d", "e"), up: "deep/../a", dangling: "../out/new", loop: "loop" };
      for (const [name, target] of Object.entries(links)) await store.files.makeLink(at(name), target);
      expect(await store.files.realPath(at("toFile"))).toBe(at("d", "a"));
      expect(await store.files.realPath(at("deep", "new", "b"))).toBe(at("d", "e", "new", "b"));
      expect(await store.files.realPath(at("up"))).toBe(at("d", "a"));
      expect(await store.files.realPath(at("dangling"))).toBe(at("..", "out", "new"));
      expect(await store.files.realPath(at("loop"))).toBe(at("loop"));
      expect(await store.files.stat(at("toFile"))).toMatchObject({ kind: "link", target: "d/a", size: 0 });
      await expect(store.files.open(at("toFile"))).rejects.toMatchObject({ code: "unsupported" });
      await expect(put(store, at("deep", "b"), "x")).rejects.toThrow();
      await store.files.remove(at("toFile"));
      expect(await names(at("d"))).toEqual(["file a", "folder e"]);
    });
  });

  describe("contents", () => {
    test.for([0, 100, 900_000])("%i bytes are kept by hash until they are dropped", async (size) => {
      const content = randomBytes(size);
      const hash = hashOf(content);
      expect(hashOf(content, other)).toBe(hash);
      expect(await store.contents.open(hash)).toBeUndefined();
      await Promise.all([store, other].map(({ contents }) => contents.put(hash, bytesSource(content))));
      await store.sql.flush();
      const kept = await other.contents.open(hash);
      expect((await readAll(kept)).equals(content)).toBe(true);
      await kept.close();
      await store.locked([EVERYTHING], WAIT, ({ contents, sql }) => contents.drop([storedHash(sql, hash)]));
      expect(await other.contents.open(hash)).toBeUndefined();
    });
  });

  const keepable = (content) => ({
    ...{ hash: hashOf(content), size: content.length },
    open: async () => ({ ...bytesSource(content), close: async () => {} }),
  });

  describe("the archive", () => {
    test.for([0, 100, 32_768, 32_769, 9_000_000])(
      "%i bytes come back whole and by range, and are stored once",
      async (size) => {
        const content = Buffer.from(randomBytes(size).toString("hex").slice(0, size));
        await Promise.all([store, other].map((each) => keep(each, [keepable(content)])));
        expect(await keep(store, [keepable(content)])).toBe(0);
        const kept = await openKept(other, keepable(content));
        expect((await readAll(kept)).equals(content)).toBe(true);
        expect((await kept.read(size >> 1, 20_000)).equals(content.subarray(size >> 1, (size >> 1) + 20_000))).toBe(
          true,
        );
      },
    );

    test("an edit adds only the chunks beside it, wherever it is and whatever it shifts", async () => {
      const before = randomBytes(1_000_000);
      await keep(store, [keepable(before)]);
      for (const [index, where] of [0, 5, 400_000, 700_001, 999_999, 1_000_000].entries()) {
        const after = Buffer.concat([before.subarray(0, where), Buffer.from("new"), before.subarray(where + 1)]);
        const inMemory = [
          { ...keepable(before), bytes: before },
          { ...keepable(after), bytes: after, like: hashOf(before) },
        ];
        expect(await keep(store, index % 2 ? inMemory : [keepable(after)])).toBeLessThan(120_000);
        expect(await inspectKept(other, keepable(after))).toBe("sound");
      }
    });

    test.for([100, 100_000])("a copy of %i bytes that is damaged or gone is not used, and is mended", async (size) => {
      const content = keepable(randomBytes(size));
      for (const harm of ["UPDATE archive_chunks SET bytes = substr(bytes, 2)", "DELETE FROM archive_chunks"]) {
        await keep(store, [content]);
        await store.sql.run(harm);
        expect(await inspectKept(other, content)).not.toBe("sound");
        await keep(store, [content]);
        expect(await inspectKept(other, content)).toBe("sound");
      }
    });
  });

  describe("locks", () => {
    const whileHeld = (held, work) => store.locked(held, WAIT, work);
    const attempt = (wanted, wait = BRIEFLY) => other.locked(wanted, wait, async () => "taken");

    test("no update is lost among many", async () => {
      await put(store, at("count"), "0");
      const increment = (_, i) =>
        [store, other][i % 2].locked([at("count")], WAIT, async (session) => {
          await put(session, at("count"), String(Number(await read(session, at("count"))) + 1));
        });
      await Promise.all(Array.from({ length: 40 }, increment));
      expect(await text(at("count"))).toBe("40");
    });

    test("a folder excludes what is in it, and nothing else", async () => {
      await whileHeld([at("d")], async () => {
        for (const name of [at("d"), at("d", "a"), root, EVERYTHING]) {
          await expect(attempt([name])).rejects.toMatchObject({ code: "timeout", transient: true });
        }
        expect(await attempt([at("d2")], WAIT)).toBe("taken");
      });
      expect(await attempt([at("d", "a")], WAIT)).toBe("taken");
    });

    test("a wait can be cancelled", async () => {
      await whileHeld([at("a")], async () => {
        const cancel = new AbortController();
        setTimeout(() => cancel.abort(), 30);
        await expect(attempt([at("a")], { ...WAIT, signal: cancel.signal })).rejects.toMatchObject({
          code: "cancelled",
        });
      });
    });

    test("a failure releases them", async () => {
      await expect(whileHeld([at("a")], () => Promise.reject(new Error("mine")))).rejects.toThrow("mine");
      expect(await attempt([at("a")], WAIT)).toBe("taken");
    });

    test("crowds that take them in any order, with a leaf inside, do not deadlock", async () => {
      let inside = 0;
      const change = (_, i) =>
        [store, other][i % 2].locked([at(`${i % 31}`), at(`${(i * 7) % 31}`)], WAIT, (session) =>
          session.locked(["quota"], WAIT, async () => {
            expect(++inside).toBe(1);
            await sleep(1);
            // A call may well use the store itself while it holds a session.
            await [store, other][i % 2].files.stat(root);
            inside--;
          }),
        );
      await Promise.all(Array.from({ length: 80 }, change));
    });
  });

  describe("records", () => {
    const now = () => new Date().toISOString();
    const entry = (fields) => ({
      ...{ time: now(), agent: "a", conversation: "c", tool: "Read", op: "read", path: at("a"), status: "ok", ms: 1.5 },
      ...fields,
    });
    const change = (fields) => ({
      ...{ id: newChangeId(), time: now(), agent: "a", conversation: "c", tool: "Edit", op: "write", action: "edit" },
      ...{ path: at("a"), locks: [at("a")], steps: [], ...fields },
    });
    const audited = async (query = {}) =>
      (await findAuditEntries(other.sql, { roots: [root], limit: 100, ...query })).map((row) => row.entry);
    const pool = (given) => poolsOf([{ root, pool: "", given, defaults: false }], {})[0];
    async function history(query = {}) {
      const ids = [];
      for await (const { id } of findChanges(other.sql, { roots: [root], ...query })) ids.push(id);
      return ids;
    }
    async function record(done, kept = []) {
      await addIntent(store.sql, done, kept);
      await store.sql.transaction((sql) => markDone(sql, done));
      return done.id;
    }

    test("a failed transaction leaves nothing, also inside a session", async () => {
      const failing = (sql) =>
        sql.transaction(async (sql) => {
          await setFact(sql, root, "set");
          throw new Error("mine");
        });
      await expect(failing(store.sql)).rejects.toThrow("mine");
      await expect(store.locked([root], WAIT, ({ sql }) => failing(sql))).rejects.toThrow("mine");
      expect(await getFact(other.sql, root)).toBeUndefined();
    });

    test("a write that had to wait for another server does not spoil later ones", async () => {
      let waiting: Promise<void>;
      await other.sql.transaction(async (sql) => {
        await setFact(sql, root, "first");
        waiting = setFact(store.sql, root, "second");
        await sleep(30);
      });
      await waiting;
      await store.sql.transaction((sql) => setFact(sql, root, "third"));
      expect(await getFact(other.sql, root)).toBe("third");
    });

    test("the audit log is filtered by every field, and by folder in byte order", async () => {
      const entries = [
        entry({ path: at("d", "a"), bytes: 2 ** 40, changeId: "c1" }),
        entry({ path: at("d-2", "a"), agent: "b", status: "denied", message: "why? $1" }),
        entry({ path: at("D", "a"), op: "move", to: at("x") }),
        entry({ path: "https://example.com/", op: "fetch" }),
        entry({ path: null, op: "call" }),
      ];
      for (const each of entries) await addAuditEntry(store.sql, each, [root]);
      expect(await audited()).toEqual(entries);
      expect(await audited({ since: Date.now() - 60_000, newestFirst: true })).toEqual(entries.toReversed());
      expect(await audited({ path: at("d") })).toEqual([entries[0]]);
      expect(await audited({ agent: "b", status: "denied", op: "read" })).toEqual([entries[1]]);
      expect(await audited({ since: Date.now() + 1000 })).toEqual([]);
      await pruneAudit(store.sql, pool({ "audit.maxSize": 0 }));
      expect(await audited()).toEqual([]);
    });

    test("a refusal is recorded whatever its path holds", async () => {
      const paths = [at("nul\0byte"), at("half\ud800"), at(randomBytes(6000).toString("hex"))];
      for (const path of paths) await addAuditEntry(store.sql, entry({ path, message: path }), [root]);
      expect((await audited()).map(({ path }) => path.slice(0, root.length + 4))).toEqual(
        paths.map((path) => path.slice(0, root.length + 4)),
      );
    });

    test("a follower of the audit log misses no entry that commits late", async () => {
      const seen = [];
      const follow = async () =>
        seen.push(...(await findAuditEntries(other.sql, { roots: [root], limit: 100, after: seen.at(-1)?.seq })));
      let following: Promise<unknown>;
      await store.locked([at("a")], WAIT, async ({ sql }) => {
        await sql.transaction((sql) => addAuditEntry(sql, entry({ tool: "slow" }), [root]));
        await addAuditEntry(other.sql, entry({ tool: "quick" }), [root]);
        following = follow();
        await sleep(50);
      });
      await following;
      await follow();
      expect(seen.map((row) => row.entry.tool).sort()).toEqual(["quick", "slow"]);
    });

    test("a change is an intent until it is done, and knows its undo", async () => {
      const first = change();
      await addIntent(store.sql, first, []);
      expect(await listIntents(other.sql)).toEqual([{ id: first.id, locks: first.locks, phase: 0 }]);
      expect(await history()).toEqual([]);
      await markDone(store.sql, first);
      const undo = await record(change({ action: "undo", undoes: first.id, agent: "b" }));
      expect(await loadChange(other.sql, first.id)).toEqual({ ...first, undoneBy: undo });
      expect(await history({ path: at("a"), since: 0 })).toEqual([undo, first.id]);
      expect(await history({ agent: "b", conversation: "c" })).toEqual([undo]);
      expect(await countWrites(other.sql, "a", at("a"), 0)).toBe(1);
    });

    test("pruning drops the oldest changes and only the chunks that they alone kept", async () => {
      const [common, own] = [randomBytes(200_000), randomBytes(200_000)];
      const [lone, small, shared] = [Buffer.concat([common, own]), randomBytes(100), common].map(keepable);
      await keep(store, [lone, small, shared]);
      const oldest = await record(change({ turn: "t" }), [lone, small]);
      const newest = await record(change(), [shared]);
      await pruneHistory(store.sql, pool({ "history.maxSize": 300_000 }));
      await collect(store, WAIT);
      expect(await history()).toEqual([newest]);
      const states = await Promise.all([lone, small, shared].map((content) => inspectKept(other, content)));
      expect(states).toEqual(["missing", "missing", "sound"]);
      const gap = { changes: 1, causes: ["history.maxSize"] };
      for (const query of [{ id: oldest }, { turn: "t" }, { path: at("a"), agent: "a", since: 0 }])
        expect(await findGap(other.sql, { roots: [root], ...query })).toMatchObject(gap);
      for (const query of [{ id: newest }, { path: at("b") }, { agent: "b" }, { since: Date.now() + 1 }])
        expect(await findGap(other.sql, { roots: [root], ...query })).toBeUndefined();
    });

    test("old gaps are folded, and still told", async () => {
      for (let i = 9; i >= 0; i--) await record(change({ time: new Date(Date.now() - i * 10_000).toISOString() }));
      const aging = pool({ "history.maxAge": 5000 });
      await pruneHistory(store.sql, aging);
      await foldGaps(store.sql, root, aging.holds("path"), 4);
      expect(await other.sql.all("SELECT id FROM gaps WHERE path = ? OR path = ?", [root, at("a")])).toHaveLength(3);
      expect(await findGap(other.sql, { roots: [root], conversation: "c", path: at("a") })).toMatchObject({
        changes: 9,
      });
    });

    test("a change keeps its turn and its labels", async () => {
      const noted = change({ turn: "t1", prompt: "Tidy up é", label: "rm -r build", unkept: [{ path: at("build") }] });
      await record(noted);
      await record(change());
      expect(await loadChange(other.sql, noted.id)).toEqual(noted);
      expect(await history({ turn: "t1" })).toEqual([noted.id]);
    });

    test("an entry is also found by the files that its call showed, once", async () => {
      const search = entry({ path: root, op: "search" });
      await addAuditEntry(store.sql, search, [root], [at("d", "a"), at("d", "b")]);
      for (const path of [undefined, at("d"), at("d", "b")]) expect(await audited({ path })).toEqual([search]);
      expect(await audited({ path: at("d", "c") })).toEqual([]);
    });

    test("readings and usage are shared, as numbers", async () => {
      const reader = { agent: "a", conversation: "c" };
      for (const hash of ["1", "2"]) await putReading(store.sql, reader, at("a"), { hash });
      expect(await getReading(other.sql, reader, at("a"))).toEqual({ hash: "2", time: expect.any(Number) });
      await pruneReadings(store.sql, pool({}), 0);
      expect(await getReading(other.sql, reader, at("a"))).toBeUndefined();

      const expires = Date.now() + 600_000;
      await setUsage(store.sql, { root, bytes: 2 ** 33, expires });
      const after = { kind: "file", hash: "h", size: 2 ** 32 };
      await account(store.sql, "a", [{ kind: "put", path: at("a"), before: null, after }]);
      expect(await listUsage(other.sql)).toContainEqual({ root, bytes: 3 * 2 ** 32, expires });
      expect(await bytesOwnedBy(other.sql, "a", [root])).toBe(2 ** 32);
      await pruneOwners(store.sql, pool({ "history.maxAge": -1000 }), []);
      expect(await bytesOwnedBy(other.sql, "a", [root])).toBe(0);
    });

    test("records of a newer format are refused", async () => {
      await store.sql.run("UPDATE format SET version = version + 1");
      await expect(place.open()).rejects.toThrow("Upgrade Pinfold");
      await store.sql.run("UPDATE format SET version = version - 1");
    });
  });
});
