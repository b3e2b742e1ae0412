// Undo of renames, and in files that were moved since.
import fs from "node:fs";
import { expect, test } from "vitest";
import { ask, collect, numbered, scene } from "../../../test/support/scene.js";
import { stands } from "./undo/select.js";

async function project(...names) {
  const t = scene();
  for (const name of names) t.put(name, numbered(9) + name);
  const workspace = await t.open();
  const swap = (name, from, to) => t.put(name, t.text(name).replace(from, to));
  const rename = (from, to) => fs.renameSync(t.path(from), t.path(to));
  const run = (agent, work) => workspace.record({ agent }, work);
  /** Undoes, and holds the dry run to the same report. */
  async function undo(query) {
    const preview = await workspace.undo({ ...query, dryRun: true });
    expect(await workspace.undo(query)).toEqual(preview);
    return preview;
  }
  const standing = async (agent) => (await collect(workspace.history({ agent }))).filter(stands);
  return { t, workspace, swap, rename, run, undo, standing };
}

test("a renamed file moves back with the edits made since, and can be brought back", async () => {
  const { t, workspace, swap, rename, run, undo, standing } = await project("d/e/f", "d/g", "h");
  t.put("d/e/empty", "");
  fs.chmodSync(t.path("d"), 0o700);
  const before = t.tree();
  await run("shell", () => swap("d/e/f", "line 2", "bad"));
  await run("shell", () => [rename("d", "n"), rename("h", "i")]);
  for (const name of ["n/e/f", "i"]) swap(name, "line 7", "mine");
  t.put("n/e/empty", "filled");
  const latest = t.tree();
  expect((await undo({ merge: false })).conflicts).toHaveLength(1);
  expect((await undo({ agent: "shell" })).conflicts).toEqual([]);
  const mine = (name) => ({ [name]: before[name].replace("line 7", "mine") });
  expect(t.tree()).toEqual({ ...before, ...mine("d/e/f"), ...mine("h"), "d/e/empty": "644 filled" });
  expect(await standing("shell")).toEqual([]);
  await workspace.undo({ agent: "operator" });
  expect([t.tree(), (await standing("shell")).length]).toEqual([latest, 2]);
  await run("idle", () => {});
  const byHand = (await workspace.diff({ agent: "outside" })).match(/^\+(?!\+).*/gm);
  expect(byHand.sort()).toEqual(["+filled", "+mine", "+mine"]);
});

test.each(["old/f", "new/f"])("undo at %s takes both ends of a rename, and the rest later", async (path) => {
  const { t, workspace, swap, rename, run, undo, standing } = await project("old/f", "other");
  const before = t.tree();
  await run("shell", () => [rename("old", "new"), swap("other", "line 1", "bad")]);
  const after = t.tree();
  await undo({ agent: "shell", path });
  expect([t.tree(), (await standing("shell")).length]).toEqual([{ ...before, other: after.other }, 1]);
  for (const end of ["old/f", "new/f"]) {
    expect(await collect(workspace.history({ agent: "operator", path: end }))).toHaveLength(1);
  }
  swap("old/f", "line 1", "mine");
  expect((await undo({ agent: "shell" })).conflicts).toEqual([]);
  swap("old/f", "mine", "line 1");
  expect([t.tree(), await standing("shell")]).toEqual([before, []]);
});

test("a diff shows a file that was renamed and edited as one", async () => {
  const { workspace, swap, rename, run } = await project("f");
  await run("shell", () => swap("f", "line 1", "first"));
  await run("shell", () => rename("f", "g"));
  await run("shell", () => swap("g", "line 9", "last"));
  const patch = await workspace.diff({ agent: "shell" });
  expect(patch).toContain("rename from f\nrename to g\n");
  expect(patch.match(/^[-+]\w.*/gm)).toEqual(["-line 1", "+first", "-line 9", "+last"]);
});

test("an edit is taken out of a file wherever tools and commands have moved it", async () => {
  const { t, workspace, swap, rename, run, undo, standing } = await project("d/f");
  const [a, b] = ["a", "b"].map((name) => workspace.agent(name));
  await a.files.write("d/f", t.text("d/f").replace("line 2", "bad"));
  await a.files.append("d/f", "\nmore");
  await b.files.move("d", "e");
  await run("shell", () => [rename("e/f", "g"), t.put("d", "a file in the folder's place")]);
  swap("g", "line 7", "mine");
  const latest = t.text("g");
  expect((await undo({ agent: "a", merge: false })).conflicts).toHaveLength(2);
  expect((await ask(a, "Undo")).isError).toBeFalsy();
  const [last] = await collect(workspace.history());
  expect((await undo({ agent: "a" })).conflicts).toEqual([]);
  expect([t.text("g"), t.exists("e/f"), await standing("a")]).toEqual([
    `${numbered(9).replace("line 7", "mine")}d/f`,
    false,
    [],
  ]);
  await workspace.restore({ path: "g", before: last.id, to: "then" });
  expect(t.text("then")).toBe(latest);
  await undo({ agent: "operator", path: "g" });
  expect([t.text("g"), (await standing("a")).length]).toEqual([expect.stringContaining("bad"), 1]);
});

test("a conflict in a moved file names both places, and force wins in the new one", async () => {
  const { t, workspace, swap, run, undo } = await project("f");
  await run("shell", () => swap("f", "line 2", "bad"));
  await workspace.agent("b").files.move("f", "g");
  swap("g", "bad", "mine");
  const [{ files }] = (await undo({ agent: "shell" })).conflicts;
  expect(files).toMatchObject([
    { path: t.path("f"), reason: expect.stringContaining(t.path("g")), overlaps: [{ now: ["mine"] }] },
  ]);
  await undo({ agent: "shell", force: true });
  expect(t.tree()).toEqual({ g: `644 ${numbered(9)}f` });
});

test("another file of the same name is not followed, nor one that the agent may not see", async () => {
  const t = scene();
  for (const name of "fg") t.put(name, "old\n");
  const workspace = await t.open({
    agents: { a: { read: ["f", "g"], write: ["f", "g"] }, b: { read: ["**"], write: ["**"] } },
  });
  const [a, b] = ["a", "b"].map((name) => workspace.agent(name));
  for (const name of "fg") await a.files.write(name, "new\n");
  await b.files.move("g", "hidden");
  expect((await ask(a, "Undo")).text).toMatch(/^(?!.*hidden).*moved or deleted since/s);
  await b.files.delete("f");
  await b.files.write("f", "new\n");
  await b.files.move("f", "stranger");
  expect((await workspace.undo({ agent: "a", path: "f" })).conflicts).toHaveLength(1);
  expect(t.text("stranger")).toBe("new\n");
});

test("a rename that was put back by hand counts as undone, and a new file that was renamed does not", async () => {
  const { t, rename, run, undo } = await project("f");
  await run("maker", () => t.put("made", "text"));
  await run("mover", () => rename("f", "g"));
  await run("person", () => [rename("g", "f"), rename("made", "kept")]);
  expect((await undo({ agent: "mover" })).conflicts).toEqual([]);
  expect((await undo({ agent: "maker" })).conflicts).toHaveLength(1);
});
