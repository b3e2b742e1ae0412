import { createHash, randomBytes } from "node:crypto";
import fs from "node:fs";
import { DatabaseSync } from "@photostructure/sqlite";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { collect, numbered, scene } from "../../../test/support/scene.js";
import { needsPosix } from "../../../test/support/systems.js";
import { checkHistory } from "./check.js";

const DAY_MS = 86_400_000;
const YEAR = { history: { maxAge: "365d" }, audit: { maxAge: "365d" } };
const newKey = () => randomBytes(32).toString("base64");

/** Opens a workspace, works in it and closes it, which waits for its sweep. */
async function within(t, options, work) {
  const workspace = await t.open(options);
  return work(workspace).finally(() => workspace.close());
}

function daysAgo(days, work) {
  vi.setSystemTime(Date.now() - days * DAY_MS);
  return work().finally(() => vi.useRealTimers());
}

const write =
  (path, content = "x", agent = "a") =>
  (workspace) =>
    workspace.agent(agent).files.write(path, content);
const look = (workspace) => workspace.agent().files.list();

/** How many changes and audit entries there are for a file. */
async function recordsOf(t, name) {
  const lines = async (...args) => (await t.cli([...args, name])).stdout.split("\n").length - 1;
  return [await lines("history"), await lines("log", "--path")];
}

describe("limits belong to the records", () => {
  const BRIEFLY = { history: { maxAge: "1d" }, audit: { maxAge: "1d" } };

  test("no command, reader, parent or child shortens them, and other limits for the same root do", async () => {
    const t = scene();
    await daysAgo(100, () => within(t, YEAR, write("in/old")));
    await t.cli(["call", "Write", JSON.stringify({ filePath: t.path("new"), content: "" })]);
    for (const options of [
      {},
      { ...BRIEFLY, readOnly: true },
      { ...BRIEFLY, roots: [t.base] },
      { roots: [t.path("in")] },
    ]) {
      await within(t, options, look);
    }
    expect(await recordsOf(t, "in/old")).toEqual([1, 1]);
    await within(t, BRIEFLY, look);
    expect(await recordsOf(t, "in/old")).toEqual([0, 0]);
  });

  test("a parent's short limits leave the defaults to a folder that was used by itself", async () => {
    const t = scene();
    await daysAgo(10, () => within(t, {}, write("old")));
    await within(t, { ...BRIEFLY, roots: [t.base] }, look);
    expect(await recordsOf(t, "old")).toEqual([1, 1]);
  });

  test("a one-off command prunes nothing that has no limits yet, and a server gives it the defaults", async () => {
    const t = scene();
    const call = (name) => t.cli(["call", "Write", JSON.stringify({ filePath: t.path(name), content: "" })]);
    await call("old");
    tamper(t, `UPDATE changes SET time = 1; UPDATE audit SET time = 1; DELETE FROM facts`);
    await call("new");
    expect(await recordsOf(t, "old")).toEqual([1, 1]);
    await within(t, {}, look);
    expect(await recordsOf(t, "old")).toEqual([0, 0]);
  });

  test("a change is refused by the stored size, not by the default", async () => {
    const t = scene();
    await within(t, { history: { maxSize: "1KB" } }, look);
    const { stderr } = await t.cli(["call", "Delete", JSON.stringify({ path: t.put("a", randomBytes(2000)) })]);
    expect([stderr.includes("history.maxSize"), t.exists("a")]).toEqual([true, true]);
  });
});

function tamper(t, statements) {
  const database = new DatabaseSync(`${t.state}/records.db`);
  database.exec(statements);
  database.close();
}

test("one agent's flood does not push out another's only copy, and what went is named with its limit", async () => {
  const t = scene();
  t.put("thesis", "the only copy");
  const workspace = await t.open({ history: { maxSize: "1MB" } });
  const { changeId } = await workspace.agent("careful").files.delete("thesis");
  const first = await write("noise", randomBytes(100_000), "flood")(workspace);
  for (let i = 0; i < 30; i++) await write("noise", randomBytes(100_000), "flood")(workspace);
  await workspace.core.retention.finish();
  await expect(workspace.diff(first.changeId)).rejects.toThrow(/history\.maxSize/);
  await workspace.undo({ changeId });
  expect(t.text("thesis")).toBe("the only copy");
});

test("an undo is taken, and can be undone, although it does not fit", async () => {
  const t = scene();
  for (const name of "abc") t.put(`d/${name}`, randomBytes(60_000));
  const workspace = await t.open({ history: { maxSize: "100KB" } });
  await workspace.agent().files.copy("d", "e");
  await workspace.undo();
  expect(t.exists("e")).toBe(false);
  await workspace.core.retention.finish();
  await workspace.undo({ changeId: (await collect(workspace.history()))[0].id });
  expect(t.tree("e")).toEqual(t.tree("d"));
});

test("cleaning a task up keeps the history of what crossed its edge", async () => {
  const t = scene();
  t.put("report", "the only copy");
  const workspace = await t.open();
  const task = await workspace.task("job");
  await write("out", "draft")(task);
  await workspace.agent().files.copy(".tasks/job/out", "report", { overwrite: true });
  await task.cleanup();
  expect(await collect(workspace.history())).toMatchObject([{ action: "copy" }]);
  await workspace.undo();
  expect(t.text("report")).toBe("the only copy");
});

test("damaged history replaces no file, and check names the change", async () => {
  const t = scene();
  t.put("a", randomBytes(100_000));
  const { changeId } = await within(t, {}, write("a", "new"));
  expect(await t.cli(["check"])).toMatchObject({ status: 0, stdout: expect.stringContaining("Nothing is missing") });
  tamper(t, "UPDATE archive_chunks SET bytes = zeroblob(length(bytes)) WHERE rowid = 3");
  for (const args of [["undo", "--dry-run"], ["undo"], ["undo", "--force", "--yes"]]) {
    const { stdout, stderr } = await t.cli(args);
    expect([stdout + stderr, t.text("a")]).toEqual([expect.stringContaining("damaged"), "new"]);
  }
  expect(await t.cli(["check"])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(`${changeId}.*no longer be undone`),
  });
});

test("once the state folder is removed, no call goes unrecorded", async () => {
  needsPosix("the removal of open files");
  const t = scene();
  t.put("a", "text");
  const { files } = await t.agent();
  await files.readText("a");
  fs.rmSync(t.state, { recursive: true });
  await expect(files.readText("a")).rejects.toThrow(/state folder .* was removed/);
  await t.open();
  await expect(files.write("a", "")).rejects.toThrow(/state folder .* was removed/);
});

test.runIf(process.platform === "linux")("closing lets go of the state folder", async () => {
  const t = scene();
  await within(t, {}, write("a"));
  const open = fs
    .readdirSync("/proc/self/fd")
    .map((number) => `/proc/self/fd/${number}`)
    .filter(fs.existsSync);
  expect(open.map((link) => fs.readlinkSync(link)).filter((path) => path.startsWith(t.state))).toEqual([]);
});

describe("with a key", () => {
  test("neither chunks nor their names give a content away, also after `encrypt`", async () => {
    const t = scene();
    const config = { encryption: { key: newKey() } };
    const texts = ["a small secret", numbered(9000, () => randomBytes(8).toString("hex"))];
    await within(t, {}, (workspace) => Promise.all(texts.map((text, i) => write(`${i}`, text)(workspace))));
    const rows = () => {
      const database = new DatabaseSync(`${t.state}/records.db`);
      t.later(() => database.close());
      return database.prepare("SELECT name, bytes FROM archive_chunks").all();
    };
    const plain = rows();
    expect(plain.map(({ name }) => name)).toContain(createHash("sha256").update(texts[0]).digest("hex"));
    expect((await t.cli(["encrypt", "--config", t.config(config)])).status).toBe(0);
    const stored = Buffer.concat(["", "-wal"].map((suffix) => fs.readFileSync(`${t.state}/records.db${suffix}`)));
    for (const { name, bytes } of plain) {
      for (const trace of [name, Buffer.from(name, "hex"), bytes.subarray(1, 14)])
        expect(stored.includes(trace)).toBe(false);
    }
    expect((await t.cli(["check", "--config", t.config(config)])).status).toBe(0);
  });

  test("an undo without it asks for the key", async () => {
    const t = scene();
    await within(t, { encryption: { key: newKey() } }, write("a"));
    const { status, stdout, stderr } = await t.cli(["undo"]);
    expect([status, stdout + stderr]).toEqual([1, expect.stringContaining("no key is configured")]);
  });

  test.for([
    ["is named by the command", "cat 'my key'", 0],
    ["holds the key", "cat my*", 0],
    ["the key is made from", "cat hid* | rev", 1],
  ])("encrypt spares a file that %s", async ([, keyCommand, status]) => {
    needsPosix("a POSIX shell");
    const t = scene();
    const key = newKey();
    for (const [name, text] of Object.entries({ "my key": key, hidden: [...key].reverse().join(""), doc: "text" }))
      t.put(name, text);
    const config = t.put("pinfold.json", JSON.stringify({ roots: ["."], encryption: { keyCommand } }));
    expect((await t.cli(["encrypt", "--config", config])).status).toBe(status);
    expect([t.text("my key"), t.text("doc") === "text"]).toEqual([key, status === 1]);
    expect(
      (await t.cli(["call", "Read", JSON.stringify({ filePath: t.path("doc") }), "--config", config])).stdout,
    ).toContain("text");
  });
});

test("whatever is changed, pruned or reopened, an undo is exact or says why not", async () => {
  const [name, seed] = [fc.constantFrom("a", "b", "c"), fc.nat(5)];
  const action = fc.oneof(
    {
      weight: 6,
      arbitrary: fc.record({ does: fc.constantFrom("write", "edit", "edit", "append", "delete", "copy"), name, seed }),
    },
    { weight: 1, arbitrary: fc.record({ does: fc.constant("reopen"), seed }) },
    { weight: 3, arbitrary: fc.record({ does: fc.constant("undo"), seed }) },
  );
  const bytesOf = (seed) =>
    createHash("shake256", { outputLength: 30_000 * seed })
      .update(`${seed}`)
      .digest();
  const outcomes = new Set();

  async function play(actions, isEncrypted) {
    const t = scene();
    const key = isEncrypted && { encryption: { key: newKey() } };
    const open = (seed) => t.open({ ...key, ...(seed > 0 && { history: { maxSize: seed * 160_000 - 60_000 } }) });
    let workspace = await open(2);
    const contents = async () => {
      const { files } = workspace.agent();
      const hashOf = async (name) => [
        name,
        createHash("sha1")
          .update(await files.readBytes(name))
          .digest("hex"),
      ];
      return Object.fromEntries(await Promise.all((await files.list()).map(hashOf)));
    };
    /** The changes that stand, each with the files as they were before it. */
    const stack = [];
    const undo = async () => {
      const [{ changeId, before }, now] = [stack.pop(), await contents()];
      const refusal = await workspace.undo({ changeId }).then((report) => report.conflicts[0]?.message, String);
      outcomes.add(refusal ? "refused" : "exact");
      expect(await contents()).toEqual(refusal ? now : before);
      if (!refusal) return;
      expect(refusal).toMatch(/history\.maxSize/);
      stack.length = 0;
    };
    for (const { does, name, seed } of actions) {
      if (does === "reopen") workspace = await workspace.close().then(() => open(seed));
      else if (does === "undo") await (stack.length > 0 && undo());
      else {
        const [{ files }, before] = [workspace.agent(`agent ${seed % 2}`), await contents()];
        const old = name in before ? await files.readBytes(name) : undefined;
        const changes = {
          write: () => files.write(name, bytesOf(seed)),
          edit: () =>
            files.write(
              name,
              Buffer.concat([old.subarray(0, seed * 9000), Buffer.of(seed), old.subarray(seed * 9000)]),
            ),
          append: () => files.append("log", `${seed}\n`),
          delete: () => files.delete(name),
          copy: () => files.copy(name, "copy", { overwrite: true }),
        };
        const done = await changes[old ? does : "write"]().catch((error) => void expect(error.code).toBe("too_large"));
        if (done?.changeId) stack.push({ changeId: done.changeId, before });
      }
    }
    while (stack.length > 0) await undo();
    await workspace.close();
    const { problems } = await within(t, { ...key }, (checked) => checkHistory({ workspace: checked.core }, () => {}));
    expect(problems).toEqual([]);
  }

  await fc.assert(fc.asyncProperty(fc.array(action, { minLength: 20, maxLength: 50 }), fc.boolean(), play), {
    numRuns: 20,
    endOnFailure: true,
  });
  expect([...outcomes].sort()).toEqual(["exact", "refused"]);
});
