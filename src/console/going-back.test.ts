import fs from "node:fs";
import { expect, test } from "vitest";
import { collect, numbered, scene } from "../../test/support/scene.js";
import { previewUndo, undoChanges } from "./going-back.js";

const idsOf = async (workspace) => (await collect(workspace.history())).map(({ id }) => id);
const movesIn = ({ effect }) =>
  effect.files.map(({ action, from, path, added, removed }) => [action, from, path, added + removed]);

test("a preview shows the files that would move, also those in a folder", async () => {
  const t = scene();
  for (const name of ["d/f", "g"]) t.put(name, numbered(9) + name);
  const workspace = await t.open();
  await workspace.agent("a").files.move("d", "e");
  await workspace.record({ agent: "a" }, () => fs.renameSync(t.path("g"), t.path("h")));
  t.put("h", `mine\n${t.text("h")}`);
  expect(movesIn(await previewUndo(workspace, { ids: await idsOf(workspace) }))).toEqual([
    ["move", t.path("e/f"), t.path("d/f"), 0],
    ["move", t.path("h"), t.path("g"), 0],
  ]);
});

test("a renamed file is undone once, by both its names", async () => {
  const t = scene();
  t.put("old", "text");
  const workspace = await t.open();
  await workspace.record({ agent: "a" }, () => [fs.renameSync(t.path("old"), t.path("new")), t.put("other", "")]);
  const report = await undoChanges(workspace, { ids: await idsOf(workspace), paths: [t.path("old"), t.path("new")] });
  expect([report.conflicts, Object.keys(t.tree())]).toEqual([[], ["old", "other"]]);
});
