// The tools and commands on every store, through the library and the built command.
import { execFileSync } from "node:child_process";
import { randomBytes, randomUUID } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { setPhase } from "../src/store/records/changes.js";
import { postgresMissing, postgresProgram, startPostgres } from "./support/postgres.js";
import { ask, collect, numbered, scene, treeOf } from "./support/scene.js";

const newKey = () => randomBytes(32).toString("base64");
const failure = (message) => ({ status: 1, stderr: expect.stringMatching(message) });
const TOKEN = randomUUID();
const PLACES = [{ place: "disk" }, { place: "PostgreSQL" }];

let postgres: Awaited<ReturnType<typeof startPostgres>>;
beforeAll(async () => {
  if (!postgresMissing) postgres = await startPostgres();
});
afterAll(() => postgres?.remove());

/** A scene whose root is on the disk or in a database of its own. */
async function sceneIn(place, skip) {
  skip(place === "PostgreSQL" && postgresMissing !== undefined, postgresMissing);
  const t = scene();
  const store = place === "PostgreSQL" ? await postgres.newDatabase() : undefined;
  const base = { store, roots: [t.root], tools: ["files", "pipeline"] };
  return {
    ...t,
    store,
    agent: (config = {}) =>
      t.open({ ...base, ...config }).then((workspace) => workspace.agent("a", { conversation: "c" })),
    open: (config = {}) => t.open({ ...base, ...config }),
    run: (args, config = {}) => t.cli([...args, "--config", t.config({ ...base, ...config })]),
    /** Every byte that is stored. Another process reads them, as closing SQLite's file here would drop its locks. */
    atRest() {
      const options = { encoding: "latin1", maxBuffer: 2 ** 28 };
      if (!store) return execFileSync("tar", ["-cf", "-", "-C", t.base, "root", "state"], options);
      const dump = execFileSync(postgresProgram("pg_dump"), [store], options);
      return dump.replace(/\\\\x([0-9a-f]+)/g, (_, hex) => Buffer.from(hex, "hex").toString("latin1"));
    },
  };
}

/** What a model is told in a conversation that uses every file tool, without what differs from run to run. */
async function transcript(t, config) {
  const agent = await t.agent(config);
  const [a, big, log] = ["d/a.txt", "big.txt", "log"].map(t.path);
  const calls = [
    ["Write", { filePath: a, content: "zebrafish one\r\nsecond é\r\n" }],
    ["Write", { filePath: big, content: numbered(150_000) }],
    ["Read", { filePath: big, offset: 99_999, limit: 3 }],
    ["Read", { filePath: big, byteOffset: 65_530, byteLimit: 20 }],
    ["Edit", { filePath: big, old_string: "line 140000\n", new_string: "zebrafish deep\n" }],
    ["MultiEdit", { filePath: a, edits: [{ old_string: "one\n", new_string: "two\nthree\n" }] }],
    ...["x\n", "y".repeat(70_000), "z\n"].map((content) => ["Append", { filePath: log, content }]),
    ["Undo"],
    ["Undo"],
    ["Read", { filePath: log }],
    ["Copy", { from: t.path("d"), to: t.path("e/f") }],
    ["Move", { from: t.path("e"), to: t.path("g") }],
    ["Move", { from: log, to: a }],
    ["Delete", { path: t.path("d"), recursive: true }],
    ["Read", { filePath: a }],
    ["Undo"],
    ["Read", { filePath: a, force: true }],
    ["Read", { filePath: t.path("g") }],
    ["Write", { filePath: t.path(".env"), content: "x" }],
    ["Write", { filePath: t.path("../outside/x"), content: "x" }],
    ["History"],
    ["List", { depth: 3 }],
    ["Glob", { pattern: "**/*.txt" }],
    ["Grep", { pattern: "zebra\\w+", context: 1 }],
    ["Search", { query: "three", path: t.path("g") }],
    ["sliceFile", { path: "big.txt", start: -2 }],
    ["lineCount", { path: "big.txt" }],
    ["sortFile", { path: "d/a.txt" }],
    ["findFiles", { type: "file" }],
  ];
  let text = "";
  for (const [name, args] of calls) text += `${name}: ${(await ask(agent, name, args)).text}\n`;
  return text
    .replaceAll(t.base, "")
    .replace(/\bc[0-9a-f]{11}\b/g, "ID")
    .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, "TIME");
}

describe.for(PLACES)("$place", ({ place }) => {
  test("every tool answers as on a plain disk, and with a key nothing plain is stored", async ({ skip }) => {
    const expected = await transcript(await sceneIn("disk", skip), {});
    const [plain, sealed] = [await sceneIn(place, skip), await sceneIn(place, skip)];
    expect(await transcript(plain, {})).toBe(expected);
    expect(await transcript(sealed, { encryption: { key: newKey() } })).toBe(expected);
    expect(plain.atRest()).toContain("zebra");
    expect(sealed.atRest()).not.toContain("zebra");
  });

  test("an undo merges or takes a part, and a restore and a net diff follow a move, under a key", async ({ skip }) => {
    const workspace = await (await sceneIn(place, skip)).open({ encryption: { key: newKey() } });
    const [a, b] = ["a", "b"].map((name) => workspace.agent(name).files);
    for (const name of ["d/f", "d/g"]) await b.write(name, "1\n2\n3\n");
    const { changeId } = await a.write("d/f", "one\n2\n3\n");
    await b.write("d/f", "one\n2\nthree\n");
    await workspace.undo({ changeId });
    await a.move("d", "e");
    expect(await workspace.diff({ agent: "a", path: "e/g" })).toContain("rename from d/g\nrename to e/g\n");
    await a.delete("e", { recursive: true });
    await workspace.undo({ changeId: (await workspace.lastChange("e")).id, path: "e/f" });
    expect([await a.list("e"), await a.readText("e/f")]).toEqual([["f"], "1\n2\nthree\n"]);
    await workspace.restore({ path: "d", before: changeId });
    expect([await a.list("d"), await a.readText("d/f")]).toEqual([["f", "g"], "1\n2\n3\n"]);
  });

  test("two servers share the quota, the rate limit and tasks, in plain sizes", async ({ skip }) => {
    const t = await sceneIn(place, skip);
    const config = { encryption: { key: newKey() }, limits: { quota: 100, writesPerMinute: 3 } };
    const servers = [await t.open(config), await t.open(config)];
    async function successes(write) {
      const outcomes = await Promise.allSettled(
        Array.from({ length: 12 }, (_, i) => write(servers[i % 2].agent().files, i)),
      );
      expect(outcomes.filter(({ reason }) => reason && reason.code !== "limited")).toEqual([]);
      return outcomes.filter(({ status }) => status === "fulfilled").length;
    }
    expect(await successes((files, i) => files.write("same", `${i + 10}`))).toBe(3);
    const task = await servers[0].task("job");
    expect(await successes((files, i) => files.write(join(task.path, "d", `${i}`), "x".repeat(14)))).toBe(7);
    await task.cleanup();
    await servers[1].agent().files.write("after", "x".repeat(98));
    expect(await servers[1].agent().files.list()).toEqual(["after", "same"]);
  });

  test("a folder comes out as it went in, and an import is one change", async ({ skip }) => {
    const t = await sceneIn(place, skip);
    const config = { encryption: { key: newKey() } };
    const [source, copy] = [t.outside, join(t.base, "new", "copy")];
    t.put(join(source, "d", "é.bin"), randomBytes(300_000));
    t.put(join(source, ".git", "empty"), "");
    fs.chmodSync(t.put(join(source, "run.sh"), "echo"), 0o750);
    fs.mkdirSync(join(source, "hollow"));
    fs.symlinkSync("d/é.bin", join(source, "link"));

    expect(await t.run(["import", source], config)).toMatchObject({
      status: 0,
      stdout: "Imported 3 files (293 KB).\n",
    });
    expect(await t.run(["export", copy], config)).toMatchObject({ status: 0, stdout: "Exported 3 files (293 KB).\n" });
    expect(treeOf(copy)).toEqual(treeOf(source));
    expect((await t.run(["export", copy], config)).stderr).toContain("not an empty folder");
    expect((await t.run(["import", source], config)).stdout).toContain("Imported 0 files");

    t.put(join(source, "run.sh"), "echo again");
    t.put(join(source, "added"), "x");
    expect(await t.run(["import", source], config)).toMatchObject(failure(/--overwrite/));
    const workspace = await t.open(config);
    expect(await workspace.agent().files.list()).not.toContain("added");
    expect((await t.run(["import", source, "--overwrite"], config)).stdout).toContain("Imported 2 files");
    await workspace.undo();
    expect(await workspace.agent().files.readText("run.sh")).toBe("echo");
    expect(await collect(workspace.history())).toHaveLength(3);
  });

  test("history stays whole, and hidden, through encrypt, a new key and decrypt", async ({ skip }) => {
    const t = await sceneIn(place, skip);
    const [first, second] = [newKey(), newKey()];
    const plain = await t.agent();
    await plain.files.write("d/a.txt", "zebrafish 0\n");
    await plain.files.write("big.txt", "zebrafish\n".repeat(40_000));
    await plain.files.delete("big.txt");
    await plain.files.move("d", "e");
    await plain.files.append("e/a.txt", "zebrafish 1\n");
    const hashes = t
      .atRest()
      .match(/"hash\\*":\\*"[0-9a-f]{64}/g)
      .map((found) => found.slice(-64));

    const encrypted = await t.run(["encrypt"], { encryption: { key: first } });
    expect(encrypted).toMatchObject({ status: 0, stdout: "Encrypted 1 file and the history of 5 changes.\n" });
    expect(encrypted.stderr).toContain("0 of 1 files");
    for (const secret of ["zebra", ...hashes]) expect(t.atRest().includes(secret), secret).toBe(false);
    await expect(plain.files.readText("e/a.txt")).rejects.toThrow("no key is configured");
    await expect(plain.files.append("e/a.txt", "x")).rejects.toThrow("no key is configured");

    expect((await t.run(["encrypt"], { encryption: { key: second, oldKeys: [first] } })).status).toBe(0);
    const rotated = await t.agent({ encryption: { key: second } });
    await rotated.call("Read", { filePath: t.path("e/a.txt") });
    await rotated.call("Edit", { filePath: t.path("e/a.txt"), old_string: "1", new_string: "2" });
    expect(await t.run(["decrypt"], { encryption: { key: first } })).toMatchObject(failure(/another key/));
    expect((await t.run(["decrypt"], { encryption: { key: second } })).status).toBe(0);

    expect(await plain.files.readText("e/a.txt")).toBe("zebrafish 0\nzebrafish 2\n");
    for (let undone = 0; undone < 4; undone++) await plain.call("Undo");
    expect(await plain.files.readText("d/a.txt")).toBe("zebrafish 0\n");
    expect(await plain.files.readText("big.txt")).toHaveLength(400_000);
  });

  test("what was changed before there was a key, or under an old one, can be undone without converting", async ({
    skip,
  }) => {
    const t = await sceneIn(place, skip);
    const [first, second] = [newKey(), newKey()];
    await (await t.agent()).files.write("a", "plain\n");
    const { changeId } = await (await t.agent()).files.write("a", "still plain\n");
    await (await t.agent({ encryption: { key: () => first } })).files.write("a", "first key\n");
    const workspace = await t.open({ encryption: { keyCommand: `echo ${second}`, oldKeys: [first] } });
    expect(await workspace.diff(changeId)).toContain("+still plain");
    for (const text of ["still plain\n", "plain\n"]) {
      await workspace.agent("a", { conversation: "c" }).call("Undo");
      expect(await workspace.agent().files.readText("a")).toBe(text);
    }
  });
});

describe("encrypt on a disk", () => {
  test("leaves alone what other programs need, and goes on past a damaged file", async () => {
    const t = scene();
    const config = t.put("pinfold.json", JSON.stringify({ encryption: { key: newKey() } }));
    for (const name of [".git/HEAD", ".env", "a", "b"]) t.put(name, "plain");
    const done = await t.cli(["encrypt", "--config", config]);
    expect(done.stdout).toMatch(/Encrypted 2 files.*\nKept plain.*2 files/);
    expect([t.text(".git/HEAD"), t.text(".env"), t.text(config)[0]]).toEqual(["plain", "plain", "{"]);

    fs.truncateSync(t.path("a"), 70);
    expect(await t.cli(["decrypt", "--config", config])).toMatchObject(failure(/a is damaged/));
    expect([t.bytes("a").length, t.text("b")]).toEqual([70, "plain"]);
    expect(await t.cli(["encrypt"])).toMatchObject(failure(/No key is configured/));
  });

  test("resumes after it is killed, and leaves nothing behind", async () => {
    const t = scene();
    const flags = ["--config", t.config({ encryption: { key: newKey() } })];
    for (let n = 0; n < 100; n++) t.put(`f${n}`, randomUUID().repeat(3000));
    const before = t.tree();
    const child = t.spawn(["encrypt", ...flags]);
    let events = 0;
    const watcher = fs.watch(t.root, () => ++events === 30 && child.kill("SIGKILL"));
    await once(child, "exit");
    watcher.close();
    expect((await t.cli(["encrypt", ...flags])).stdout).toContain("needed nothing");
    expect((await t.cli(["decrypt", ...flags])).stdout).toContain("Decrypted 100 files");
    expect(t.tree()).toEqual(before);
  });
});

test("a key command runs in the config file's folder, not in the root that agents write to", async () => {
  const t = scene();
  t.put(join(t.base, "key"), newKey());
  t.put("a", "plain");
  const config = t.config({ encryption: { keyCommand: "cat key" } });
  expect((await t.cli(["encrypt", "--config", config])).stdout).toContain("Encrypted 1 file");
});

test("an encrypted append that a dead server left unfinished is not taken for damage", async () => {
  const t = scene();
  const workspace = await t.open({ encryption: { key: newKey() } });
  const { files } = workspace.agent();
  await files.write("log", "one\n");
  const { changeId } = await files.append("log", "two\n");
  await setPhase(workspace.core.store.sql, changeId, 0);
  fs.truncateSync(t.path("log"), t.bytes("log").length - 1);
  expect(await files.readText("log")).toBe("one\n");
});

test("an import leaves out the config file and names a pipe", async () => {
  const t = scene();
  const config = t.put(join(t.outside, "pinfold.json"), "{}");
  t.put(join(t.outside, "a"), "x");
  execFileSync("mkfifo", [join(t.outside, "pipe")]);
  expect(await t.cli(["import", t.outside, "in/here", "--config", config])).toMatchObject(failure(/pipe/));
  expect(Object.keys(t.tree())).toEqual(["in", "in/here", "in/here/a"]);
  expect((await t.cli(["export", t.path("in/out")])).stderr).toContain("one holds the other");
});

test("a Read through one HTTP server allows an Edit through another, in that conversation only", async ({ skip }) => {
  const t = await sceneIn("PostgreSQL", skip);
  const filePath = t.path("a.txt");
  await (await t.agent()).files.write(filePath, "one\n");
  async function serve(state) {
    const config = t.config({ store: t.store, roots: [t.root], state });
    const server = t.spawn(["serve", "--config", config, "--http", "0"], { env: { PINFOLD_TOKEN: TOKEN } });
    for await (const line of createInterface({ input: server.stderr })) {
      const [url] = /http:\S+\/mcp/.exec(line) ?? [];
      if (url) return new URL(url);
    }
  }
  async function connect(url, conversation) {
    const client = new Client({ name: "test", version: "1" });
    const headers = { Authorization: `Bearer ${TOKEN}`, "Pinfold-Conversation": conversation };
    await client.connect(new StreamableHTTPClientTransport(url, { requestInit: { headers } }));
    t.later(() => client.close());
    return client;
  }
  const [first, second] = await Promise.all(["one", "two"].map(serve));
  const edit = { filePath, old_string: "one", new_string: "two" };
  await ask(await connect(first, "chat"), "Read", { filePath });
  expect((await ask(await connect(second, "another chat"), "Edit", edit)).text).toContain("has not been read");
  expect((await ask(await connect(second, "chat"), "Edit", edit)).text).toContain("1→two");
  expect((await ask(await connect(first, "chat"), "Undo")).isError).toBeFalsy();
  expect(await (await t.agent()).files.readText(filePath)).toBe("one\n");
});
