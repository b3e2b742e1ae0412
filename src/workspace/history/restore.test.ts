import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { scene } from "../../../test/support/scene.js";

test("a copy goes only to a free path under the roots", async () => {
  const t = scene();
  t.put("d/f", "old");
  const workspace = await t.open();
  const { changeId: before } = await workspace.agent().files.write("d/f", "new");
  await workspace.restore({ path: "d", before, to: "kept/d" });
  expect([t.text("kept/d/f"), t.text("d/f")]).toEqual(["old", "new"]);
  const refusals = { "d/f": "exists", [`${t.outside}/f`]: "denied" };
  for (const [to, code] of Object.entries(refusals)) {
    await expect(workspace.restore({ path: "d/f", before, to })).rejects.toMatchObject({ code });
  }
  await expect(workspace.restore({ path: "typo", before })).rejects.toMatchObject({ code: "not_found" });
  await expect(workspace.restore({ path: "d" })).rejects.toMatchObject({ code: "invalid" });
});

test("a file that was changed or deleted unseen comes back as history last had it, with a warning", async () => {
  const t = scene();
  const workspace = await t.open();
  for (const name of ["edited", "deleted"]) await workspace.agent().files.write(name, "known");
  await sleep(20);
  const before = Date.now();
  await sleep(20);
  t.put("edited", "unseen");
  fs.rmSync(t.path("deleted"));
  for (const path of ["edited", "deleted"]) {
    expect((await workspace.restore({ path, before })).warnings).toEqual([expect.stringContaining("did not see")]);
    expect(t.text(path)).toBe("known");
  }
});

test("an undo, a restore and a diff say when they reach past what was pruned", async () => {
  const t = scene();
  const writer = await t.open({ history: { maxSize: "300KB" } });
  for (let n = 0; n < 12; n++) await writer.agent().files.write("f", randomBytes(100_000));
  await writer.close();
  const workspace = await t.open();
  const named = expect.stringContaining("history.maxSize");
  expect(await workspace.undo({ since: "1h", dryRun: true })).toMatchObject({ gap: named });
  expect(await workspace.restore({ path: "f", before: "1h", dryRun: true })).toMatchObject({ gap: named });
  expect(await workspace.diff({ since: "1h" })).toMatch(/^# This is not all.*history\.maxSize/);
  for (const args of ["undo --since 1h --dry-run", "restore f --before 1h --dry-run", "diff --since 1h --stat"]) {
    expect(await t.cli(args.split(" "))).toMatchObject({ status: 1, stderr: named });
  }
  expect(await workspace.undo({ dryRun: true })).not.toHaveProperty("gap");
});
