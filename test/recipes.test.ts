import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";

test.each([
  [
    "recent-errors",
    "api.log: 3 errors\n  09:10 WARN the database is slow\n  09:11 ERROR the database timed out\n" +
      "  09:30 INFO retrying order 17\n  09:31 ERROR order 17 failed\nmail.log: 0 errors\n",
  ],
  ["merge-csv", 'item,total\n"Nails, 40 mm",8.00\nGlue,11.70\n"Saw ""Fine""",24.50\n'],
  ["deduplicate", "3 of 5 lines are unique: billing, shipping, urgent\n"],
  ["skip-unchanged", "Counted 2 orders.\nUnchanged, so skipped.\nCounted 3 orders.\n"],
])("the recipe %s runs without arguments", async (name, stdout) => {
  expect(await promisify(execFile)(process.execPath, [`examples/recipes/${name}.mjs`])).toEqual({ stdout, stderr: "" });
});
