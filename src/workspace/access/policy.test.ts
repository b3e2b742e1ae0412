import fs from "node:fs";
import { expect, test } from "vitest";
import { collect, scene } from "../../../test/support/scene.js";

const DENIED = { code: "denied" };

test.each([
  ["docs/**", ["docs/a", "docs/.hidden/b"], ["docs2/a", "a"]],
  ["docs", ["docs/a/b"], ["a/docs"]],
  ["docs/", ["docs/a"], ["docs.md"]],
  ["*.md", ["a.md"], ["docs/a.md"]],
  ["**/*.{md,txt}", ["a.md", "docs/a.txt"], ["a.ts"]],
  ["./docs/*", ["docs/a"], ["docs/b/a"]],
  ["ROOT/docs/**", ["docs/a"], ["a"]],
  ["** !private/**", ["a", "docs/private"], ["private/a"]],
])("the globs %s allow %j and not %j", async (globs, allowed, denied) => {
  const t = scene();
  const write = globs.split(" ").map((glob) => glob.replace("ROOT", t.root));
  const { files } = await t.agent({ agents: { a: { write } } }, "a");
  for (const path of allowed) await files.write(path, "");
  for (const path of denied)
    await expect(files.write(path, ""), path).rejects.toThrow(/Access denied.*agents\.a\.write/);
});

test("a root whose name looks like a glob is taken as it is", async () => {
  const t = scene();
  const { files } = await t.agent({ roots: [t.path("[app] (v2)")], agents: { a: { write: ["out/*.txt"] } } }, "a");
  await files.write("out/a.txt", "x");
  expect(t.text("[app] (v2)/out/a.txt")).toBe("x");
});

test("a listing shows what may be read, and the folders that lead to it", async () => {
  const t = scene();
  for (const name of ["a/b/c.csv", "a/b/c.txt", "a/b/deep/d.csv", "a/x", "z/y"]) t.put(name, "");
  const { files } = await t.agent({ agents: { a: { read: ["a/b/*.csv"] } } }, "a");
  expect([await files.list(), await files.list("a"), await files.list("a/b")]).toEqual([["a"], ["b"], ["c.csv"]]);
  await expect(files.list("z")).rejects.toMatchObject(DENIED);
});

test("an agent that may only write learns nothing of a file's content", async () => {
  const t = scene();
  t.put("drop/secret", "secret");
  const agent = await t.agent({ agents: { a: { read: ["open/**"], write: ["**"] } } }, "a");
  await expect(agent.files.move("drop/secret", "open/secret")).rejects.toMatchObject(DENIED);
  await expect(agent.files.move("drop", "open")).rejects.toMatchObject(DENIED);
  await expect(agent.files.update("drop/secret", (text) => text)).rejects.toMatchObject(DENIED);
  const { changeId } = await agent.files.write("drop/secret", "new");
  await expect(agent.call("History", { changeId })).rejects.toMatchObject(DENIED);
  await agent.call("Undo");
  expect(t.text("drop/secret")).toBe("secret");
});

test("executable files need the execute permission, in every kind of change", async () => {
  const t = scene();
  fs.chmodSync(t.put("bin/run", "old"), 0o755);
  t.put("plain", "new");
  const all = { read: ["**"], write: ["**"] };
  const workspace = await t.open({ agents: { plain: all, trusted: { ...all, execute: true } } });
  const { files } = workspace.agent("plain");
  const attempts = [
    () => files.write("bin/run", ""),
    () => files.append("bin/run", "x"),
    () => files.move("bin", "moved"),
    () => files.copy("bin/run", "copy"),
    () => files.copy("plain", "bin/run", { overwrite: true }),
    () => files.delete("bin", { recursive: true }),
  ];
  for (const attempt of attempts) await expect(attempt(), String(attempt)).rejects.toThrow(/agents\.plain\.execute/);
  await workspace.agent("trusted").files.write("bin/run", "new");
  expect(t.tree("bin")).toEqual({ run: "755 new" });
});

test("an agent is shown only the tools that it may use, and a call of another is refused on the record", async () => {
  const t = scene();
  const workspace = await t.open({
    agents: { reader: { read: ["**"] }, narrow: { read: ["**"], write: ["**"], tools: ["Read", "Append"] } },
  });
  expect(workspace.agent("reader").tools.filter((tool) => !tool.annotations.readOnlyHint)).toEqual([]);
  expect(workspace.agent("narrow").tools.map((tool) => tool.name)).toEqual(["Read", "Append"]);
  for (const name of ["reader", "narrow"]) {
    await expect(workspace.agent(name).call("Write", { filePath: t.path("a") })).rejects.toThrow(/^Access denied/);
  }
  const refusal = { op: "write", status: "denied", path: t.path("a") };
  expect(await collect(workspace.activity())).toMatchObject([refusal, refusal]);
});

test("once agents are listed, another name is refused", async () => {
  const workspace = await scene().open({ agents: { coder: {} } });
  expect(() => workspace.agent("codr")).toThrow('Did you mean "coder"?');
  for (const name of [undefined, "constructor", "operator"]) expect(() => workspace.agent(name)).toThrow(/not listed/);
});

test("a read-only workspace refuses programs and operators too", async () => {
  const t = scene();
  await (await t.agent()).files.write("a", "kept");
  const workspace = await t.open({ readOnly: true });
  await expect(workspace.agent().files.write("a", "")).rejects.toThrow(/read-only/);
  expect((await workspace.undo()).conflicts).toMatchObject([{ message: expect.stringContaining("read-only") }]);
  expect(t.text("a")).toBe("kept");
});

test("an agent that may only write is never asked to read", async () => {
  const t = scene();
  const agent = await t.agent({ agents: { logger: { write: ["**"] } } }, "logger");
  expect(agent.tools.map((tool) => tool.name)).toEqual(["Write", "Append", "Delete", "Undo"]);
  await expect(agent.call("Write", { filePath: t.put("a", "a"), content: "" })).rejects.toThrow("may read nothing");
});

test("absolute rules and globs may spell a root through the link by which it was given", async () => {
  const t = scene();
  const link = `${t.base}/link`;
  fs.symlinkSync(t.root, link);
  for (const name of ["open", "denied", "taken"]) t.put(name, "");
  const agents = { a: { read: [`${link}/**`, `!${link}/taken`] } };
  const { files } = await t.agent({ roots: [link], deny: [`${link}/denied`], agents }, "a");
  expect(await files.list()).toEqual(["open"]);
});

test("a deny rule may start at the home folder", async () => {
  const t = scene();
  const filePath = t.put(`${t.home}/diary/a.txt`, "");
  const args = ["--root", t.home, "--config", t.config({ deny: ["~/diary/"] })];
  expect((await t.cli(["call", "Read", JSON.stringify({ filePath }), ...args])).stderr).toContain("Access denied");
});

test("a search by an agent that may read nothing under the roots says so", async () => {
  const t = scene();
  const agent = await t.agent({ agents: { a: { read: [t.outside] } } }, "a");
  await expect(agent.call("Glob", { pattern: "*" })).rejects.toThrow(`${t.root} is not for the agent "a"`);
});
