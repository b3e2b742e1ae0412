import fc from "fast-check";
import { expect, test } from "vitest";
import { makeNotebook } from "../../../test/support/documents.js";
import { editNotebook } from "./edit.js";

async function edit(file: string | Buffer, oldText: string, newText: string, all = false) {
  const edited = await editNotebook(Buffer.from(file), [{ oldText, newText, all }]);
  return edited?.bytes.toString();
}

test("an edit gives the file that Jupyter would have saved", async () => {
  const text = fc.string({ unit: fc.constantFrom("a", " ", "\n", '"', "\\", "\t", "é", "😀") });
  await fc.assert(
    fc.asyncProperty(text, text, text, async (start, inserted, end) => {
      const around = (middle: string) => makeNotebook(["first", start + middle + end, "last"]);
      expect(await edit(around("OLD"), "OLD", inserted)).toBe(around(inserted).toString());
    }),
  );
});

test("the file's own layout, escapes and numbers stay", async () => {
  const file = (source: string) =>
    `\ufeff{"nbformat":4,"x":[1.0,NaN,1e2],\r\n"cells":[{"cell_type":"code","source":"\\u003cb\\u00e9\\n${source}"}]}`;
  expect(await edit(file("old"), "old", "new <é")).toBe(file("new \\u003c\\u00e9"));
});

test("format 3 is edited in its input", async () => {
  const file = (word: string) =>
    `{"nbformat": 3, "worksheets": [{"cells": [{"cell_type": "code", "input": ["${word}"]}]}]}`;
  expect(await edit(file("old"), "old", "new")).toBe(file("new"));
});

test("only sources are matched, and a repeated match names its cells", async () => {
  const outputs = [{ output_type: "stream", text: "x = result" }];
  const notebook = (name: string) => makeNotebook([{ source: `${name} = 1`, outputs }, "y = 2", `${name} = 3`]);
  await expect(edit(notebook("x"), "x =", "z =")).rejects.toThrow(/appears 2 times.*cells 1, 3/s);
  await expect(edit(notebook("x"), "result", "z")).rejects.toThrow(/not found.*outputs cannot be edited/s);
  await expect(edit(notebook("x"), "1\ny", "z")).rejects.toThrow(/not found.*one cell/s);
  expect(await edit(notebook("x"), "x =", "z =", true)).toBe(notebook("z").toString());
});

test("several edits apply in order, and the snippet shows the cells", async () => {
  const edits = [
    { oldText: "two", newText: "three" },
    { oldText: "three", newText: "four" },
  ];
  const edited = await editNotebook(makeNotebook(["one", "a\ntwo"]), edits);
  expect(edited?.snippet(1000)).toBe("--- Cell 2 ---\n     1→a\n     2→four");
});

test("other JSON is no notebook", async () => {
  expect(await edit('{"cells": [1]}', "1", "2")).toBeUndefined();
});
