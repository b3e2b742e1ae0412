import { expect, test } from "vitest";
import { makeNotebook, makePng } from "../../../test/support/documents.js";
import { see } from "../../../test/support/reading.js";
import { readDocument } from "../document.js";

const png = makePng().toString("base64");
const printed = (text: string) => ({ output_type: "stream", name: "stdout", text });
const shown = (data: object) => ({ output_type: "display_data", data });

test("every cell comes with its outputs, as they looked on screen", async () => {
  const error = { output_type: "error", ename: "Oops", evalue: "no", traceback: ["\x1b[31mOops\x1b[0m: no"] };
  const { summary, text, pictures } = await see(
    makeNotebook([
      { cell_type: "markdown", source: "# Title" },
      { source: "train()", execution_count: 2, outputs: [printed("10%\r"), printed("100%\n"), error] },
      { source: "plot()", outputs: [shown({ "image/png": png, "text/plain": "<Figure>" })] },
    ]),
  );
  expect(summary).toBe("Notebook (python), cells 1-3 of 3");
  expect(text.split("\n\n")).toEqual([
    "--- Cell 1 (markdown) ---\n# Title",
    "--- Cell 2 (code, run 2) ---\ntrain()",
    "--- Output (stdout) ---\n100%",
    "--- Error ---\nOops: no",
    "--- Cell 3 (code) ---\nplot()",
    "--- Output ---\n<Figure>",
  ]);
  expect(pictures).toEqual([{ bytes: makePng(), mimeType: "image/png" }]);
});

test("format 3 has other names for the same things", async () => {
  const cell = { cell_type: "code", input: ["1 + 1"], outputs: [{ output_type: "pyout", text: ["2"], png }] };
  const { text, pictures } = await see(Buffer.from(JSON.stringify({ nbformat: 3, worksheets: [{ cells: [cell] }] })));
  expect(text).toBe("--- Cell 1 (code) ---\n1 + 1\n\n--- Output ---\n2");
  expect(pictures).toHaveLength(1);
});

test("a broken picture does not spoil the rest", async () => {
  const { text } = await see(makeNotebook([{ source: "a", outputs: [shown({ "image/png": "AAAA" })] }, "b"]));
  expect(text).toMatch(/cannot be shown.*damaged.*Cell 2/s);
});

test("offset and limit count cells", async () => {
  const notebook = makeNotebook(["a", "b", "c"]);
  const { text } = await see(notebook, { offset: 2, limit: 1 });
  expect(text).toBe("--- Cell 2 (code) ---\nb\n\n1 more cell. Continue with offset=3.");
  await expect(see(notebook, { offset: 4 })).rejects.toThrow("3 cells");
});

test("a long output keeps its ends", async () => {
  const log = printed(`first\n${"step\n".repeat(300_000)}last`);
  const { text } = await see(makeNotebook([{ source: "a", outputs: [log] }, "b"]));
  expect(text).toMatch(/first.*left out.*offset=1, limit=1.*last.*Cell 2/s);
});

test("a notebook that is cut short is left to be read as text", async () => {
  expect(await readDocument("notebook", makeNotebook(["a"]).subarray(0, -9), { maxChars: 1000 })).toBeUndefined();
});
