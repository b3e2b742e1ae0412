// The preset beside the server that it stands in for.

import fs from "node:fs";
import { createRequire } from "node:module";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { expect, test } from "vitest";
import { ask, collect, numbered, scene } from "./support/scene.js";
import { needsPosix } from "./support/systems.js";

const REFERENCE = createRequire(import.meta.url).resolve("@modelcontextprotocol/server-filesystem/dist/index.js");

/** Both serve the same root, which is laid out afresh for each. */
async function bothServers() {
  const t = scene();
  const reference = new Client({ name: "test", version: "1" });
  t.later(() => reference.close());
  const transport = new StdioClientTransport({
    command: process.execPath,
    args: [REFERENCE, t.root],
    stderr: "ignore",
  });
  const [pinfold] = await Promise.all([t.serve({ args: ["--tools", "mcp-filesystem"] }), reference.connect(transport)]);
  async function play(server, files, calls) {
    for (const name of fs.readdirSync(t.root)) fs.rmSync(t.path(name), { recursive: true });
    for (const [name, content] of Object.entries(files)) t.put(name, content);
    const replies = [];
    for (const [name, args] of calls) replies.push({ call: [name, args], ...(await ask(server, name, args)) });
    return { replies, tree: t.tree() };
  }
  const compare = async (files, calls) => [await play(pinfold, files, calls), await play(reference, files, calls)];
  return { t, pinfold, reference, compare };
}

const FILES = {
  "a.txt": "one\n  two\nthree",
  "B.md": `\`\`\`\n${numbered(300)}`,
  empty: "",
  ".gitignore": "dist\n",
  "dist/x.js": "x",
  "src/.hidden.ts": "",
  "src/lib/dist/y.ts": "y",
  "src/lib.ts": "é",
  "p.png": "no picture",
  "s.mp3": "sound",
};

test("the same calls get the same replies, and leave the same files", async () => {
  needsPosix("folders that are listed in the order of their bytes");
  const { t, compare } = await bothServers();
  const edit = (path, oldText, newText, dryRun = false) => [
    "edit_file",
    { path, edits: [{ oldText, newText }], dryRun },
  ];
  const [ours, theirs] = await compare(FILES, [
    ["list_allowed_directories", {}],
    ...[{}, { head: 2 }, { head: 9 }, { tail: 2 }, { head: 0 }].map((part) => [
      "read_text_file",
      { path: "a.txt", ...part },
    ]),
    ["read_file", { path: t.path("empty") }],
    ...["p.png", "s.mp3", "a.txt"].map((path) => ["read_media_file", { path }]),
    ["read_multiple_files", { paths: ["a.txt", "empty", "src/lib.ts"] }],
    ["list_directory", { path: "." }],
    ["list_directory_with_sizes", { path: "." }],
    ["list_directory_with_sizes", { path: "dist", sortBy: "size" }],
    ...[[], ["dist"], ["*.md", "src/lib"], ["**/dist/**"]].map((excludePatterns) => [
      "directory_tree",
      { path: t.root, excludePatterns },
    ]),
    ...["*", "**/*.ts", "**/dist", "src/**", "*.{md,txt}", "!*.*", "lib", "**/+(x|y).*"].map((pattern) => [
      "search_files",
      { path: ".", pattern },
    ]),
    ["search_files", { path: "src", pattern: "**", excludePatterns: ["lib/dist", "*.ts"] }],
    edit("a.txt", "three", "3\n", true),
    edit("a.txt", "\ttwo", "2"),
    edit("a.txt", "one", "one"),
    edit("B.md", "line 1\nline 2\n", "$& first\n"),
    ["edit_file", { path: "B.md", edits: [20, 29, 200].map((n) => ({ oldText: `line ${n}\n`, newText: "" })) }],
    ["write_file", { path: "new.txt", content: "é\r\n" }],
    ...["d/e", "d/e"].map((path) => ["create_directory", { path }]),
    ["list_directory", { path: "d/e" }],
    ["move_file", { source: "src", destination: "d/src" }],
  ]);
  expect(ours).toEqual(theirs);
  expect(ours.replies.filter((reply) => reply.isError)).toEqual([]);
});

test("the tools, their arguments, their hints and the refusals are the same", async () => {
  const { t, pinfold, reference, compare } = await bothServers();
  const shapeOf = async (server) =>
    (await server.listTools()).tools.map(({ name, annotations, inputSchema: { properties, required } }) => ({
      ...{ name, required, readOnly: annotations.readOnlyHint, destructive: annotations.destructiveHint },
      arguments: Object.keys(properties).filter((name) => name !== "offset"),
    }));
  expect(await shapeOf(pinfold)).toEqual(await shapeOf(reference));

  const [ours, theirs] = await compare(FILES, [
    ["read_text_file", { path: "a.txt", head: 1, tail: 1 }],
    ["edit_file", { path: "a.txt", edits: [{ oldText: "four", newText: "4" }] }],
    ["move_file", { source: "a.txt", destination: "empty" }],
  ]);
  expect(ours.replies.map((reply) => reply.text)).toEqual(theirs.replies.map((reply) => `Error: ${reply.text}`));
  const info = async (server) => (await ask(server, "get_file_info", { path: t.path("a.txt") })).text;
  fs.utimesSync(t.path("a.txt"), 1e9, 1e9);
  const withoutBirth = (text) => text.replace(/created: .*/, "");
  expect(withoutBirth(await info(pinfold))).toBe(withoutBirth(await info(reference)));
});

test("the differences are those that the manual lists", async () => {
  const { compare } = await bothServers();
  const files = {
    twice: "a\na\n",
    crlf: Buffer.from("caf\xe9 noir\r\nb\r\n", "latin1"),
    ".env": "KEY=1",
    big: numbered(20_000),
  };
  const [ours, theirs] = await compare(files, [
    ["edit_file", { path: "twice", edits: [{ oldText: "a", newText: "b" }] }],
    ["edit_file", { path: "crlf", edits: [{ oldText: "b", newText: "c" }] }],
    ["write_file", { path: "new/file", content: "" }],
    ["read_text_file", { path: ".env" }],
    ["read_text_file", { path: "big", tail: 1 }],
    ["read_text_file", { path: "big" }],
  ]);
  const failures = ({ replies }) => replies.slice(0, 4).map((reply) => reply.isError === true);
  expect([failures(ours), failures(theirs)]).toEqual([
    [true, false, false, true],
    [false, false, true, false],
  ]);
  expect(ours.tree.crlf).toContain("caf\xe9 noir\r\nc\r\n");
  expect(theirs.tree.crlf).toContain("caf\xef\xbf\xbd noir\nc\n");
  expect([ours.replies[4].text, theirs.replies[4].text]).toEqual(["line 20000", ""]);
  expect(ours.replies[5].structuredContent.content).toMatch(/of 20000 lines .* offset=\d+\.$/);
});

test("long replies are cut aloud, and their pages add up", async () => {
  const t = scene();
  const names = Array.from({ length: 60 }, (_, n) => `d${n % 3}/e/f${n}`);
  for (const name of names) t.put(name, "");
  t.put("big", numbered(900));
  const workspace = await t.open({ tools: ["mcp-filesystem"], limits: { replyChars: 3000 } });
  const agent = workspace.agent();
  async function pagesOf(tool, args, offset = 0) {
    const { text, content } = await ask(agent, tool, { ...args, offset });
    const next = text.match(/Go on with offset=(\d+)/)?.[1];
    return [content[0].text.replace(/\n\nShowing.*$/, ""), ...(next ? await pagesOf(tool, args, next) : [])];
  }
  expect((await pagesOf("read_text_file", { path: "big" })).join("")).toBe(numbered(900));
  const leaves = (nodes, prefix = "") =>
    nodes.flatMap(({ name, children }) => (children ? leaves(children, `${prefix}${name}/`) : prefix + name));
  const trees = await pagesOf("directory_tree", { path: "." });
  expect(trees.flatMap((tree) => leaves(JSON.parse(tree)))).toEqual(["big", ...names].sort());

  const { text } = await ask(agent, "read_multiple_files", { paths: ["big", ".env", "big"] });
  expect(text).toMatch(/read_text_file, offset=\d+.*\.env: Error - Access denied.*big:\nline 1\n.*offset=\d+\.\n$/s);
  expect(await collect(workspace.activity({ status: "denied" }))).toMatchObject([{ path: t.path(".env") }]);
});
