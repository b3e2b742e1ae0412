// Documents through the built server, whose parsers are bundled and run on workers.
import { expect, test } from "vitest";
import { makeBmp, makeDocx, makeNotebook, makePdf, makeXlsx } from "./support/documents.js";
import { makeMail } from "./support/office.js";
import { ask, scene } from "./support/scene.js";

test("each kind of document is read, and a damaged one stops nothing", async () => {
  const t = scene();
  const server = await t.serve();
  const read = (name, bytes) => ask(server, "Read", { filePath: t.put(name, bytes) });
  expect(await read("cut.pdf", makePdf(["a"]).subarray(0, 90))).toMatchObject({ isError: true });
  expect((await read("a.pdf", makePdf(["Words", { scan: true }]))).content).toMatchObject([
    { text: expect.stringContaining("--- Page 1 ---\nWords") },
    { type: "image", mimeType: "image/jpeg" },
  ]);
  expect((await read("a.jpg", makeBmp())).content[1]).toMatchObject({ type: "image", mimeType: "image/png" });
  expect((await read("a.docx", makeDocx(["Words"]))).text).toContain("1→Words");
  expect((await read("a.xlsx", makeXlsx({ S: [[{ value: 45352, format: 14 }]] }))).text).toContain("| 2024-03-01 |");
});

test("a notebook is edited in its cell, and a Word file not at all", async () => {
  const t = scene();
  const server = await t.serve();
  async function edit(name, bytes) {
    const filePath = t.put(name, bytes);
    await ask(server, "Read", { filePath });
    return ask(server, "Edit", { filePath, old_string: '"old"\nend', new_string: '"new"\nend' });
  }
  await edit("a.ipynb", makeNotebook(['say "old"\nend']));
  expect(t.bytes("a.ipynb")).toEqual(makeNotebook(['say "new"\nend']));
  expect(await edit("a.docx", makeDocx(['"old"']))).toMatchObject({ isError: true });
});

test("each language's syntax is checked", async () => {
  const t = scene();
  const server = await t.serve();
  for (const extension of ["json", "yaml", "toml", "js", "ts", "py"]) {
    const { text } = await ask(server, "Write", { filePath: t.path(`a.${extension}`), content: "\n[1, }\n" });
    expect(text, extension).toMatch(/syntax error.*\b2\b/);
  }
});

test("a mail is read and searched as text, and not replaced by what Read showed", async () => {
  const t = scene();
  const server = await t.serve();
  const filePath = t.put("a.eml", makeMail("Content-Transfer-Encoding: base64", btoa("Quinces are ripe")));
  expect((await ask(server, "Read", { filePath })).text).toContain("Quinces are ripe");
  expect((await ask(server, "Search", { query: "quince" })).text).toContain("a.eml");
  expect((await ask(server, "Read", { filePath, byteOffset: 0 })).text).toContain("MIME-Version");
  const content = "From: a@example.com\n\nQuinces are gone";
  expect(await ask(server, "Write", { filePath, content })).toMatchObject({ isError: true });
  await ask(server, "Edit", { filePath, old_string: "Subject: Fruit", new_string: "Subject: Crop" });
  expect(t.text("a.eml")).toContain("Subject: Crop");
});
