// history, diff, undo and restore, as a person uses them.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { expect, test } from "vitest";
import { numbered, scene } from "./support/scene.js";

const TURN = "0b6f1c9e-41d7-4c52-9a0e-5d1f3a7c8e21";

async function twoTurns(t) {
  t.put("a", numbered(9));
  const agent = await t.agent({}, "coder");
  const first = agent.inTurn({ id: TURN, prompt: "Mend it" });
  await first.files.write("a", numbered(9).replace("line 2", "try"));
  await first.files.write("a", numbered(9).replace("line 2", "mended"));
  await agent.inTurn({ id: "second" }).files.write("b", "new\n");
}

test("turns are listed, compared and undone, the last one first", async () => {
  const t = scene();
  await twoTurns(t);
  const cli = async (...args) => (await t.cli(args)).stdout;
  expect(await cli("history", "--turns")).toMatch(/^second\t.*\n0b6f.*\tcoder\t1 file\t\+1\t-1\tMend it\n$/);
  expect(await cli("diff")).toMatch(/^diff --git a\/b b\/b\n.*\+new\n$/s);
  expect(await cli("diff", "--turn", TURN.slice(0, 12), "--stat")).toMatch(/^edit\t\+1\t-1\t.*a\n1 file changed/);
  await cli("undo", "--last-turn");
  expect(await cli("undo", "--last-turn", "--yes")).toContain("Undid 2 changes");
  expect(t.tree()).toEqual({ a: `644 ${numbered(9)}` });
});

test("a turn's id is taken where a change's is, and a path is not taken for one", async () => {
  const t = scene();
  await twoTurns(t);
  expect((await t.cli(["diff", TURN.slice(0, 12), "--stat"])).stdout).toMatch(/^edit\t.*a\n1 file changed/);
  expect(await t.cli(["undo", t.path("a")])).toMatchObject({ status: 2, stderr: expect.stringContaining("--path") });
  for (const id of ["typo", ""]) expect((await t.cli(["undo", id])).status).toBe(1);
  expect((await t.cli(["undo", TURN, "--yes"])).stdout).toContain("Undid 2 changes");
  expect([t.text("a"), t.text("b")]).toEqual([numbered(9), "new\n"]);
});

test("in a folder of a recorded project, the commands see the whole project", async () => {
  const t = scene();
  for (const name of ["top", "sub/f"]) t.put(name, "old\n");
  const workspace = await t.open();
  await workspace.record({ agent: "shell" }, () => t.put("sub/earlier", ""));
  const before = t.tree();
  await workspace.record({ agent: "shell", label: "both" }, () => ["top", "sub/f"].map((name) => t.put(name, "new\n")));
  const inside = (...args) => t.cli(args, { cwd: t.path("sub") });
  expect(await inside("history", "--turns")).toMatchObject({
    stdout: expect.stringMatching(/2 files.*both/),
    stderr: expect.stringContaining(t.root),
  });
  expect((await inside("history", "--turns", "--root", ".")).stdout).not.toContain("both");
  expect((await inside("diff", "--path", "f", "--stat")).stdout).toMatch(/sub.f\n1 file changed/);
  expect((await inside("check")).stdout).toContain("Checked 2 changes");
  expect((await inside("status")).stdout).toContain(`Recorded in ${t.root}:`);
  await inside("undo");
  expect(t.tree()).toEqual(before);
});

test("a conflict shows its lines, and the commands that it names work", async () => {
  const t = scene();
  await twoTurns(t);
  t.put("a", t.text("a").replace("mended", "by hand"));
  const { status, stdout } = await t.cli(["undo", "--turn", TURN, "--yes"]);
  expect([status, stdout]).toEqual([1, expect.stringMatching(/before the change │ try.*mended.*line 2 │ by hand/s)]);
  for (const [, args] of stdout.matchAll(/^ {2}node \S+ (.*)$/gm)) {
    expect((await t.cli([...args.split(" "), "--yes"])).status).toBe(0);
  }
  expect([t.text("a"), t.text("a.old")]).toEqual([numbered(9), numbered(9)]);
});

test("restore asks before it changes several files", async () => {
  const t = scene();
  await twoTurns(t);
  const args = ["restore", ".", "--before", "1h"];
  expect(await t.cli(args)).toMatchObject({ status: 2, stdout: expect.stringContaining("Would restore 2 files") });
  expect(t.exists("b")).toBe(true);
  await t.cli(args, { input: "y\n" });
  expect(t.tree()).toEqual({ a: `644 ${numbered(9)}` });
});

test.skipIf(process.platform === "win32")(
  "no name forges a line, and git applies a patch of any encoding",
  async () => {
    const t = scene();
    const name = "x\n+++ forged\n@@ -0,0 +1 @@";
    const old = { latin: Buffer.from("caf\xe9\r\n", "latin1"), wide: Buffer.from("\ufeffone\n", "utf16le") };
    for (const folder of [t.root, t.outside]) for (const file in old) t.put(`${folder}/${file}`, old[file]);
    const workspace = await t.open();
    await workspace.record({ agent: "shell" }, () => {
      for (const file in old) fs.appendFileSync(t.path(file), old[file].subarray(2));
      fs.symlinkSync(name, t.path("link"));
      t.put(name, "text\n");
    });
    const { id } = await workspace.lastChange("link");
    const { stdout: patch } = await t.cli(["diff", "--agent", "shell"], { encoding: "buffer" });
    expect(await workspace.diff(id)).not.toMatch(/^\+\+\+ forged/m);
    expect(patch.toString()).not.toMatch(/^\+\+\+ forged/m);
    expect(spawnSync("git", ["apply"], { cwd: t.outside, input: patch }).status).toBe(0);
    expect(t.tree(t.outside)).toEqual(t.tree());
  },
);
