import fs from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { collect, scene } from "../../../../test/support/scene.js";

async function project(options = {}) {
  const t = scene();
  const workspace = await t.open({ record: { maxFileSize: 100, ...options } });
  t.put(".gitignore", "build/\nnode_modules/\n");
  return {
    ...t,
    workspace,
    record: (work = () => {}) => workspace.record({ agent: "shell" }, work),
    undo: (more = {}) => workspace.undo({ agent: "shell", ...more }),
    remove: (name) => fs.rmSync(t.path(name), { recursive: true }),
    move(from, to) {
      fs.mkdirSync(dirname(t.path(to)), { recursive: true });
      fs.renameSync(t.path(from), t.path(to));
    },
  };
}

describe("what is not recorded, and was moved", () => {
  test.for([
    ["with its folder", "pkg>lib"],
    ["into a new folder", "pkg>old/attic/pkg"],
    ["to a name that is recorded", "build>build.bak"],
    ["to another that is not", "build>pkg/build"],
    ["a large file", "film>media/film"],
    ["a file that is excluded", "a.log>a.txt"],
    ["a repository", "pkg/.git>saved"],
    ["to make way for another", "build>old pkg/node_modules>build"],
  ])("goes back, and forth again: %s", async ([, moves]) => {
    const t = await project({ exclude: ["*.log"] });
    for (const name of ["pkg/a", "pkg/node_modules/m/b", "pkg/.git/HEAD", "build/c", "a.log"]) t.put(name, name);
    t.put("pkg/.gitignore", t.text(".gitignore"));
    for (const name of ["film", "pkg/sound"]) t.put(name, name.repeat(50));
    const first = t.tree();
    await t.record(() => moves.split(" ").map((move) => t.move(...move.split(">"))));
    const second = t.tree();
    const preview = await t.undo({ dryRun: true });
    expect(await t.undo()).toEqual(preview);
    expect(preview).toMatchObject({ conflicts: [], warnings: [] });
    expect(t.tree()).toEqual(first);
    await t.record();
    const [undo, ...earlier] = await collect(t.workspace.history());
    expect(earlier).toHaveLength(1);
    await t.workspace.undo({ changeId: undo.id });
    expect(t.tree()).toEqual(second);
  });

  test("stays whole where it is if its place is taken", async () => {
    const t = await project();
    t.put("build/a", "only copy");
    await t.record(() => [t.move("build", "build.old"), t.put("build/a", "new")]);
    const { warnings } = await t.undo({ force: true });
    expect(warnings).toEqual([expect.stringMatching(/build is not recorded, and change \w+ moved it to .*build\.old/)]);
    expect([t.text("build.old/a"), t.text("build/a")]).toEqual(["only copy", "new"]);
  });

  test("goes back with a part only if it lies there", async () => {
    const t = await project();
    for (const name of ["one/a", "one/build/b", "two/c", "two/build/d"]) t.put(name, name);
    await t.record(() => [t.move("one", "uno"), t.move("two", "due")]);
    await t.undo({ path: "one" });
    expect(["one/build/b", "uno/build", "due/build/d"].map(t.exists)).toEqual([true, false, true]);
    expect((await t.undo()).warnings).toEqual([]);
    expect(fs.readdirSync(t.root)).toEqual([".gitignore", "one", "two"]);
  });

  test("is not taken for a new folder that got its inode", async () => {
    const t = await project();
    t.put("build/a", "");
    await new Promise((resolve) => setTimeout(resolve, 20));
    await t.record(() => [t.remove("build"), t.put("other/b", "")]);
    expect((await t.undo()).warnings).toEqual([expect.stringContaining("build cannot be brought back")]);
    expect(fs.readdirSync(t.root)).toEqual([".gitignore"]);
  });
});

test("what is not recorded is told of if it was replaced or cut, and not if it only grew", async () => {
  const t = await project();
  for (const name of [".git/HEAD", "build/a"]) t.put(name, "");
  for (const name of ["replaced", "cut", "grown"]) t.put(name, "x".repeat(200));
  await t.record(() => {
    for (const name of [".git", "replaced"]) t.move(name, join(t.outside, name));
    for (const name of [".git/HEAD", "replaced", "grown", "build/b"]) t.put(name, "y".repeat(300));
    fs.truncateSync(t.path("cut"), 150);
  });
  const [{ unkept }] = await collect(t.workspace.history());
  expect(unkept).toEqual([".git", "cut", "replaced"].map((name) => ({ path: t.path(name) })));
});

describe("a folder that has become ignored", () => {
  async function ignoring() {
    const t = await project();
    for (const name of ["data/a", "data/deep/b"]) t.put(name, "mine");
    fs.chmodSync(t.path("data"), 0o700);
    const first = t.tree();
    await t.record(() => t.put(".gitignore", "data/\n"));
    return { ...t, first };
  }

  test("comes back as it was then, whatever history and the archive have let go", async () => {
    const t = await ignoring();
    await t.record(() => t.put("data/a", "unseen"));
    await t.workspace.core.retention.finish();
    await t.record(() => t.remove("data"));
    const { warnings } = await t.undo();
    expect(warnings).toEqual([expect.stringContaining("data is kept only as it was when it became ignored")]);
    expect(t.tree()).toEqual(t.first);
  });

  test("does not push aside one that was made anew", async () => {
    const t = await ignoring();
    await t.record(() => t.remove("data"));
    await t.record(() => t.put("data/a", "new"));
    expect((await t.undo()).conflicts).toEqual([]);
    expect([t.text("data/a"), t.exists("data/deep")]).toEqual(["new", false]);
  });

  test("is taken as it is when the rule goes", async () => {
    const t = await ignoring();
    t.put("data/a", "changed by a person");
    t.remove("data/deep");
    t.put(".gitignore", "");
    await t.record(() => t.remove("data"));
    expect((await t.undo({ path: "data" })).warnings).toEqual([]);
    expect([t.text("data/a"), t.exists("data/deep")]).toEqual(["changed by a person", false]);
  });

  test("is let go when it is excluded", async () => {
    const t = await ignoring();
    const excluding = await t.open({ record: { exclude: ["data"] } });
    await excluding.record({ agent: "shell" }, () => t.remove("data"));
    await t.undo();
    expect(t.exists("data")).toBe(false);
  });
});
