import fs from "node:fs";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as z from "zod";
import { ask, scene } from "../../test/support/scene.js";
import { defineTool } from "../index.js";

const together = (agent, calls) => Promise.all(calls.map((call) => ask(agent, ...call)));

test("calls that are sent together do what they do one by one", async () => {
  const name = fc.constantFrom("a", "b", "d", "d/a");
  const call = fc.oneof(
    fc.tuple(fc.constantFrom("Move", "Copy"), fc.record({ from: name, to: name })),
    fc.tuple(fc.constantFrom("Write", "Append"), fc.record({ filePath: name, content: fc.constantFrom("x\n", "y\n") })),
    fc.tuple(fc.constant("Read"), fc.record({ filePath: name, force: fc.constant(true) })),
    fc.tuple(fc.constant("Delete"), fc.record({ path: name, recursive: fc.constant(true) })),
    fc.constantFrom(["Grep", { pattern: "x" }], ["Undo", {}]),
  );
  const outcome = async (calls, send) => {
    const t = scene();
    t.put("a", "x\n");
    const placed = calls.map(([tool, args]) => [
      tool,
      JSON.parse(JSON.stringify(args), (key, value) => (/^(from|to|path|filePath)$/.test(key) ? t.path(value) : value)),
    ]);
    const replies = await send(await t.agent(), placed);
    const plain = ({ text }) => text.replaceAll(t.root, "").replace(/c[\da-f]{11}|\d{4}-\S+Z/g, "");
    return { tree: t.tree(), replies: replies.map(plain) };
  };
  const oneByOne = async (agent, calls) => {
    const replies = [];
    for (const call of calls) replies.push(await ask(agent, ...call));
    return replies;
  };
  // Which of two changes to different files is the last is open, so an Undo would be too.
  const calls = fc
    .array(call, { minLength: 4, maxLength: 8 })
    .map((calls) => calls.filter(([tool], index) => tool !== "Undo" || index < 2));
  const property = fc.asyncProperty(calls, async (calls) => {
    expect(await outcome(calls, together)).toEqual(await outcome(calls, oneByOne));
  });
  await fc.assert(property, { numRuns: 12 });
});

test("the order holds across presets and spellings of a path", async () => {
  const t = scene();
  t.put("real/a", "one\n");
  fs.symlinkSync("real", t.path("link"));
  await together(await t.agent({ tools: ["files", "pipeline", "mcp-filesystem"] }), [
    ["Copy", { from: t.path("link"), to: t.path("backup") }],
    ["move_file", { source: pathToFileURL(t.path("real/a")).href, destination: "b" }],
    ["writeTextFile", { path: "link/a", content: "two\n" }],
  ]);
  expect(["backup/a", "b", "real/a"].map(t.text)).toEqual(["one\n", "one\n", "two\n"]);
});

test("only a call that overlaps waits, and it can be cancelled meanwhile", async () => {
  const t = scene();
  const [filePath, other] = [t.put("a", "one\n"), t.put("b", "two\n")];
  const run = async ({ path }, { files }) => {
    // What the tool does itself is not behind its own call.
    await agent.call("Append", { filePath, content: "own\n" });
    await held;
    await files.append(path, "late\n");
  };
  const slow = defineTool({ name: "slow", description: "Waits.", input: z.object({ path: z.string() }), run });
  const workspace = await t.open({ tools: ["files", slow] });
  const agent = workspace.agent();
  let release = (_) => {};
  const held = new Promise((resolve) => (release = resolve));

  const waiting = together(agent, [
    ["slow", { path: "a" }],
    ["Read", { filePath }],
  ]);
  const cancelled = agent.call("Delete", { path: filePath }, { signal: AbortSignal.timeout(10) });
  await expect(cancelled).rejects.toMatchObject({ code: "cancelled" });
  await agent.call("Append", { filePath: other, content: "x\n" });
  await agent.files.readText(filePath);
  await workspace.agent().call("Read", { filePath });
  release();
  expect((await waiting)[0].text).toBe("null");
  expect((await waiting)[1].text).toMatch(/→own\n.*→late$/);
  expect(t.exists("a")).toBe(true);
});

test("undos that are sent together each revert one change", async () => {
  const t = scene();
  const filePath = t.path("a");
  const appends = ["1\n", "2\n", "3\n"].map((content) => ["Append", { filePath, content }]);
  await together(await t.agent(), [...appends, ["Undo"], ["Undo"]]);
  expect(t.text("a")).toBe("1\n");
});
