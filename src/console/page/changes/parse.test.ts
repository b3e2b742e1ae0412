import fc from "fast-check";
import { expect, test } from "vitest";
import { unifiedDiff } from "../../../text/diff/unified.js";
import { parseDiff, splitAtChange } from "./parse.js";

const line = fc.constantFrom("", "a", "b c", "-- x", "++ y", "@@ -1,1 +1,1 @@", "\\ z", "d\r", "😀", "😁");

test("each row has the line that its number names, whatever the lines look like", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(line), fc.array(line), fc.constantFrom("", "\n"), async (before, after, end) => {
      const diff = await unifiedDiff(`${before.join("\n")}\n`, after.join("\n") + end, { oldName: "a", newName: "b" });
      const rows = parseDiff(diff + diff);
      expect(rows.filter((row) => row.kind === "file").map((row) => row.text)).toEqual(["b", "b"]);
      for (const row of rows) {
        if (row.oldNumber) expect(row.text).toBe(before[row.oldNumber - 1] ?? "");
        if (row.newNumber) expect(row.text).toBe(after[row.newNumber - 1] ?? "");
        const parts = splitAtChange(row);
        expect([parts.join(""), parts.every((part) => part.isWellFormed())]).toEqual([row.text, true]);
      }
    }),
  );
});

test("whole words are marked in a line that was replaced", () => {
  const rows = parseDiff("--- a\n+++ a\n@@ -9,1 +9,1 @@\n-let count = 1;\n+let counter = 1;\nMoved a to b\n");
  expect(rows.map((row) => row.kind)).toEqual(["file", "gap", "removed", "added", "note"]);
  expect(splitAtChange(rows[3])).toEqual(["let ", "counter", " = 1;"]);
});
