// One table of operations for each framework, on its stock storage and on Pinfold. The manual lists each difference.
import "../support/loopback-only.mjs";
import { randomBytes } from "node:crypto";
import { BetaLocalFilesystemMemoryTool } from "@anthropic-ai/sdk/tools/memory/node";
import { LocalFilesystem } from "@mastra/core/workspace";
import { FilesystemBackend } from "deepagents";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { memoryHandlers } from "../../src/adapters/anthropic.js";
import { deepAgentsBackend } from "../../src/adapters/backends/deepagents.js";
import { mastraFilesystem } from "../../src/adapters/backends/mastra.js";
import { makePng } from "../support/documents.js";
import { postgresMissing, startPostgres } from "../support/postgres.js";
import { numbered, scene } from "../support/scene.js";

const FAILS = "fails";
const png = makePng();
const latin1 = Buffer.from("caf\xe9 cr\xe8me\r\n", "latin1");
/** Marks a row on which the stock storage does something else than this. */
const differs = (ours, ...row) => Object.assign(row, { ours });

/** Without times and the wording of errors. Folders have no size, and the stock listings no order. */
function comparable(value, key = "") {
  if (/_at$|At$/.test(key)) return Number.isNaN(new Date(value).getTime()) ? value : "a time";
  if (key === "error" && /\s/.test(value)) return FAILS;
  if (value instanceof Uint8Array) return `bytes ${Buffer.from(value).toString("hex")}`;
  if (typeof value === "string")
    return value.startsWith("Here're")
      ? value
          .replace(/^\S+\t(?=.*\/$|\/memories$)/gm, "")
          .split("\n")
          .sort()
      : value;
  if (Array.isArray(value))
    return value
      .map((item) => comparable(item))
      .sort((a, b) => JSON.stringify([a.name, a.path]).localeCompare(JSON.stringify([b.name, b.path])));
  if (!(value instanceof Object)) return value;
  const known = Object.entries(value).filter(
    ([name, item]) => item !== undefined && !(name === "size" && value.type === "directory"),
  );
  return Object.fromEntries(known.map(([name, item]) => [name, comparable(item, name)]));
}

const TABLES = {
  deepagents: {
    stock: (rootDir) => new FilesystemBackend({ rootDir, virtualMode: true }),
    ours: deepAgentsBackend,
    thrown: (error) => `throws ${error}`,
    rows: [
      ["write", "/a.txt", "one\ntwo\none\n"],
      ["write", "/d/e/b.md", numbered(600)],
      ["write", "/d/.hidden", "one (1)"],
      ["write", "/empty.json", ""],
      ["write", "/logo.png", png.toString("base64")],
      ["write", "/d", "x"],
      ["write", "/../out.txt", "x"],
      ...["/", "/d", "/d/", "/none"].map((path) => ["ls", path]),
      ...[[], [1, 1], [2, 9], [3], [0, 0], [-1, 2.5]].map((range) => ["read", "/a.txt", ...range]),
      ...["/d/e/b.md", "d/.hidden", "/empty.json", "/logo.png", "/d", "/none"].map((path) => ["read", path]),
      ["readRaw", "/a.txt"],
      ["readRaw", "/logo.png"],
      ["edit", "/a.txt", "two", "$& 2"],
      ["edit", "/a.txt", "one", "1"],
      ["edit", "/a.txt", "three", "3"],
      ["edit", "/a.txt", "", "x"],
      ["edit", "/none", "a", "b"],
      ["edit", "/empty.json", "", "{}"],
      ...[["**/*"], ["*.txt"], ["/d/**/*.md"], ["*", "/d"], ["*.{txt,png}"], ["*", "/none"]].map((args) => [
        "glob",
        ...args,
      ]),
      ...[
        ["one"],
        ["(1)"],
        ["o.e"],
        ["one", "/d"],
        ["one", null, "*.txt"],
        ["line 1", "/", null, 2],
        ["x", "/none"],
      ].map((args) => ["grep", ...args]),
      ["edit", "/a.txt", "one", "1", true],
      [
        "uploadFiles",
        [
          ["/up/latin1.txt", latin1],
          ["/d", latin1],
        ],
      ],
      ["downloadFiles", ["/a.txt", "/empty.json", "/logo.png", "/up/latin1.txt", "/none", "/d"]],
      ["delete", "/d"],
      ["delete", "/d"],
      ["glob", "**"],
      differs({ content: "café crème\r\n" }, "read", "/up/latin1.txt"),
      differs({ occurrences: 1 }, "edit", "/up/latin1.txt", "crème\n", "thé\n"),
      differs({ error: FAILS }, "edit", "/a.txt", "2", "2"),
      differs({ error: FAILS }, "write", "/b.pdf", "Not base64!"),
      differs({ error: FAILS }, "write", "/.env", "KEY=1"),
      differs({ error: FAILS }, "ls", "/a.txt"),
      differs({ error: FAILS }, "ls", "/.."),
      differs({ error: FAILS }, "delete", "/"),
    ],
  },

  Mastra: {
    stock: (basePath) => new LocalFilesystem({ basePath }),
    ours: mastraFilesystem,
    thrown: (error) => error.name,
    rows: [
      ["writeFile", "a.txt", "one\n"],
      ["writeFile", "d/e/b.md", "two\n"],
      ["writeFile", "d/logo.png", png],
      ["writeFile", "latin1.txt", latin1],
      ["writeFile", "a.txt", "x", { overwrite: false }],
      ["writeFile", "none/a.txt", "x", { recursive: false }],
      differs("NotDirectoryError", "writeFile", "a.txt/b", "x", { recursive: false }),
      ["writeFile", "a.txt", "x", { expectedMtime: new Date(0) }],
      ["writeFile", "new.txt", "x", { expectedMtime: new Date(0) }],
      ["writeFile", "/a.txt", "x"],
      ["appendFile", "a.txt", "more\n"],
      ["appendFile", "log/today", Buffer.from("first")],
      ...[undefined, "utf-8", "base64", "hex"].map((encoding) => ["readFile", "a.txt", { encoding }]),
      ["writeFile", "a.txt", "again\n"],
      ["writeFile", "a.txt", "and again\n"],
      ...["d/logo.png", "d", "none", "../out"].map((path) => ["readFile", path]),
      ...["a.txt", "d/logo.png", "d", "none", "../out"].flatMap((path) => [
        ["stat", path],
        ["exists", path],
      ]),
      ["realpath", "d/e/../logo.png"],
      ...[["m/n"], ["m"], ["a.txt"], ["x/y", { recursive: false }]].map((args) => ["mkdir", ...args]),
      ...[
        {},
        { recursive: true },
        { recursive: true, maxDepth: 1 },
        { recursive: true, extension: ["md", ".txt"] },
      ].map((options) => ["readdir", ".", options]),
      ...["d", "a.txt", "none", ".."].map((path) => ["readdir", path]),
      ["copyFile", "a.txt", "c/a.txt"],
      ["copyFile", "new.txt", "c/a.txt", { overwrite: false }],
      ["copyFile", "new.txt", "c/a.txt"],
      ["copyFile", "none", "x"],
      ["copyFile", "d", "c"],
      ["copyFile", "d", "c", { recursive: true }],
      ["copyFile", "d", "c", { recursive: true, overwrite: false }],
      ["copyFile", "d", "fresh", { recursive: true }],
      ["moveFile", "new.txt", "a.txt", { overwrite: false }],
      ["moveFile", "new.txt", "a.txt"],
      ["moveFile", "none", "x"],
      ["moveFile", "fresh", "moved/on"],
      ...[["log/today"], ["none"], ["none", { force: true }], ["m/n"]].map((args) => ["deleteFile", ...args]),
      ...[["m/n"], ["d"], ["a.txt"], ["none"], ["none", { force: true }], ["d", { recursive: true }]].map((args) => [
        "rmdir",
        ...args,
      ]),
      ["readdir", ".", { recursive: true }],
      differs("café crème\r\n", "readFile", "latin1.txt", { encoding: "utf-8" }),
      differs(comparable(png), "readFile", "c/logo.png", { encoding: "utf-8" }),
      differs("PinfoldError", "writeFile", "c/logo.png", "text"),
      differs("PermissionError", "writeFile", ".env", "KEY=1"),
      differs("FileExistsError", "moveFile", "c", "m"),
    ],
  },

  "the memory tool": {
    stock: (root) => BetaLocalFilesystemMemoryTool.init(root),
    ours: memoryHandlers,
    thrown: () => FAILS,
    rows: [
      ["view", { path: "/memories" }],
      ["create", { path: "/memories/a.txt", file_text: numbered(9) }],
      ["create", { path: "/memories/a.txt", file_text: "x" }],
      ...["d/b.txt", "d/e/deep.txt", ".hidden/c", "node_modules/c"].map((name) => [
        "create",
        { path: `/memories/${name}`, file_text: "x".repeat(1500) },
      ]),
      ...["/a.txt", "a.txt", "/memories/../a.txt"].map((path) => ["create", { path, file_text: "x" }]),
      ...["/memories", "/memories/d/", "/memories/a.txt", "/memories/none"].map((path) => ["view", { path }]),
      ...[
        [2, 3],
        [8, -1],
        [0, 99],
      ].map((view_range) => ["view", { path: "/memories/a.txt", view_range }]),
      ...[
        ["line 5", "$&\nfive"],
        ["line 1\n", undefined],
        ["line", "x"],
        ["absent", "x"],
      ].map(([old_str, new_str]) => ["str_replace", { path: "/memories/a.txt", old_str, new_str }]),
      ["str_replace", { path: "/memories/none", old_str: "a", new_str: "b" }],
      ...[0, 3, 12, 99, -1].map((insert_line) => [
        "insert",
        { path: "/memories/a.txt", insert_line, insert_text: "new\n" },
      ]),
      ["view", { path: "/memories/a.txt" }],
      ["rename", { old_path: "/memories/a.txt", new_path: "/memories/d/b.txt" }],
      ["rename", { old_path: "/memories/none", new_path: "/memories/x" }],
      ["rename", { old_path: "/memories/a.txt", new_path: "/memories/f/a.txt" }],
      ...["/memories/d", "/memories/d", "/memories", "/memories/"].map((path) => ["delete", { path }]),
      ["view", { path: "/memories" }],
      differs(expect.stringMatching(/\tnine\n/), "str_replace", {
        path: "/memories/f/a.txt",
        old_str: "8\nline 9",
        new_str: "8\nnine",
      }),
      differs(FAILS, "create", { path: "/memoriesX", file_text: "x" }),
      differs(FAILS, "create", { path: "/memories/.env", file_text: "x" }),
      differs(FAILS, "str_replace", { path: "/memories/f/a.txt", old_str: "five", new_str: "five" }),
    ],
  },
};

let postgres: Awaited<ReturnType<typeof startPostgres>>;
beforeAll(async () => {
  if (!postgresMissing) postgres = await startPostgres();
});
afterAll(() => postgres?.remove());

describe.each(Object.entries(TABLES))("%s", (_, { stock, ours, thrown, rows }) => {
  async function compareWith(options) {
    const storages = [await stock(scene().root), ours(await scene().agent(options))];
    for (const row of rows) {
      const [method, ...args] = row;
      const outcomes = storages.map((storage) => storage[method](...args).then(comparable, thrown));
      const [theirs, mine] = await Promise.all(outcomes);
      const label = JSON.stringify(row).slice(0, 150);
      if (!("ours" in row)) expect.soft(mine, label).toEqual(theirs);
      else expect.soft([mine, JSON.stringify(mine) === JSON.stringify(theirs)], label).toMatchObject([row.ours, false]);
    }
  }

  test("on disk", () => compareWith({}));

  test.skipIf(postgresMissing)("on encrypted PostgreSQL", async () => {
    const encryption = { key: randomBytes(32).toString("base64") };
    await compareWith({ store: await postgres.newDatabase(), roots: ["/d"], encryption });
  });
});
