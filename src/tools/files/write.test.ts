import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { ask, collect, numbered, scene } from "../../../test/support/scene.js";

describe("Write", () => {
  test("it names the lines that it replaced unseen, after pages and edits", async () => {
    const t = scene();
    const filePath = t.put("a.txt", numbered(100));
    const agent = await t.agent();
    await Promise.all([1, 11, 51].map((offset) => agent.call("Read", { filePath, offset, limit: 10 })));
    await agent.call("Edit", { filePath, old_string: "line 5\n", new_string: "five\nand a half\n" });
    expect(await agent.call("Write", { filePath, content: "short\n" })).toMatch(/lines 22-51, 62-101 .* unseen.*Undo/);
    expect(await agent.call("Write", { filePath, content: "" })).toBe(
      `Successfully overwrote file: ${filePath} (0 bytes)`,
    );
  });

  test("over a binary file, it does not ask for a Read that would fail", async () => {
    const t = scene();
    const filePath = t.put("a.bin", Buffer.from([0, 1, 2, 0, 0, 200, 0]));
    await expect((await t.agent()).call("Write", { filePath, content: "" })).rejects.toThrow("Delete it first");
  });

  test("a line that Read cut was not seen", async () => {
    const t = scene();
    const filePath = t.put("a.txt", `first\n${"x".repeat(3000)}\nlast\n`);
    const agent = await t.agent();
    await agent.call("Read", { filePath });
    expect(await agent.call("Write", { filePath, content: "" })).toContain("line 2 was replaced unseen");
  });

  test("it refuses Read's line numbers and truncation marker", async () => {
    const t = scene();
    const before = `first\n${"long ".repeat(500)}\n`;
    const filePath = t.put("a.txt", before);
    const agent = await t.agent();
    const page = (await agent.call("Read", { filePath })).split("\n\n")[1];
    await expect(agent.call("Write", { filePath, content: page })).rejects.toThrow("line numbers");
    await expect(agent.call("Write", { filePath, content: page.replace(/^.{7}/gm, "") })).rejects.toThrow(
      "truncation marker",
    );
    expect(t.text("a.txt")).toBe(before);
  });

  test("it refuses text over a document, and a misspelt argument", async () => {
    const t = scene();
    const filePath = t.put("a.pdf", "%PDF-1.4\n1 0 obj\n<<>>\nendobj\n%%EOF\n");
    const agent = await t.agent();
    await expect(agent.call("Write", { filePath, content: "text" })).rejects.toThrow(/PDF.*destroy/);
    await expect(agent.call("Write", { filePath: t.path("b"), contents: "text" })).rejects.toThrow(
      'Did you mean "content"?',
    );
    expect(t.exists("b")).toBe(false);
  });

  test("it converts only when asked, and a new file is never executable", async () => {
    const t = scene();
    const filePath = t.path("a.sh");
    const agent = await t.agent();
    await agent.call("Write", { filePath, content: "#!/bin/sh é", encoding: "windows-1252" });
    await agent.call("Write", { filePath, content: "€" });
    expect([t.bytes("a.sh"), fs.statSync(filePath).mode & 0o111]).toEqual([Buffer.of(0x80), 0]);
    await agent.call("Write", { filePath, content: "世", encoding: "utf-8" });
    expect(t.text("a.sh")).toBe("世");
  });

  test("a refusal says who changed the file", async () => {
    const t = scene();
    const filePath = t.put("a.txt", "one\n");
    const workspace = await t.open();
    const agent = workspace.agent("planner");
    const refusal = () => agent.call("Write", { filePath, content: "" }).catch((error) => error.message);
    await agent.call("Read", { filePath });
    t.put("a.txt", "two\n");
    expect(await refusal()).toMatch(/by another program\./);
    await workspace.agent("coder").files.write(filePath, "three\n");
    expect(await refusal()).toMatch(/by the agent "coder"/);
    t.put("a.txt", "one\n");
    expect(await refusal()).toMatch(/^Successfully overwrote/);
  });
});

describe("Edit", () => {
  test("the reply has the changed lines and five on each side", async () => {
    const t = scene();
    const filePath = t.put("a.txt", numbered(30));
    const agent = await t.agent();
    await agent.call("Read", { filePath });
    const rows = (await agent.call("Edit", { filePath, old_string: "line 15", new_string: "changed" })).split("\n");
    expect([rows.length, rows[1], rows[6], rows[11]]).toEqual([
      12,
      "    10→line 10",
      "    15→changed",
      "    20→line 20",
    ]);
  });

  test("after someone else's change a unique match is applied, and replace_all needs a new Read", async () => {
    const t = scene();
    const filePath = t.put("a.txt", "a b b\n");
    const workspace = await t.open();
    const agent = workspace.agent();
    await agent.call("Read", { filePath });
    await workspace.agent("other").files.append(filePath, "b\n");
    expect(await agent.call("Edit", { filePath, old_string: "a", new_string: "x" })).toMatch(/changed.*"other"/);
    const all = { filePath, old_string: "b", new_string: "y", replace_all: true };
    await expect(agent.call("Edit", all)).rejects.toMatchObject({ code: "conflict" });
    await agent.call("Read", { filePath });
    await agent.call("Edit", all);
    expect(t.text("a.txt")).toBe("x y y\ny\n");
  });

  test("a long snippet keeps within the reply limit, with its warning", async () => {
    const t = scene();
    const filePath = t.put("a.json", `[\n${numbered(500, () => "1,")}1]`);
    const agent = await t.agent({ limits: { replyChars: 2000 } });
    await agent.call("Read", { filePath });
    const { text } = await ask(agent, "Edit", { filePath, old_string: ",", new_string: ";", replace_all: true });
    expect(text.length).toBeLessThanOrEqual(2000);
    expect(text).toMatch(/snippet stops here.*syntax error.*line 2/s);
  });

  test("parallel edits in one process all land, as one change each", async () => {
    const t = scene();
    const filePath = t.put(
      "a.txt",
      numbered(50, (n) => `<${n}>`),
    );
    const workspace = await t.open();
    const agent = workspace.agent();
    await agent.call("Read", { filePath });
    const edit = (_, i) => agent.call("Edit", { filePath, old_string: `<${i + 1}>`, new_string: `[${i + 1}]` });
    expect((await Promise.all(Array.from({ length: 50 }, edit))).join()).not.toContain("has changed");
    expect(t.text("a.txt")).toBe(numbered(50, (n) => `[${n}]`));
    expect(await collect(workspace.history())).toHaveLength(50);
  });
});

test("only a new syntax error is reported or refused, whichever tool brings it", async () => {
  const t = scene();
  t.put("broken.json", "{ 1");
  t.put("good.json", "{}");
  const { files } = await t.agent({ validate: "reject" });
  await files.update("broken.json", (text) => text.replace("1", "2"));
  await expect(files.append("good.json", "\n}")).rejects.toMatchObject({
    code: "syntax",
    message: expect.stringContaining("line 2"),
  });
  expect(t.text("good.json")).toBe("{}");
  expect(await (await t.agent({ validate: "off" })).files.write("good.json", "{")).toMatchObject({ warnings: [] });
});
