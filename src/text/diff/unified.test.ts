import { applyPatch } from "diff";
import fc from "fast-check";
import { expect, test } from "vitest";
import { quoteName, unifiedDiff } from "./unified.js";

const names = { oldName: "old", newName: "new" };

test("shows a change with its context", async () => {
  expect(await unifiedDiff("a\nb\nc\nd", "a\nb\nC\nd", { ...names, context: 1 })).toBe(
    "--- old\n+++ new\n@@ -2,3 +2,3 @@\n b\n-c\n+C\n d\n\\ No newline at end of file\n",
  );
});

test("any diff turns the old text into the new", async () => {
  const text = fc.string({ unit: fc.constantFrom("a", "b\n", "c\n", "\n"), maxLength: 40 });
  await fc.assert(
    fc.asyncProperty(text, text, fc.integer({ min: 1, max: 4 }), async (before, after, context) => {
      expect(applyPatch(before, await unifiedDiff(before, after, { ...names, context }))).toBe(after);
    }),
    { numRuns: 500 },
  );
});

test("20,000 scattered changes are each shown alone", async () => {
  const lines = Array.from({ length: 40_000 }, (_, n) => `line ${n}\n`);
  const after = lines.map((line, n) => (n % 2 ? line : `new ${line}`)).join("");
  const diff = await unifiedDiff(lines.join(""), after, names);
  expect(diff.match(/^-line/gm)).toHaveLength(20_000);
  expect(applyPatch(lines.join(""), diff)).toBe(after);
});

test("a change deep in a long text has its line numbers and its context", async () => {
  const line = fc.constantFrom("a\n", `${"b".repeat(900)}\n`, `${"c".repeat(5000)}\n`);
  const lines = fc.array(line, { maxLength: 30, size: "max" });
  await fc.assert(
    fc.asyncProperty(lines, fc.array(line, { maxLength: 2 }), lines, async (head, middle, tail) => {
      const [before, after] = [[...head, ...tail, "end\n"].join(""), [...head, ...middle, ...tail, "end\n"].join("")];
      const diff = await unifiedDiff(before, after, names);
      expect(applyPatch(before, diff) === after).toBe(true);
      if (middle.length > 0) expect(diff).toMatch(/(\n .*){3}\n$|\n end\n$/);
    }),
    { numRuns: 200 },
  );
});

test("a name cannot pose as a line", () => {
  expect(quoteName('a\n+++ "b"\\\x1b')).toBe('"a\\n+++ \\"b\\"\\\\\\033"');
  expect(quoteName("C:\\déjà vu")).toBe("C:\\déjà vu");
});
