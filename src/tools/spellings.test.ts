import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { ask, numbered, scene } from "../../test/support/scene.js";

async function open() {
  const t = scene();
  const path = t.put("a.txt", numbered(20));
  return { t, path, agent: await t.agent({ tools: ["files", "pipeline", "mcp-filesystem"] }) };
}

test.each([
  [{ start_line: 3, end_line: "5" }, "3-5"],
  [{ startLine: 18, end_line: -1 }, "18-20"],
  [{ end_line: 2 }, "1-2"],
  [{ offset: 4, end_line: 6 }, "4-6"],
  [{ start_line: 4, limit: 2, mode: "slice" }, "4-5"],
  [{ view_range: [7, 8] }, "7-8"],
  [{ lines: "7-8", start_line: null }, "7-8"],
  [{ lines: "L7-L8" }, "7-8"],
  [{ range: "19-" }, "19-20"],
  [{ view_range: [19, null] }, "19-20"],
  [{ head: 2 }, "1-2"],
])("Read takes %j as lines %s", async (args, lines) => {
  const { path, agent } = await open();
  const { text } = await ask(agent, "Read", { absolute_path: path, ...args });
  expect(text).toContain(`Showing lines ${lines} of 20`);
  expect(text).not.toContain("Ignored");
});

test("every preset takes a range of lines, and grep's flags", async () => {
  const { path, agent } = await open();
  const range = { path, start_line: 2, end_line: 3 };
  expect(await agent.call("sliceFile", range)).toEqual(["line 2", "line 3"]);
  expect(await agent.call("read_text_file", range)).toBe("line 2\nline 3");
  expect(await agent.call("read_text_file", { path, offset: 1, limit: 1 })).toBe("line 2");
  expect(await agent.call("read_text_file", { path, offset: 3, end_line: 5 })).toBe("line 4\nline 5");
  const flags = { path, regex: "LINE 1", case_sensitive: "false", "-n": true, head_limit: 1 };
  expect(await agent.call("grepFile", flags)).toEqual(["1: line 1"]);
  expect(await agent.call("findFiles", { pattern: "*.md" })).toEqual([]);
});

test.each([
  [{ tail: 3 }, '"tail" (unknown)'],
  [{ limt: 3 }, '"limt" (did you mean limit?)'],
  [{ offset: 2, start_line: 9 }, '"start_line" (it contradicts offset)'],
  [{ start_line: 9, end_line: 2 }, '"start_line" and "end_line" (the range ends before it starts)'],
  [{ path: "/elsewhere" }, '"path" (it contradicts filePath)'],
  [{ start_line: -2 }, '"start_line" (not with that value)'],
  [{ mode: "indentation" }, '"mode" (not with that value)'],
])("Read goes on, and names what it ignored of %j", async (args, named) => {
  const { path, agent } = await open();
  const { text, isError } = await ask(agent, "Read", { ...args, filePath: path });
  expect([isError, text.split("\n").at(-1)]).toEqual([undefined, `Ignored arguments: ${named}.`]);
});

test("what was ignored is said beside JSON, and is no part of a program's text", async () => {
  const { path, agent } = await open();
  const { content } = await ask(agent, "listDir", { recursive: true });
  expect(content.map(({ text }) => text)).toEqual(['["a.txt"]', 'Ignored arguments: "recursive" (unknown).']);
  expect(await agent.call("readTextFile", { path, bogus: 1 })).toBe(numbered(20));
});

test("Edit takes Gemini's arguments, but no count that it would not check", async () => {
  const { t, path, agent } = await open();
  await ask(agent, "Read", { path });
  const edit = { file_path: path, old_string: "line", new_string: "row", instruction: "Rename." };
  expect((await ask(agent, "Edit", { ...edit, expected_replacements: 20 })).text).toContain("Unknown argument");
  await agent.call("Edit", { ...edit, allow_multiple: true });
  expect(t.text("a.txt")).toBe(numbered(20, (n) => `row ${n}`));
});

test("a file: URL is a path", async () => {
  const { t, agent } = await open();
  await agent.call("write_file", { path: pathToFileURL(t.path("my notes/é.md")).href, content: "one\n" });
  await agent.call("Write", { filePath: `${pathToFileURL(t.root)}/C# at 100%.md`, content: "two\n" });
  expect(["my notes/é.md", "C# at 100%.md"].map(t.text)).toEqual(["one\n", "two\n"]);
  expect(await agent.call("Glob", { pattern: `${pathToFileURL(t.path("my notes"))}/*` })).toEqual([
    t.path("my notes/é.md"),
  ]);
  await expect(agent.call("Read", { filePath: pathToFileURL(t.outside).href })).rejects.toThrow("Access denied");
  await expect(agent.call("Read", { filePath: "file:///a%00b" })).rejects.toThrow("Give its plain path");
});
