import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { expect, test } from "vitest";
import { scene } from "../../../test/support/scene.js";

test("no file takes a name that ends in a slash, but a folder does", async () => {
  const t = scene();
  t.put("old/a.txt", "a");
  const { files } = await t.agent();
  const before = t.tree();
  for (const method of ["write", "append"]) await expect(files[method]("new/", "x")).rejects.toThrow("ends in a slash");
  for (const method of ["move", "copy"]) {
    await expect(files[method]("old/a.txt", "new/")).rejects.toThrow("ends in a slash");
  }
  expect(t.tree()).toEqual(before);
  await files.move("old/", "new/");
  expect(t.text("new/a.txt")).toBe("a");
});

test("a file sent to a folder is told the whole path, since overwrite would not help", async () => {
  const t = scene();
  t.put("a.txt", "a");
  t.put("done/b.txt", "b");
  const { files } = await t.agent();
  await expect(files.move("a.txt", "done")).rejects.toThrow(`such as ${t.path("done/a.txt")}.`);
});

test("a copy replaces a file as a write does", async () => {
  const t = scene();
  t.put("new", "new");
  fs.chmodSync(t.put("private", "old"), 0o600);
  fs.linkSync(t.path("private"), t.path("twin"));
  const workspace = await t.open();
  const { warnings } = await workspace.agent().files.copy("new", "private", { overwrite: true });
  expect(t.tree()).toMatchObject({ private: "600 new", twin: "600 old" });
  expect(warnings).toEqual([expect.stringContaining("hard links")]);
  await workspace.undo();
  expect(t.tree().private).toBe("600 old");
});

test("a pipe that stops a copy is named where it is", async () => {
  const t = scene();
  execFileSync("mkfifo", [t.path("pipe")]);
  await expect((await t.agent()).files.copy("pipe", "copy")).rejects.toThrow(`${t.path("pipe")} is a pipe`);
});
