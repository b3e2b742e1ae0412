import { once } from "node:events";
import fs from "node:fs";
import { expect, test, vi } from "vitest";
import { collect, scene } from "../../../test/support/scene.js";

test("a task is confined to its folder, and cleanup leaves only the audit log", async () => {
  const t = scene();
  t.put("kept", "kept");
  const workspace = await t.open();
  const [task, other] = [await workspace.task("job-17"), await workspace.task("job-18")];
  const { files } = task.agent();
  await files.write("d/a", "scratch");
  fs.symlinkSync(t.root, `${task.path}/d/link`);
  for (const path of [t.path("kept"), "../job-18/a"])
    await expect(files.write(path, "")).rejects.toThrow(/Access denied/);
  expect(t.text(".tasks/job-17/d/a")).toBe("scratch");

  for (const finished of [task, task, other]) await finished.cleanup();
  expect(t.tree()).toEqual({ kept: "644 kept" });
  expect(await collect(workspace.history())).toEqual([]);
  expect(await collect(workspace.activity({ op: "write", status: "ok" }))).toHaveLength(1);
  await expect(files.readText("d/a")).rejects.toThrow(/closed/);
});

test("an id or a link cannot put a task elsewhere", async () => {
  const t = scene();
  const workspace = await t.open();
  for (const id of ["..", "../a", "a/b", "", ".hidden"]) await expect(workspace.task(id)).rejects.toThrow(/task's id/);
  t.put("../outside/job/a", "kept");
  fs.symlinkSync(t.outside, t.path(".tasks"));
  await expect(workspace.task("job")).rejects.toThrow(/Access denied/);
  expect(await workspace.cleanTasks()).toEqual([]);
  expect(t.text("../outside/job/a")).toBe("kept");
});

test("tasks share the workspace's quota and alerts", async () => {
  const workspace = await scene().open({ limits: { quota: 10 } });
  const listener = vi.fn();
  workspace.on("alert", listener);
  const [one, two] = [await workspace.task("one"), await workspace.task("two")];
  await one.agent().files.write("a", "123456");
  await expect(two.agent().files.write("a", "123456")).rejects.toThrow(/quota/);
  expect(listener).toHaveBeenCalledOnce();
  await one.cleanup();
  await two.agent().files.write("a", "123456");
});

test("task clean removes what a crash left, and keeps a task that is in use", async () => {
  const t = scene();
  const crashing = t.spawn(["serve", t.root, "--task", "crashed"]);
  await (await t.open()).task("live");
  await vi.waitFor(() => expect(t.exists(".tasks/crashed")).toBe(true), 30_000);
  expect((await t.cli(["task", "list"])).stdout).toMatch(/^crashed\tin use\t.*\nlive\tin use\t/);
  crashing.kill("SIGKILL");
  await once(crashing, "close");

  expect(await t.cli(["task", "clean"])).toMatchObject({ status: 0, stdout: "Removed crashed\n" });
  expect(await t.cli(["task", "clean", "live"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("in use"),
  });
  expect(Object.keys(t.tree())).toEqual([".tasks", ".tasks/live"]);
});
