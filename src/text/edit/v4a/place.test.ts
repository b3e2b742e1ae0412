import { applyDiff } from "@openai/agents";
import fc from "fast-check";
import { expect, test } from "vitest";
import { replaceLines } from "../by-line.js";
import { parseCreation, parseHunks } from "./parse.js";
import { placeHunks } from "./place.js";

async function patch(content, diff) {
  return (await replaceLines(Buffer.from(content), (lines) => placeHunks(lines, parseHunks(diff)))).bytes;
}

const REFUSED = Symbol("refused");
const ours = (text, diff) => patch(text, diff).then(String, refusal);
const refusal = (error) => {
  if (error.name !== "PinfoldError") throw error;
  return REFUSED;
};
function theirs(...args) {
  try {
    return applyDiff(...args);
  } catch {
    return REFUSED;
  }
}

// Few distinct lines, so that repeats and loose matches are common.
const line = fc.constantFrom("a", "b", "c", "é", "", " ", "a ", " a", "\tb", "+a", "@@");
const lines = fc.array(line, { maxLength: 12 });
const anchors = fc.array(
  fc.oneof(
    fc.constant("@@"),
    line.map((text) => `@@ ${text}`),
  ),
  { minLength: 1, maxLength: 2 },
);

/** Hunks that walk down the file, so that most of them apply. */
const hunk = fc.record({
  anchors: fc.oneof(fc.constant(["@@"]), fc.constant(["@@"]), anchors),
  skip: fc.integer({ min: -1, max: 3 }),
  steps: fc.array(fc.tuple(fc.constantFrom(" ", " ", "-", "+"), line, fc.boolean()), { maxLength: 5, minLength: 1 }),
  atEnd: fc.constantFrom(false, false, false, true),
});

function diffOf(file, hunks, isHeaded) {
  let at = 0;
  const rows = hunks.flatMap(({ anchors, skip, steps, atEnd }, index) => {
    at = Math.max(0, at + skip);
    const body = steps.map(([sign, other, isLoose]) => {
      const text = sign === "+" ? other : (file[at++] ?? other);
      return sign + (isLoose ? text.trim() : text);
    });
    return [...(index > 0 || isHeaded ? anchors : []), ...body, ...(atEnd ? ["*** End of File"] : [])];
  });
  return `${rows.join("\n")}\n`;
}

const cases = fc
  .tuple(lines, fc.array(hunk, { minLength: 1, maxLength: 3 }), fc.boolean())
  .map(([file, hunks, isHeaded]) => ({ file, diff: diffOf(file, hunks, isHeaded) }));

test("agrees with applyDiff on what applies and on the result", async () => {
  const runs = 3000;
  let applied = 0;
  const property = fc.asyncProperty(cases, fc.constantFrom("\n", "\r\n"), async ({ file, diff }, end) => {
    const expected = theirs(file.join(end), diff);
    if (expected !== REFUSED) applied++;
    expect(await ours(file.join(end), diff)).toBe(expected);
  });
  await fc.assert(property, { numRuns: runs });
  expect(applied / runs).toBeGreaterThan(0.2);
  expect(applied / runs).toBeLessThan(0.8);
});

test("agrees with applyDiff on diffs of random lines", async () => {
  const row = fc.oneof(
    fc.tuple(fc.constantFrom(" ", "-", "+", "@@ "), line).map((parts) => parts.join("")),
    fc.constantFrom("@@", "", "@@x", "***", "stray"),
  );
  const diffs = fc.tuple(fc.array(row, { maxLength: 6 }), fc.constantFrom("\n", "\r\n"));
  const property = fc.asyncProperty(lines, diffs, async (file, [rows, end]) => {
    expect(await ours(file.join("\n"), rows.join(end))).toBe(theirs(file.join("\n"), rows.join(end)));
    const created = await Promise.resolve(rows.join(end)).then(parseCreation).catch(refusal);
    expect(created).toBe(theirs("", rows.join(end), "create"));
  });
  await fc.assert(property, { numRuns: 3000 });
});

test("gives the same text in UTF-16 with a BOM and mixed line ends", async () => {
  const property = fc.asyncProperty(
    cases,
    fc.infiniteStream(fc.constantFrom("\n", "\r\n")),
    async ({ file, diff }, ends) => {
      const expected = theirs(file.join("\n"), diff);
      fc.pre(expected !== REFUSED);
      const mixed = file.join("\n").replaceAll("\n", () => ends.next().value);
      const patched = await patch(Buffer.from(`\ufeff${mixed}`, "utf16le"), diff);
      expect(patched.toString("utf16le").replaceAll("\r\n", "\n")).toBe(`\ufeff${expected}`);
    },
  );
  await fc.assert(property, { numRuns: 500 });
});

test("keeps each untouched line's own end, and its stray bytes", async () => {
  const bytes = (text) => Buffer.from(text, "latin1");
  const patched = await patch(bytes("x\r\nx\nx\r\n\xc3\xa9\xc3\xa9 \xff\nend\r"), "@@\n x\n-x\n x\n+new\n");
  expect(patched).toEqual(bytes("x\r\nx\r\nnew\r\n\xc3\xa9\xc3\xa9 \xff\nend\r"));
  expect(String(await patch("a\rb\r", "-b\n+c\n+d"))).toBe("a\rc\rd\r");
});

test.each([
  ["*** Update File: b.txt\n@@\n-a\n+b\n", "Line 1 of the diff is not valid"],
  ["-a\n+b\n*** End Patch\n-c\n", "Line 3 of the diff is not valid"],
  ["@@\n-c\n@@\n-a\n", "hunk 2 of 2 matches only at line 1, but must start after line 3"],
  ["@@ a\n@@ z\n-c\n", 'anchor that was not found: "@@ z"'],
  ["@@\n-z\n", "not in the file"],
])("refuses %j", async (diff, message) => {
  await expect(patch("a\nb\nc\n", diff)).rejects.toThrow(message);
});
