import { expect, test } from "vitest";
import { findReadMarks } from "./copied-marks.js";
import { cutLine, numberLine } from "./numbering.js";

test("lines are numbered, and cut between characters", () => {
  expect(numberLine(12, "a")).toBe("    12→a");
  expect(cutLine("🙂".repeat(2000))).toBe("🙂".repeat(2000));
  expect(cutLine("🙂".repeat(2001))).toBe(`${"🙂".repeat(2000)}... (line truncated)`);
});

const long = "word ".repeat(500);

test.each([
  ["     1→alpha\n     2→changed\n", "alpha\nbeta\n", "line numbers"],
  ["1→alpha\n2→beta\n", "alpha\nbeta\n", "line numbers"],
  ["     1→one\n     2→two\n", "alpha\nbeta\n", "line numbers"],
  [`new\n${cutLine(long)}\n`, `${long}\n`, "truncation marker"],
  [`changed ${cutLine(long)}\n`, `${long}\n`, "truncation marker"],
  ["Read shows:\n\n     1→First line\n\nThat is all.\n", "Read shows lines.\n", undefined],
  ["     1→a\n     2→c\n", "     1→a\n     2→b\n", undefined],
  ["1→2\n2→3\n", "steps\n", undefined],
  ["A long line ends in ... (line truncated)\n", `${long}\n`, undefined],
])("Read's marks %#", (content, current, found) => {
  expect(findReadMarks(content, current)).toBe(found);
});
