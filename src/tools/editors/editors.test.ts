import { describe, expect, test } from "vitest";
import { makeNotebook, makePdf } from "../../../test/support/documents.js";
import { collect, numbered, scene, textOf } from "../../../test/support/scene.js";
import { answerCall } from "../runner.js";
import { applyPatch } from "./apply-patch.js";
import { textEditor } from "./text-editor.js";

async function open(options = {}, name = undefined) {
  const t = scene();
  const workspace = await t.open(options);
  const agent = workspace.agent(name);
  const use = async (editor, args) => textOf(await answerCall(agent.caller, editor.toolFor(args), args));
  return {
    ...{ t, workspace, agent },
    edit: (command, path, args) => use(textEditor, { command, path, ...args }),
    patch: (type, path, diff, more) => use(applyPatch, { type, path, diff, ...more }),
  };
}

const ENCODINGS = {
  "UTF-8 with a BOM": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "windows-1252": (text) => Buffer.from(text, "latin1"),
};

test.each(Object.entries(ENCODINGS))("both editors are exact, audited and undoable in %s", async (_, encode) => {
  const { t, workspace, agent, edit, patch } = await open();
  t.put("a.txt", encode("déjà vu\r\ncafé crème\nthé\r\nfin"));
  const before = t.tree();
  await edit("str_replace", "a.txt", { old_str: "café", new_str: "pâté" });
  await edit("insert", "a.txt", { insert_line: 1, insert_text: "où\nça\n" });
  await patch("update_file", "a.txt", "@@\n pâté crème\n-thé\n+été\n+hiver\n");
  expect(t.bytes("a.txt")).toEqual(encode("déjà vu\r\noù\r\nça\r\npâté crème\nété\r\nhiver\r\nfin"));

  const entries = await collect(workspace.activity());
  expect(entries.map(({ tool }) => tool)).toEqual([textEditor.name, textEditor.name, "apply_patch"]);
  for (const entry of entries) expect(entry).toMatchObject({ op: "write", status: "ok", path: t.path("a.txt") });
  await workspace.undo({ conversation: agent.conversation });
  expect(t.tree()).toEqual(before);
});

test.each([
  ["a read-only workspace", { readOnly: true }, "a.txt"],
  ["an agent that may only read", { agents: { default: { read: ["**"] } } }, "a.txt"],
  ["a denied file", {}, ".env"],
  ["a file outside the roots", {}, "../outside/a.txt"],
])("both editors change nothing in %s", async (_, options, path) => {
  const { t, workspace, edit, patch } = await open(options);
  t.put(path, "one\n");
  const replies = [
    await edit("create", path, { file_text: "x" }),
    await edit("str_replace", path, { old_str: "one", new_str: "x" }),
    await edit("insert", path, { insert_line: 0, insert_text: "x" }),
    await patch("create_file", path, "+x"),
    await patch("update_file", path, "-one\n+x"),
    await patch("delete_file", path),
  ];
  for (const reply of replies) expect(reply).toMatch(/^Error: Access denied/);
  expect(await collect(workspace.activity({ status: "denied" }))).toHaveLength(replies.length);
  expect(t.text(path)).toBe("one\n");
});

describe("the text editor", () => {
  test("views a range, and an unchanged file again", async () => {
    const { t, edit } = await open();
    t.put("a.txt", numbered(9));
    const range = await edit("view", "a.txt", { view_range: [2, 3] });
    expect(range).toMatch(/\n {5}2→line 2\n {5}3→line 3\n\n\(6 more lines\. Go on with view_range \[4, -1\]\.\)$/);
    expect(await edit("view", "a.txt", { view_range: [2, 3] })).toBe(range);
    expect(await edit("view", "a.txt", { view_range: [8, -1] })).toContain("Showing lines 8-9 of 9");
    expect(await edit("view", "a.txt", { view_range: [3, 2] })).toMatch(/^Error: view_range is/);
  });

  test("views two levels of a folder, without what is denied", async () => {
    const { t, edit } = await open();
    for (const name of ["b.txt", "a/b/deep.txt", "a/c.txt", ".env", ".git/HEAD"]) t.put(name, "x");
    expect((await edit("view", ".")).split("\n").slice(1)).toEqual([".git/", "a/", "a/b/", "a/c.txt", "b.txt"]);
  });

  test("views a PDF by pages, and edits a notebook by cells", async () => {
    const { t, edit } = await open();
    t.put("a.pdf", makePdf(Array.from({ length: 12 }, (_, i) => `Text of sheet ${i + 1}.`)));
    expect(await edit("view", "a.pdf")).toContain("Give pages as view_range");
    expect(await edit("view", "a.pdf", { view_range: [12, -1] })).toContain("Text of sheet 12.");
    t.put("a.ipynb", makeNotebook(['print("a")\nprint("b")']));
    await edit("view", "a.ipynb");
    await edit("str_replace", "a.ipynb", { old_str: '"a")\nprint("b"', new_str: '"c"' });
    expect(JSON.parse(t.text("a.ipynb")).cells[0].source.join("")).toBe('print("c")');
    expect(await edit("insert", "a.ipynb", { insert_line: 1, insert_text: "x" })).toMatch(/^Error: A notebook/);
  });

  test("creates a file, and overwrites only what it has viewed", async () => {
    const { t, edit } = await open();
    await edit("create", "new/empty.txt", { file_text: "" });
    t.put("a.txt", "old");
    expect(await edit("create", "a.txt", { file_text: "new" })).toContain("View it first");
    await edit("view", "a.txt");
    expect(await edit("create", "a.txt")).toMatch(/^Error: .*file_text/);
    await edit("create", "a.txt", { file_text: "new" });
    expect([t.text("new/empty.txt"), t.text("a.txt")]).toEqual(["", "new"]);
  });

  test("replaces one match, and speaks of its own arguments", async () => {
    const { t, edit } = await open();
    t.put("a.txt", "old_string = 1\nx x\n");
    expect(await edit("str_replace", "a.txt", { old_str: "x", new_str: "y" })).toBe(
      "Error: old_str appears 2 times in the file. Add surrounding lines to make it unique.\nIt is on line 2.",
    );
    expect(await edit("str_replace", "a.txt", { old_str: "old_string = 2" })).toMatch(
      /^Error: old_str not found.*→old_string = 1/s,
    );
    await edit("str_replace", "a.txt", { old_str: "x x\n" });
    expect(t.text("a.txt")).toBe("old_string = 1\n");
  });

  test.each([
    ["", 0, "x\n"],
    ["a\nb\n", 0, "x\na\nb\n"],
    ["a\nb\n", 2, "a\nb\nx\n"],
    ["a\r\nb", 2, "a\r\nb\r\nx"],
    ["a\nb\n", 3, "a\nb\n"],
  ])("inserts into %j after line %i", async (before, insert_line, after) => {
    const { t, edit } = await open();
    t.put("a.txt", before);
    const reply = await edit("insert", "a.txt", { insert_line, new_str: "x" });
    expect(reply).toContain(before === after ? "the file has 2 lines" : `${insert_line + 1}→x`);
    expect(t.text("a.txt")).toBe(after);
  });

  test("does not insert by number into a file that has changed since its view", async () => {
    const { t, workspace, edit } = await open();
    t.put("a.txt", "a\n");
    await edit("view", "a.txt");
    await workspace.agent("other").files.write("a.txt", "top\na\n");
    expect(await edit("insert", "a.txt", { insert_line: 1, insert_text: "x" })).toMatch(/^Error: .*"other"/);
    expect(t.text("a.txt")).toBe("top\na\n");
  });

  test("lists its commands for one that it lacks", async () => {
    const { edit } = await open();
    for (const command of ["undo_edit", "constructor", undefined]) {
      expect(await edit(command, "a.txt")).toContain("view, create, str_replace, insert");
    }
  });
});

describe("apply_patch", () => {
  test("applies all hunks or none", async () => {
    const { t, patch } = await open();
    t.put("a.txt", "one\ntwo\n");
    expect(await patch("update_file", "a.txt", "@@\n-one\n+1\n@@\n-three\n+3\n")).toMatch(/^Error: .*hunk 2 of 2/);
    expect(await patch("update_file", "a.txt", "@@\n one\n")).toContain("as it is");
    expect(t.text("a.txt")).toBe("one\ntwo\n");
  });

  test("moves and edits as one change, and onto no other file", async () => {
    const { t, workspace, patch } = await open();
    t.put("a.txt", "one\n");
    t.put("taken.txt", "mine");
    const before = t.tree();
    expect(await patch("update_file", "a.txt", "-one\n+1", { moveTo: "taken.txt" })).toMatch(/^Error: .*exists/);
    expect(await patch("update_file", "a.txt", "-one\n+1", { moveTo: ".env" })).toMatch(/^Error: Access denied/);
    await patch("update_file", "a.txt", "-one\n+1", { moveTo: "sub/b.txt" });
    expect([t.exists("a.txt"), t.text("sub/b.txt")]).toEqual([false, "1\n"]);
    await workspace.undo();
    expect(t.tree()).toEqual(before);
  });

  test("overwrites no unread file, and deletes no folder with entries", async () => {
    const { t, patch } = await open();
    t.put("sub/a.txt", "one");
    expect(await patch("create_file", "sub/a.txt", "+x")).toMatch(/^Error: .*has not been read/);
    expect(await patch("delete_file", "sub")).toMatch(/^Error: /);
    expect(t.text("sub/a.txt")).toBe("one");
  });

  test("reports a new syntax error", async () => {
    const { t, patch } = await open();
    t.put("a.json", "{\n}\n");
    expect(await patch("update_file", "a.json", " {\n-}\n")).toContain("syntax error");
  });
});
