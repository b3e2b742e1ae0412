// Undo in files that have changed since.
import fs from "node:fs";
import { expect, test } from "vitest";
import { ask, collect, numbered, scene } from "../../../../test/support/scene.js";

async function team() {
  const t = scene();
  const workspace = await t.open();
  const [a, b] = ["a", "b"].map((name) => workspace.agent(name));
  const swap = (agent, path, from, to) => agent.files.write(path, t.text(path).replace(from, to));
  /** Undoes, and holds the dry run to the same report. */
  async function undo(query) {
    const tree = t.tree();
    const preview = await workspace.undo({ ...query, dryRun: true });
    expect(t.tree()).toEqual(tree);
    expect(await workspace.undo(query)).toEqual(preview);
    return preview;
  }
  return { t, workspace, a, b, swap, undo };
}

test("later edits stay, unless merging is off", async () => {
  const { t, a, b, swap, undo } = await team();
  t.put("f", numbered(9));
  await swap(a, "f", "line 2", "bad");
  await swap(b, "f", "line 3", "good");
  expect((await undo({ agent: "a", merge: false })).conflicts).toHaveLength(1);
  expect(await undo({ agent: "a" })).toMatchObject({ conflicts: [], merged: [t.path("f")] });
  expect(t.text("f")).toBe(numbered(9).replace("line 3", "good"));
});

test("a conflict changes nothing, and names the lines, who changed them and the ways out", async () => {
  const { t, workspace, a, b, swap, undo } = await team();
  t.put("f", numbered(9));
  const { changeId } = await swap(a, "f", "line 2", "bad");
  const later = await swap(b, "f", "bad", "worse");
  await swap(workspace.agent("bystander"), "f", "line 8", "other");
  const tree = t.tree();
  const [{ message, files }] = (await undo({ changeId })).conflicts;
  const overlaps = [{ line: 2, before: ["line 2"], after: ["bad"], now: ["worse"] }];
  expect(files).toMatchObject([{ path: t.path("f"), by: { id: later.changeId }, overlaps }]);
  expect(message).toMatch(/last by "b".*worse.*--force.*restore/s);
  expect((await ask(a, "Undo")).text).toMatch(/worse.*tell the user/s);
  expect(t.tree()).toEqual(tree);
  expect(JSON.stringify(await collect(workspace.activity()))).not.toContain("worse");
  await undo({ changeId, force: true });
  expect(t.text("f")).toBe(numbered(9));
});

test("an agent that may not read a file is not shown its lines", async () => {
  const t = scene();
  t.put("f", "old\n");
  const agent = await t.agent({ agents: { blind: { read: [], write: ["**"] } } }, "blind");
  await agent.files.write("f", "mine\n");
  t.put("f", "secret\n");
  expect((await ask(agent, "Undo")).text).toMatch(/^(?!.*secret).*has changed since/s);
});

test("changes are undone if their net effect merges, and can be brought back", async () => {
  const { t, workspace, a, b, swap, undo } = await team();
  t.put("f", numbered(9));
  await swap(a, "f", "line 1", "bad");
  await swap(a, "f", "line 9", "a slip");
  await swap(b, "f", "line 5", "good");
  await swap(a, "f", "a slip", "line 9");
  const latest = t.text("f").replace("line 9", "by hand");
  t.put("f", latest);
  expect(await undo({ agent: "a" })).toMatchObject({ undone: { length: 3 }, conflicts: [] });
  expect(t.text("f")).toBe(latest.replace("bad", "line 1"));
  await workspace.undo({ agent: "operator" });
  expect(t.text("f")).toBe(latest);
});

test("one agent's appends leave a log, also the one that began it", async () => {
  const { t, workspace, a, b, undo } = await team();
  for (const n of [1, 2, 3]) for (const agent of [a, b]) await agent.files.append("log", `${agent.name}${n}\n`);
  expect((await undo({ agent: "a" })).conflicts).toEqual([]);
  expect(t.text("log")).toBe("b1\nb2\nb3\n");
  const [, second] = await collect(workspace.history({ agent: "b" }));
  await undo({ changeId: second.id });
  expect(t.text("log")).toBe("b1\nb3\n");
});

test("a merge that breaks the syntax gets a warning", async () => {
  const { t, a, b, swap, undo } = await team();
  t.put("f.json", '{\n"a": 1,\n\n"z": 0\n}\n');
  await swap(a, "f.json", '"z": 0', '"z": [\n0\n]');
  await swap(b, "f.json", '"a": 1', '"a": 2');
  expect((await undo({ agent: "a" })).warnings).toEqual([]);
  t.put("g.js", "run();\n\nstop();\n");
  await swap(a, "g.js", "run();", "async function go() {\nrun();");
  await swap(b, "g.js", "stop();", "stop();\n}");
  expect((await undo({ agent: "a" })).warnings).toEqual([expect.stringMatching(/syntax error into .*g\.js/)]);
});

test("what others put in a moved folder moves back, and joins what is under its old name", async () => {
  const { t, a, undo } = await team();
  t.put("d/kept", "1");
  await a.files.move("d", "e");
  for (const name of ["e/kept", "e/.DS_Store", "d/built"]) t.put(name, "2");
  expect((await undo({})).conflicts).toEqual([]);
  expect(t.tree()).toEqual({ d: "755", "d/.DS_Store": "644 2", "d/built": "644 2", "d/kept": "644 2" });
});

test("a new file that was moved away is not taken for undone", async () => {
  const { a, b, undo } = await team();
  await a.files.write("new", "text");
  await b.files.move("new", "kept");
  expect((await undo({ agent: "a" })).conflicts[0].message).toMatch(/moved or deleted since, last by "b"/);
});

test("nothing is put back through a link that has taken a folder's place", async () => {
  const { t, a, undo } = await team();
  t.put("d/f", "old");
  await a.files.delete("d/f");
  fs.rmdirSync(t.path("d"));
  fs.symlinkSync(t.outside, t.path("d"));
  for (const force of [false, true]) expect((await undo({ force })).conflicts).toHaveLength(1);
  expect(fs.readdirSync(t.outside)).toEqual([]);
});

test("a file comes back with its time, unless only an edit of it is undone", async () => {
  const { t, a, undo } = await team();
  const then = new Date("2019-05-06T07:08:09Z");
  for (const name of ["deleted", "copied over", "moved over", "edited"]) fs.utimesSync(t.put(name, name), then, then);
  t.put("new", "new");
  await a.files.delete("deleted");
  await a.files.copy("new", "copied over", { overwrite: true });
  await a.files.move("new", "moved over", { overwrite: true });
  await a.files.write("edited", "other");
  await undo({ agent: "a" });
  const isOld = (name) => +fs.statSync(t.path(name)).mtime === +then;
  expect(["deleted", "copied over", "moved over", "edited"].map(isOld)).toEqual([true, true, true, false]);
});

test("one file of a change is undone, and the rest later", async () => {
  const { t, workspace, a, undo } = await team();
  for (const name of ["d/x/one", "d/two", "d/three"]) t.put(name, name);
  const { changeId } = await a.files.delete("d", { recursive: true });
  const undoneBy = async () => (await collect(workspace.history({ agent: "a" })))[0].undoneBy;
  await undo({ path: "d/x" });
  expect([Object.keys(t.tree()), await undoneBy()]).toEqual([["d", "d/x", "d/x/one"], undefined]);
  expect((await undo({ agent: "a", path: "d/x/one" })).undone).toEqual([]);
  t.put("d/x/one", "edited since");
  await undo({ changeId, path: "d/two" });
  await undo({ changeId, path: "d/three" });
  expect([t.text("d/x/one"), t.text("d/three"), await undoneBy()]).toEqual([
    "edited since",
    "d/three",
    expect.any(String),
  ]);
});

test("an id that is undefined, or that disagrees with a filter, reverts nothing", async () => {
  const { t, workspace, a } = await team();
  const { changeId } = await a.files.write("f", "");
  const others = [{ agent: "b" }, { path: "g" }, { conversation: "x" }, { turn: "x" }, { since: Date.now() + 1000 }];
  for (const query of [
    { changeId: undefined },
    { turn: undefined },
    ...others.map((other) => ({ ...other, changeId })),
  ]) {
    await expect(workspace.undo(query)).rejects.toMatchObject({ code: "invalid" });
  }
  await expect(workspace.undo({ turn: "typo" })).rejects.toMatchObject({ code: "not_found" });
  expect(t.exists("f")).toBe(true);
});

test("a read-only workspace undoes nothing, not even what is already back", async () => {
  const { t, a } = await team();
  await a.files.write("f", "");
  fs.rmSync(t.path("f"));
  expect((await (await t.open({ readOnly: true })).undo()).conflicts[0].message).toContain("read-only");
});
