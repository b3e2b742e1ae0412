// Undo of changes that were recorded, which can hold anything that a program does to a folder.
import fs from "node:fs";
import { expect, test } from "vitest";
import { ask, collect, scene } from "../../../../test/support/scene.js";

async function recorded(t, work) {
  const workspace = await t.open();
  const before = t.tree();
  await workspace.record({ agent: "shell", conversation: "chat" }, work);
  const [change] = await collect(workspace.history());
  return { workspace, before, change };
}

test("modes, links and swapped kinds go back, and forth again", async () => {
  const t = scene();
  for (const name of ["run", "closed/f", "was-file", "was-folder/f"]) t.put(name, name);
  fs.symlinkSync("run", t.path("link"));
  const { workspace, before } = await recorded(t, () => {
    fs.chmodSync(t.path("run"), 0o555);
    t.put("closed/f", "changed");
    fs.chmodSync(t.path("closed"), 0o500);
    for (const name of ["link", "was-file", "was-folder"]) fs.rmSync(t.path(name), { recursive: true });
    fs.symlinkSync("closed", t.path("link"));
    t.put("was-file/f", "");
    t.put("was-folder", "");
  });
  const after = t.tree();
  await workspace.undo();
  expect(t.tree()).toEqual(before);
  await workspace.undo({ agent: "operator" });
  expect(t.tree()).toEqual(after);
  await workspace.undo({ agent: "shell", path: "link" });
  expect(t.tree()).toEqual({ ...after, link: before.link });
  await workspace.restore({ path: ".", before: "1h" });
  expect(t.tree()).toEqual(before);
});

test("swapped kinds that were put back by hand count as undone", async () => {
  const t = scene();
  const make = (isSwapped) => {
    for (const name of "ab") fs.rmSync(t.path(name), { recursive: true, force: true });
    for (const name of isSwapped ? ["a/f", "b"] : ["a", "b/f"]) t.put(name, name);
  };
  make(false);
  const { workspace, before } = await recorded(t, () => make(true));
  make(false);
  expect([(await workspace.undo()).conflicts, t.tree()]).toEqual([[], before]);
});

test("what is denied is shown to no agent, and comes back for a person", async () => {
  const t = scene();
  for (const name of [".env", "src/a"]) t.put(name, "KEY=1\n");
  const { workspace, before, change } = await recorded(t, () => {
    for (const name of [".env", "src/a"]) t.put(name, "KEY=2\n");
  });
  const agent = workspace.agent("shell", { conversation: "chat" });
  const replies = [
    await ask(agent, "History"),
    await ask(agent, "History", { changeId: change.id }),
    await ask(agent, "Undo"),
  ];
  expect(replies.map((reply) => Boolean(reply.isError))).toEqual([false, false, true]);
  expect(replies.map((reply) => reply.text).join()).not.toContain(".env");
  expect(await collect(workspace.history({ path: "src" }))).toEqual([change]);
  await agent.call("Undo", { filePath: t.path("src/a") });
  expect([t.text("src/a"), t.text(".env")]).toEqual(["KEY=1\n", "KEY=2\n"]);
  await workspace.undo();
  expect(t.tree()).toEqual(before);
});

test("a person's own edits are undone only when they are asked for", async () => {
  const t = scene();
  const { workspace } = await recorded(t, () => t.put("made", ""));
  t.put("mine", "");
  await workspace.record({ agent: "shell" }, () => {});
  for (const query of [{}, { since: "1h" }, { path: "mine" }]) await workspace.undo(query);
  expect(Object.keys(t.tree())).toEqual(["mine"]);
  await workspace.undo({ agent: "outside" });
  expect(t.tree()).toEqual({});
});

test("undo, restore and diff name what was removed and not recorded", async () => {
  const t = scene();
  t.put(".gitignore", "build/\n");
  t.put("build/out", "");
  const { workspace, change } = await recorded(t, () => fs.rmSync(t.path("build"), { recursive: true }));
  const named = expect.stringMatching(/build cannot be brought back/);
  expect([await workspace.diff(change.id), await workspace.diff({ agent: "shell" })]).toEqual([named, named]);
  expect((await workspace.restore({ path: ".", before: change.id })).warnings).toEqual([named]);
  expect((await workspace.undo()).warnings).toEqual([named]);
});
