import fc from "fast-check";
import { expect, test } from "vitest";
import { makeNotebook } from "../../../test/support/documents.js";
import { ask, scene } from "../../../test/support/scene.js";
import { changeCell } from "../../formats/notebook/arrange.js";

async function open(content, options = {}) {
  const t = scene();
  const agent = await t.agent(options);
  const path = t.put("a.ipynb", content);
  await agent.call("Read", { path });
  const reply = async (tool, args) => (await ask(agent, tool, { notebook_path: path, ...args })).text;
  return { t, reply, cells: () => JSON.parse(t.text("a.ipynb")).cells };
}

test("a changed notebook is byte for byte what its own program would have saved", async () => {
  const layouts = fc.constantFrom(
    (json) => JSON.stringify(json, null, 1),
    (json) => `\ufeff${JSON.stringify(json, null, "\t").replaceAll("\n", "\r\n")}\r\n`,
    (json) => JSON.stringify(json),
  );
  const source = fc.constantFrom("", "x = 1", 'print("é")\n\nrun()\n');
  const cellOf = (text) => ({
    cell_type: "code",
    execution_count: null,
    metadata: {},
    outputs: [],
    source: text.match(/.*\n|.+/g) ?? [],
  });
  const property = fc.asyncProperty(
    layouts,
    fc.array(source, { maxLength: 3 }),
    fc.nat(3),
    fc.option(source),
    async (layout, sources, at, added) => {
      fc.pre(at < sources.length + (added === null ? 0 : 1));
      const save = (texts) =>
        Buffer.from(layout({ cells: texts.map(cellOf), metadata: { a: 1 }, nbformat: 4, nbformat_minor: 4 }));
      const { bytes } = await changeCell(
        save(sources),
        added === null ? { mode: "delete", cell: at + 1 } : { mode: "insert", cell: at, source: added },
      );
      expect(`${bytes}`).toBe(`${save(added === null ? sources.toSpliced(at, 1) : sources.toSpliced(at, 0, added))}`);
    },
  );
  await fc.assert(property);
});

test("cells are added, replaced, retyped and removed, and each change can be undone", async () => {
  const output = { output_type: "stream", name: "stdout", text: "3" };
  const original = makeNotebook([{ source: "a = 1", outputs: [output], metadata: { tags: ["t"] } }, "b = 2"]);
  const { t, reply, cells } = await open(original);
  await reply("NotebookEdit", { edit_mode: "insert", new_source: "c = 3" });
  await reply("NotebookEdit", { edit_mode: "insert", cell: 0, cell_type: "markdown", new_source: "# Title" });
  await reply("NotebookEdit", { cell: 2, new_source: "a = 0" });
  expect(cells()[1]).toMatchObject({ source: ["a = 0"], outputs: [output] });
  await reply("NotebookEdit", { cell_id: "cell-1", cell_type: "raw" });
  expect(cells()[1]).toEqual({ cell_type: "raw", metadata: { tags: ["t"] }, source: ["a = 0"] });
  expect(await reply("NotebookEdit", { edit_mode: "delete", cell: 3 })).toMatch(
    /^Deleted cell 3 .* 3 cells\. It started "b = 2"\. The cells after/,
  );
  expect(cells().map(({ source }) => source.join(""))).toEqual(["# Title", "a = 0", "c = 3"]);
  for (let undone = 0; undone < 5; undone++) await reply("Undo", {});
  expect(t.bytes("a.ipynb")).toEqual(original);
});

test("a new cell has an id where the format demands one, and is found by it", async () => {
  const { reply, cells } = await open(JSON.stringify({ cells: [], metadata: {}, nbformat: 4, nbformat_minor: 5 }));
  await reply("NotebookEdit", { edit_mode: "insert", new_source: "a" });
  await reply("NotebookEdit", { cell_id: cells()[0].id, new_source: "" });
  expect(cells()).toMatchObject([{ id: expect.stringMatching(/^\w{8}$/), source: [] }]);
});

test("a wrong cell, missing text and a changed file are refused", async () => {
  const { t, reply } = await open(makeNotebook(["a"]));
  expect(await reply("NotebookEdit", { cell: 2, new_source: "" })).toContain(
    "There is no cell 2. The notebook has 1 cell",
  );
  expect(await reply("NotebookEdit", { edit_mode: "delete" })).toContain("No cell is named");
  expect(await reply("NotebookEdit", { cell: 1 })).toContain("new_source is missing");
  t.put("a.ipynb", makeNotebook(["b", "a"]));
  expect(await reply("NotebookEdit", { edit_mode: "delete", cell: 1 })).toContain("its cells may have moved");
});

test.each([
  ["Write", "--- Cell 1 (code) ---\na\n", /A notebook is JSON/],
  ["Append", "b = 2\n", /A notebook is JSON/],
  ["Write", '{"cells": []}', /no number "nbformat"/],
  [
    "Write",
    '{"nbformat": 4, "cells": [\n{"cell_type": "code", "source": "", "metadata": {}}]}',
    /line 2\. Cell 1 has no list "outputs"/,
  ],
])("validate covers notebooks: %s of %j", async (tool, content, problem) => {
  const original = makeNotebook(["a"]);
  const { t, reply } = await open(original, { validate: "reject" });
  expect(await reply(tool, { content })).toMatch(problem);
  expect(t.bytes("a.ipynb")).toEqual(original);
  expect(await reply("Write", { content: `${original}`.replace("null", "NaN") })).not.toMatch(/Error|Warning/);
});
