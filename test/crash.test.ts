// Each kind of change is cut short at each of its file operations: by a kill, and by a failing disk.
import "./support/faults.mjs";
import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { atPoint } from "./support/faults.mjs";
import { collect, scene } from "./support/scene.js";

const KINDS = {
  "a new file in new folders": ["Write", { filePath: "new/deep/file", content: "new\n" }],
  "an overwrite": ["Write", { filePath: "file", content: "other\n" }],
  "an edit of a large file": ["Edit", { filePath: "large", old_string: "head", new_string: "top" }],
  "an append": ["Append", { filePath: "file", content: "more\n" }],
  "a rotation": ["Append", { filePath: "log", content: "x".repeat(60) }],
  "a move over a file": ["Move", { from: "file", to: "log", overwrite: true }],
  "a move of a folder": ["Move", { from: "folder", to: "new/folder" }],
  "a copy of a folder": ["Copy", { from: "folder", to: "copy" }],
  "a delete of a folder": ["Delete", { path: "folder", recursive: true }],
  "an undo": ["Undo", {}],
};

/** A root with some files, all read, and one change in its history: a deleted folder. */
async function prepare(t, name, [tool, relative]) {
  const options = { roots: [t.path(name)], state: t.state, limits: { rotateAt: 100, rotateKeep: 2 } };
  const path = (file) => t.path(`${name}/${file}`);
  const files = { file: "old\n", log: "0".repeat(60), "log.1": "1", "log.2": "2", "folder/a": "a", "gone/b": "b" };
  if (relative.filePath === "large") files.large = `head\n${randomBytes(200_000).toString("hex")}`;
  for (const [file, content] of Object.entries(files)) fs.chmodSync(t.put(path(file), content), 0o640);
  fs.symlinkSync("a", path("folder/link"));
  const workspace = await t.open(options);
  const agent = workspace.agent("agent", { conversation: "only" });
  await agent.files.delete("gone", { recursive: true });
  for (const file of Object.keys(files).filter((file) => !file.includes("/")))
    await agent.call("Read", { filePath: path(file) });
  await workspace.core.retention.finish();
  const absolute = ([key, value]) => [key, ["filePath", "path", "from", "to"].includes(key) ? path(value) : value];
  const args = Object.fromEntries(Object.entries(relative).map(absolute));
  return { options, workspace, agent, tool, args, old: t.tree(name), tree: () => t.tree(name) };
}

/** The tree is wholly old or wholly new, the records say which, and nothing is left to get in the way. */
async function expectWhole({ workspace, agent, tool, args, old, tree }) {
  const found = tree();
  const changes = await collect(workspace.history());
  const logged = (await collect(workspace.activity())).filter((entry) => entry.changeId);
  expect(logged.map((entry) => entry.changeId).reverse()).toEqual(changes.map((change) => change.id));
  const wasMade = changes.length === 2;
  if (wasMade) await agent.call("Undo", { changeId: changes[0].id });
  expect(tree()).toEqual(old);
  if (args.filePath && fs.existsSync(args.filePath)) await agent.call("Read", { filePath: args.filePath });
  await agent.call(tool, args);
  expect(found).toEqual(wasMade ? tree() : old);
  expect(tree()).not.toEqual(old);
  return wasMade;
}

function crash(job) {
  return new Promise((resolve) => {
    execFile(process.execPath, ["test/support/crashing.mjs", JSON.stringify(job)], (error, stdout, stderr) => {
      resolve({ signal: error?.signal, wasAcknowledged: stdout === "done", stderr });
    });
  });
}

describe.each(Object.entries(KINDS))("%s", (_, call) => {
  test("is whole after a kill at any point", async () => {
    const t = scene();
    for (let point = 1, isPastEnd = false; !isPastEnd; point++) {
      const { workspace: before, ...state } = await prepare(t, `${point}`, call);
      await before.close();
      const { options, tool, args } = state;
      const { wasAcknowledged, ...ending } = await crash({ options, tool, args, point });
      expect(ending).toEqual({ signal: "SIGKILL", stderr: "" });
      const workspace = await t.open(options);
      const agent = workspace.agent("agent", { conversation: "only" });
      const wasMade = await expectWhole({ ...state, workspace, agent });
      if (wasAcknowledged) expect([wasMade, point > 3]).toEqual([true, true]);
      isPastEnd = wasAcknowledged;
    }
  });

  test.each([
    ["ENOSPC", /No space left/],
    ["EIO", /I\/O error/],
  ])("is refused without a trace after %s at any point", async (code, cause) => {
    const t = scene();
    for (let point = 1, isPastEnd = false; !isPastEnd; point++) {
      const state = await prepare(t, `${point}`, call);
      const stop = atPoint(point, fail(code));
      const error = await state.agent.call(state.tool, state.args).then(
        () => undefined,
        (error) => error,
      );
      isPastEnd = !stop();
      if (!isPastEnd)
        expect(error, `point ${point}`).toMatchObject({ code: "storage", message: expect.stringMatching(cause) });
      expect(await expectWhole(state), `point ${point}`).toBe(isPastEnd);
    }
  });
});

const fail = (code) => (syscall) => {
  throw Object.assign(new Error(code), { code, syscall });
};

test("a server that is already running settles a crash at its next change of that file", async () => {
  const t = scene();
  const { options, tool, args, agent, old, tree } = await prepare(t, "root", KINDS["an overwrite"]);
  await crash({ options, tool, args, point: "renameSync" });
  expect(Object.keys(tree()).filter((name) => name.endsWith(".tmp"))).toHaveLength(1);
  await agent.files.append("file", "more\n");
  expect(tree()).toEqual({ ...old, file: "640 old\nmore\n" });
});

test("what another program appends after a crash is not cut off", async () => {
  const t = scene();
  const { options, tool, args } = await prepare(t, "root", KINDS["an append"]);
  await crash({ options, tool, args, point: 1 });
  fs.appendFileSync(args.filePath, "x\n");
  await t.open(options);
  expect(t.text("root/file")).toBe("old\nx\n");
});

test("a busy file is tried again", async () => {
  const t = scene();
  const state = await prepare(t, "root", KINDS["an overwrite"]);
  const stop = atPoint("renameSync", fail("EBUSY"));
  await state.agent.call(state.tool, state.args);
  expect([stop(), await expectWhole(state)]).toEqual([true, true]);
});

test("an editor that saves just before the rename loses nothing", async () => {
  const t = scene();
  const filePath = t.put("a", "mine=1\ntheirs=1\n");
  const agent = await t.agent();
  await agent.call("Read", { filePath });
  const stop = atPoint("write", () => t.put("a", "mine=1\ntheirs=2\n"));
  const reply = await agent.call("Edit", { filePath, old_string: "mine=1", new_string: "mine=2" });
  expect([stop(), t.tree()]).toEqual([true, { a: "644 mine=2\ntheirs=2\n" }]);
  expect(reply).toContain("by another program");
});

test("a file that is edited between a crash and its settling keeps its old content in history", async () => {
  const t = scene();
  const { options, tool, args } = await prepare(t, "root", KINDS["a rotation"]);
  await crash({ options, tool, args, point: "renameSync" });
  t.put("root/log.2", "by a person");
  const workspace = await t.open(options);
  const [{ id }] = await collect(workspace.history());
  expect([t.text("root/log.2"), await workspace.diff(id)]).toEqual(["by a person", expect.stringContaining("-2")]);
});

test("a large folder that a kill cut short is never seen, and leaves nothing behind", async () => {
  const t = scene();
  for (let n = 0; n < 150; n++) t.put(`root/folder/${n % 3}/${n}`, `${n}`);
  const { options, tool, args, agent, old, tree } = await prepare(t, "root", KINDS["a copy of a folder"]);
  const listed = await agent.files.list();
  await crash({ options, tool, args, point: 200 });
  expect([Object.keys(tree()).length > Object.keys(old).length + 20, await agent.files.list()]).toEqual([true, listed]);
  await agent.call(tool, args);
  expect([t.tree("root/copy"), fs.readdirSync(t.path("root")).length]).toEqual([
    t.tree("root/folder"),
    listed.length + 1,
  ]);
});
