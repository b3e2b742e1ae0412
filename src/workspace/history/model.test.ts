// Agents and a person change a small tree at random. Undo, restore and the net diff are held to its snapshots.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { collect, numbered, scene, treeOf } from "../../../test/support/scene.js";

const gitMissing = spawnSync("git", ["--version"]).status !== 0;
if (gitMissing) console.warn("git is not installed. The test of the net diff is skipped.");

const path = fc.constantFrom("a", "b", "d", "d/a", "d/é b", "e", "e/a");
const contents = [numbered(6), "x", "", Buffer.from("caf\xe9\r\n", "latin1"), Buffer.of(0, 1, 2, 0, 200)];
const act = fc.oneof(
  { weight: 4, arbitrary: fc.tuple(fc.constant("edit"), path, fc.nat(7)) },
  fc.tuple(fc.constant("write"), path, fc.constantFrom(...contents)),
  fc.tuple(fc.constant("append"), path, fc.constantFrom("more\n", "most\n")),
  fc.tuple(fc.constantFrom("move", "move", "copy"), path, path, fc.constant({ overwrite: true })),
  fc.tuple(fc.constant("delete"), path, fc.constant({ recursive: true })),
);
const actsBy = (...agents) => fc.array(fc.tuple(fc.constantFrom(...agents), act), { minLength: 4, maxLength: 12 });

function seed(root) {
  fs.mkdirSync(`${root}/d`, { recursive: true });
  for (const name of ["a", "d/a", "d/é b"])
    fs.writeFileSync(
      `${root}/${name}`,
      numbered(8, (n) => `${name} ${n}`),
    );
  fs.chmodSync(`${root}/a`, 0o755);
}

/** Runs `check` after the acts, with the tree before each change that they made. */
function afterActs(agents, numRuns, check) {
  const t = scene();
  let [runs, edits] = [0, 0];
  const property = fc.asyncProperty(actsBy(...agents), fc.nat(), async (acts, pick) => {
    const root = t.path(`${runs++}`);
    seed(root);
    const workspace = await t.open({ roots: [root] });
    const befores = [];
    for (const [name, [method, path, ...args]] of acts) {
      const edited = () =>
        fs.readFileSync(`${root}/${path}`, "latin1").split("\n").toSpliced(args[0], 1, `edit ${edits++}`);
      const [tree, { files }] = [treeOf(root), workspace.agent(name)];
      const attempt = async () => {
        if (method !== "edit") return files[method](path, ...args);
        const bytes = Buffer.from(edited().join("\n"), "latin1");
        return name === "person" ? fs.writeFileSync(`${root}/${path}`, bytes) : files.write(path, bytes);
      };
      const id = (await attempt().catch(() => {}))?.changeId;
      if (id) befores.push({ id, tree });
    }
    if (befores.length > 0) await check({ workspace, root, before: befores[pick % befores.length], pick });
    await workspace.close();
  });
  return fc.assert(property, { numRuns });
}

test("an undo does as its dry run said, and can itself be undone exactly, forced or not", () =>
  afterActs(["a", "a", "b", "person"], 25, async ({ workspace, root, pick }) => {
    const [tree, query] = [treeOf(root), { agent: "a", force: pick % 2 === 0 }];
    const preview = await workspace.undo({ ...query, dryRun: true });
    expect(await workspace.undo(query)).toEqual(preview);
    expect(preview.conflicts.filter(({ files }) => files.length === 0)).toEqual([]);
    expect((await workspace.undo({ agent: "operator" })).conflicts).toEqual([]);
    expect(treeOf(root)).toEqual(tree);
  }));

test("a restore gives what was there before any change, and can be undone exactly", () =>
  afterActs(["a", "b"], 25, async ({ workspace, root, before, pick }) => {
    const [tree, path] = [treeOf(root), [".", "d", "a"][pick % 3]];
    const isInside = ([name]) => path === "." || name === path || name.startsWith(`${path}/`);
    const preview = await workspace.restore({ path, before: before.id, dryRun: true }).catch((error) => error);
    if (preview.code === "not_found") return expect(Object.entries(before.tree).filter(isInside)).toEqual([]);
    const { changeId, ...report } = await workspace.restore({ path, before: before.id });
    expect([report, report.warnings]).toEqual([preview, []]);
    const expected = [
      ...Object.entries(before.tree).filter(isInside),
      ...Object.entries(tree).filter((entry) => !isInside(entry)),
    ];
    expect(treeOf(root)).toEqual(Object.fromEntries(expected));
    if (changeId) await workspace.undo({ changeId });
    expect(treeOf(root)).toEqual(tree);
    expect(await collect(workspace.history({ agent: "operator" }))).toHaveLength(changeId ? 2 : 0);
  }));

test.skipIf(gitMissing)("git applies the net diff to the first tree, and gets the last", () =>
  afterActs(["a"], 25, async ({ workspace, root }) => {
    const [copy, input] = [`${root}-copy`, await workspace.diff({ agent: "a" })];
    seed(copy);
    if (input)
      expect(spawnSync("git", ["apply", "--whitespace=nowarn"], { cwd: copy, input }).stderr.toString(), input).toBe(
        "",
      );
    const files = (folder) => Object.entries(treeOf(folder)).filter(([, entry]) => entry.includes(" "));
    expect(files(copy), input).toEqual(files(root));
  }),
);
