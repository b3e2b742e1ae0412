// What the disk has and the other stores do not: other programs, special files and kernel locks.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { diskPlace, guardFor, newChangeId, put } from "../../../test/support/stores.js";
import { needsPosix } from "../../../test/support/systems.js";
import { bytesSource } from "../../text/source.js";
import { lockKeys } from "../lock-keys.js";
import type { Store } from "../store.js";
import { openDiskStore } from "./index.js";
import { takeLocks } from "./state/locks.js";

let place: Awaited<ReturnType<typeof diskPlace>>;
let store: Store;
let root: string;
const at = (...names) => join(root, ...names);

beforeAll(async () => {
  place = await diskPlace();
  store = await place.open();
});
afterAll(() => place.remove());
beforeEach(async () => {
  root = await place.newRoot(store);
});

test("the state folder is private", () => {
  needsPosix("file modes");
  expect(fs.statSync(place.state).mode & 0o777).toBe(0o700);
  expect(fs.statSync(join(place.state, "records.db")).mode & 0o777).toBe(0o600);
});

test("the database is never opened as a file, which would drop its locks", async () => {
  await expect(store.files.open(join(place.state, "records.db"))).rejects.toMatchObject({ code: "denied" });
});

test("a state folder that cannot be used is named, with a way out", async () => {
  fs.writeFileSync(at("file"), "");
  await expect(openDiskStore(at("file", "state"))).rejects.toThrow("--state");
  fs.writeFileSync(at("records.db"), "not a database, ".repeat(100));
  await expect(openDiskStore(root)).rejects.toMatchObject({ code: "damaged" });
});

test("a pipe is refused without waiting for its other end", async () => {
  execFileSync("mkfifo", [at("pipe")]);
  expect(await store.files.stat(at("pipe"))).toMatchObject({ kind: "other" });
  await expect(store.files.open(at("pipe"))).rejects.toThrow("not a regular file");
});

test("a folder that has become a link leads nowhere", async () => {
  fs.mkdirSync(at("outside"));
  fs.writeFileSync(at("outside", "a"), "secret");
  fs.symlinkSync("outside", at("d"));
  await expect(store.files.open(at("d", "a"))).rejects.toMatchObject({ code: "denied" });
  await expect(store.files.list(at("d"))).rejects.toMatchObject({ code: "denied" });
  await expect(store.files.remove(at("d", "a"))).rejects.toMatchObject({ code: "denied" });
});

test("what an editor saves during a write survives", async () => {
  await put(store, at("a"), "old");
  const guard = await guardFor(store, at("a"));
  const saving = {
    size: 3,
    read(offset, length) {
      fs.writeFileSync(at("a"), "the editor's");
      return bytesSource(Buffer.from("new")).read(offset, length);
    },
  };
  await expect(store.files.write(at("a"), saving, {}, guard)).rejects.toMatchObject({ code: "conflict" });
  expect(fs.readdirSync(root)).toEqual(["a"]);
  expect(fs.readFileSync(at("a"), "utf8")).toBe("the editor's");
});

test("a temporary file that a crash left is hidden, until it is cleared away", async () => {
  const changeId = newChangeId();
  fs.writeFileSync(at(`.pinfold-${changeId}.tmp`), "half");
  expect(await store.files.list(root)).toEqual([]);
  expect(await store.files.recover(at("a"), changeId)).toBe("whole");
  expect(fs.readdirSync(root)).toEqual([]);
});

test("a lock ends with its process", async () => {
  const [{ key }] = lockKeys(["quota"]);
  const holding = `
    const descriptor = fs.openSync(process.argv[1], "a+");
    console.log(require("fs-native-extensions").tryLock(descriptor, ${2 * key + 1}, 1));
    setInterval(() => {}, 1000);`;
  const holder = spawn(process.execPath, ["-e", holding, join(root, "all")]);
  await once(holder.stdout, "data");
  await expect(takeLocks(root, ["quota"], { timeoutMs: 30 }, true)).rejects.toMatchObject({ code: "timeout" });
  holder.kill("SIGKILL");
  (await takeLocks(root, ["quota"], { timeoutMs: 30_000 }, true))();
});

test("locks on whole files, as macOS has, also let a folder exclude what is in it", async () => {
  const release = await takeLocks(root, ["/d"], { timeoutMs: 30 }, false);
  await expect(takeLocks(root, ["/d/a"], { timeoutMs: 30 }, false)).rejects.toMatchObject({ code: "timeout" });
  release();
  (await takeLocks(root, ["/d/a"], { timeoutMs: 30 }, false))();
});
