import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { collect, scene, treeOf } from "../../../../test/support/scene.js";

const CONFLICT = { code: "conflict", message: expect.stringContaining("has changed since") };

describe("against a model", () => {
  const path = fc.array(fc.constantFrom("a", "b", "c"), { minLength: 1, maxLength: 3 }).map((names) => names.join("/"));
  const text = fc.stringMatching(/^[a-z]{1,5}$/);
  const change = fc.oneof(
    fc.tuple(fc.constantFrom("write", "append"), path, text),
    fc.tuple(fc.constantFrom("move", "copy"), path, path, fc.record({ overwrite: fc.boolean() })),
    fc.tuple(fc.constant("delete"), path, fc.record({ recursive: fc.boolean() })),
  );
  const within = (path, top) => path === top || path.startsWith(`${top}/`);

  /** The tree after a change, or nothing if it must be refused. A folder is its mode, a file its mode and content. */
  function predict(tree, [method, path, second, { overwrite } = {}]) {
    const next = { ...tree };
    const isFolder = (name) => /^\d+$/.test(tree[name]);
    const drop = (top) => Object.keys(next).filter((name) => within(name, top) && delete next[name]);
    const makeRoom = (name) => {
      const parents = name
        .split("/")
        .map((_, i, names) => names.slice(0, i).join("/"))
        .slice(1);
      for (const parent of parents) next[parent] ??= "755";
      return parents.every((parent) => !(parent in tree) || isFolder(parent));
    };
    if (method === "write" || method === "append") {
      const old = tree[path] ?? "644 ";
      next[path] = (method === "write" ? old.slice(0, 4) : old) + second;
      return !isFolder(path) && makeRoom(path) ? next : undefined;
    }
    if (!(path in tree)) return undefined;
    if (method === "delete") return drop(path).length === 1 || second.recursive ? next : undefined;
    if (within(path, second) || within(second, path) || !makeRoom(second)) return undefined;
    if (second in tree && (!overwrite || isFolder(path) !== isFolder(second))) return undefined;
    drop(second);
    for (const name in tree) if (within(name, path)) next[second + name.slice(path.length)] = tree[name];
    if (method === "move") drop(path);
    return next;
  }

  test("random changes do as predicted, undoing them all gives the first tree, and undoing that the last", async () => {
    const t = scene();
    let runs = 0;
    const property = fc.asyncProperty(fc.array(change, { minLength: 8, maxLength: 25 }), async (changes) => {
      const root = t.path(`${runs++}`);
      fs.chmodSync(t.put(`${root}/a/a/a`, "#!/bin/sh"), 0o750);
      fs.chmodSync(t.put(`${root}/b`, Buffer.from("caf\xe9", "latin1")), 0o600);
      fs.mkdirSync(`${root}/a/c`, 0o700);
      const workspace = await t.open({ roots: [root] });
      const agent = workspace.agent();
      const trees = [treeOf(root)];
      for (const [method, ...args] of changes) {
        const expected = predict(trees.at(-1), [method, ...args]);
        const wasDone = await agent.files[method](...args).then(Boolean, () => false);
        expect([wasDone, treeOf(root)]).toEqual([expected !== undefined, expected ?? trees.at(-1)]);
        if (expected) trees.push(expected);
      }
      expect((await workspace.undo({ since: "1h", dryRun: true })).undone).toHaveLength(trees.length - 1);
      for (const tree of trees.slice(0, -1).reverse()) {
        await agent.call("Undo");
        expect(treeOf(root)).toEqual(tree);
      }
      for (const { id, action } of await collect(workspace.history())) {
        if (action === "undo") await agent.call("Undo", { changeId: id });
      }
      expect(treeOf(root)).toEqual(trees.at(-1));
      await workspace.close();
    });
    await fc.assert(property, { numRuns: 25 });
  });
});

test("a deleted folder comes back with its links, empty folders, modes and owners", async () => {
  const t = scene();
  fs.chmodSync(t.put("d/private/key.txt", "bytes\0\xff"), 0o400);
  fs.chmodSync(t.path("d/private"), 0o700);
  fs.mkdirSync(t.path("d/empty"));
  fs.linkSync(t.put("d/one", "twin"), t.path("d/two"));
  fs.symlinkSync(t.put("../outside/target", "stays"), t.path("d/link"));
  if (process.getuid() === 0) fs.chownSync(t.path("d/one"), 1234, 5678);
  const [before, { uid, gid }] = [t.tree(), fs.statSync(t.path("d/one"))];
  const agent = await t.agent();
  await agent.files.delete("d", { recursive: true });
  expect([t.tree(), t.text("../outside/target")]).toEqual([{}, "stays"]);
  await agent.call("Undo");
  expect(t.tree()).toEqual(before);
  expect(fs.statSync(t.path("d/one"))).toMatchObject({ uid, gid });
});

test("a move across devices is made and undone", async (context) => {
  const other = ["/dev/shm", "/run"].find(
    (path) => fs.existsSync(path) && fs.statSync(path).dev !== fs.statSync(tmpdir()).dev,
  );
  if (!other) context.skip("this machine has no second device");
  const t = scene();
  const far = fs.mkdtempSync(join(other, "pinfold-test-"));
  t.later(() => fs.rmSync(far, { recursive: true }));
  fs.chmodSync(t.put("d/run", "text"), 0o750);
  fs.symlinkSync("run", t.path("d/link"));
  const before = t.tree();
  const agent = await t.agent({ roots: [t.root, far] });
  await agent.files.move("d", join(far, "d"));
  expect([t.tree(), t.tree(far)]).toEqual([{}, before]);
  await agent.call("Undo");
  expect([t.tree(), t.tree(far)]).toEqual([before, {}]);
});

test.each([
  ["an overwritten file was edited", (files) => files.write("d/a", "two"), "d/a"],
  ["a new file was edited", (files) => files.write("new", "two"), "new"],
  ["an appended file was edited", (files) => files.append("d/a", "two"), "d/a"],
  ["a deleted file is there again", (files) => files.delete("d/a"), "d/a"],
  ["a moved file's old name is taken", (files) => files.move("d/a", "b"), "d/a"],
  ["a copy was edited", (files) => files.copy("d", "e"), "e/a"],
])("Undo refuses if %s", async (_, act, touched) => {
  const t = scene();
  t.put("d/a", "one");
  const agent = await t.agent();
  await act(agent.files);
  t.put(touched, "my own");
  const before = t.tree();
  await expect(agent.call("Undo")).rejects.toMatchObject(CONFLICT);
  expect(t.tree()).toEqual(before);
});

test("a folder that a change made stays if others have put things in it", async () => {
  const t = scene();
  const agent = await t.agent();
  await agent.files.write("d/e/mine", "");
  t.put("d/theirs", "");
  await agent.call("Undo");
  expect(Object.keys(t.tree())).toEqual(["d", "d/theirs"]);
});

test("Undo keeps to its conversation, its file, and by id to its agent", async () => {
  const t = scene();
  const workspace = await t.open();
  const agent = workspace.agent("coder");
  const { changeId } = await agent.files.write("a", "");
  for (const name of "bc") await agent.files.write(name, "");
  await expect(workspace.agent("coder").call("Undo")).rejects.toThrow(/no change to undo/);
  await expect(workspace.agent("other").call("Undo", { changeId })).rejects.toThrow(/Access denied.*"coder"/);
  await workspace.agent("coder").call("Undo", { changeId });
  await expect(agent.call("Undo", { changeId })).rejects.toThrow(/already undone/);
  await agent.call("Undo", { filePath: t.path("b") });
  expect(Object.keys(t.tree())).toEqual(["c"]);
  const stranger = await t.agent({ roots: [t.outside] }, "coder");
  await expect(stranger.call("Undo", { changeId })).rejects.toMatchObject({ code: "not_found" });
});

test("undoing an agent's work leaves others' work, lists the conflicts, and matches its preview", async () => {
  const t = scene();
  t.put("edited", "first");
  const workspace = await t.open();
  const [bad, good] = [workspace.agent("bad"), workspace.agent("good")];
  for (const text of ["second", "third"]) await bad.files.write("edited", text);
  await bad.files.write("withdrawn", "");
  await bad.call("Undo");
  await bad.files.write("shared", "bad");
  await good.files.write("shared", "good");
  await bad.files.move("edited", "d/moved");
  const before = t.tree();
  const preview = await workspace.undo({ agent: "bad", since: "1h", dryRun: true });
  expect(t.tree()).toEqual(before);
  expect(await workspace.undo({ agent: "bad", since: "1h" })).toEqual(preview);
  expect(preview.conflicts).toMatchObject([
    { change: { path: t.path("shared") }, message: expect.stringContaining('"good"') },
  ]);
  expect(t.tree()).toEqual({ edited: "644 first", shared: "644 good" });
});

describe("history", () => {
  test("lastChange knows who touched a file, also through its folder", async () => {
    const t = scene();
    const workspace = await t.open();
    await workspace.agent("writer").files.write("d/a", "");
    await workspace.agent("copier").files.copy("d", "e");
    expect(await workspace.lastChange("d/a")).toMatchObject({ agent: "writer", action: "create" });
    expect(await workspace.lastChange(t.path("e/a"))).toMatchObject({ agent: "copier", action: "copy" });
    await workspace.agent("mover").files.move("e", "f");
    expect(await workspace.lastChange("f/a")).toMatchObject({ agent: "mover", to: t.path("f") });
    expect(await workspace.lastChange("d/never")).toBeUndefined();
  });

  test("a diff shows each kind of change", async () => {
    const t = scene();
    t.put("a", Buffer.from("\ufeffd\u00e9j\u00e0\n", "utf16le"));
    const workspace = await t.open();
    const { files } = workspace.agent();
    const diffOf = async (change) => workspace.diff((await change).changeId);
    expect(await diffOf(files.write("a", "vu\n"))).toMatch(/^-déjà\n\+vu\n$/m);
    expect(await diffOf(files.append("a", "encore\n"))).toMatch(/^\+encore$/m);
    expect(await diffOf(files.copy("a", "d/b"))).toMatch(/^Created the folder .*^\+encore$/ms);
    expect(await diffOf(files.move("d", "e"))).toBe(`Moved ${t.path("d")} to ${t.path("e")}\n`);
    expect(await diffOf(files.delete("e/b"))).toMatch(/^-encore$/m);
    expect(await diffOf(files.write("c", Buffer.of(0, 1, 2, 0, 0, 200)))).toMatch(/^Binary file .* to 6 bytes/);
  });

  test("a person sees a move that has only one end under the roots", async () => {
    const t = scene();
    t.put("a", "");
    const { changeId } = await (await t.agent({ roots: [t.root, t.outside] })).files.move("a", "../outside/a");
    expect(await (await t.open()).diff(changeId)).toContain(`Moved ${t.path("a")}`);
  });

  test("History shows an agent only what it may read", async () => {
    const t = scene();
    const workspace = await t.open({ agents: { all: { read: ["**"], write: ["**"] }, csv: { read: ["**/*.csv"] } } });
    const { files } = workspace.agent("all");
    const hidden = await files.write("d/secret.txt", "secret");
    await files.write("d/open.csv", "a,b");
    const removal = await files.delete("d", { recursive: true });
    const reader = workspace.agent("csv");
    expect(await reader.call("History")).toMatchObject([{ path: t.path("d/open.csv"), agent: "all" }]);
    for (const { changeId } of [hidden, removal]) {
      await expect(reader.call("History", { changeId })).rejects.toMatchObject({ code: "not_found" });
    }
  });
});

test("an undo that is misspelt, or that names another file's change, reverts nothing", async () => {
  const t = scene();
  const workspace = await t.open();
  const agent = workspace.agent();
  const { changeId } = await agent.files.write("a", "a");
  await expect(workspace.undo({ dryrun: true })).rejects.toThrow('Did you mean "dryRun"?');
  await expect(workspace.undo(changeId)).rejects.toThrow("takes an object");
  await expect(collect(workspace.history({ agnet: "x" }))).rejects.toThrow('Did you mean "agent"?');
  await expect(agent.call("Undo", { changeId, filePath: t.path("b") })).rejects.toThrow("was not made to");
  expect(t.text("a")).toBe("a");
  await agent.call("Undo", { changeId, filePath: t.path("a") });
  expect(t.exists("a")).toBe(false);
});
