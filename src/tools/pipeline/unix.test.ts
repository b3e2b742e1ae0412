// The pipeline tools against the programs that they stand in for.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { scene } from "../../../test/support/scene.js";

const RUNS = { numRuns: 40 };
const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });
const fileOf = (line) =>
  fc
    .tuple(fc.array(line, { maxLength: 12 }), fc.boolean())
    .map(([lines, ends]) => lines.join("\n") + (ends ? "\n" : ""));
const flags = (options) => Object.keys(options).filter((flag) => options[flag]);

async function setUp() {
  const t = scene();
  const agent = await t.agent({ tools: ["pipeline"] });
  const unix = (program, ...args) => {
    const { stdout } = spawnSync(program, args, { cwd: t.root, encoding: "utf8", env: { ...t.env, LC_ALL: "C" } });
    return stdout.split("\n").slice(0, -1);
  };
  const onFile = (text, tool, args = {}) => agent.call(tool, { path: t.put("f", text), ...args });
  return { t, agent, unix, onFile };
}

describe.skipIf(process.platform !== "linux")("agrees with", () => {
  test("sort", async () => {
    const { unix, onFile } = await setUp();
    const options = fc.record({ reverse: fc.boolean(), caseInsensitive: fc.boolean(), unique: fc.boolean() });
    const property = fc.asyncProperty(fileOf(textOf("a", "B", "b", " ", "1", "-")), options, async (text, chosen) => {
      const sorted = await onFile(text, "sortFile", chosen);
      const given = flags({ "-r": chosen.reverse, "-f": chosen.caseInsensitive, "-u": chosen.unique });
      expect(sorted).toEqual(unix("sort", "-s", ...given, "f"));
    });
    await fc.assert(property, RUNS);
  });

  test("sort -n", async () => {
    const { unix, onFile } = await setUp();
    const hundredths = fc.integer({ min: -999, max: 999 }).map((n) => `${n / 100}`);
    const long = fc.bigInt({ min: 10n ** 18n, max: 10n ** 18n + 9n }).map(String);
    const numbers = fc.array(fc.oneof(hundredths, long, fc.constantFrom("1", "1.0", " 01")), { minLength: 1 });
    const property = fc.asyncProperty(numbers, fc.boolean(), async (lines, reverse) => {
      const sorted = await onFile(lines.join("\n"), "sortFile", { numeric: true, reverse });
      expect(sorted).toEqual(unix("sort", "-sn", ...flags({ "-r": reverse }), "f"));
    });
    await fc.assert(property, RUNS);
  });

  test("cut", async () => {
    const { unix, onFile } = await setUp();
    const records = fc.array(fc.array(textOf("a", "é", " ", "'"), { minLength: 4, maxLength: 6 }), { minLength: 1 });
    const columns = fc.subarray([1, 2, 3, 4], { minLength: 1 });
    const property = fc.asyncProperty(
      records,
      columns,
      fc.constantFrom("\t", ",", "|", "."),
      async (rows, fields, delimiter) => {
        const cut = await onFile(rows.map((row) => row.join(delimiter)).join("\n"), "cutFileFields", {
          fields,
          delimiter,
        });
        expect(cut).toEqual(unix("cut", "-d", delimiter, "-f", fields.join(), "f"));
      },
    );
    await fc.assert(property, RUNS);
  });

  test("grep", async () => {
    const { unix, onFile } = await setUp();
    const patterns = fc.constantFrom("a", "^a", "b$", "^$", "a.*B", "(ab)+", "[^a]b", "a|1", "\\bab?\\b", "^.{3}$");
    const property = fc.asyncProperty(
      fileOf(textOf("a", "B", "b", " ", "1")),
      patterns,
      fc.boolean(),
      fc.nat(3),
      async (text, pattern, caseInsensitive, limit) => {
        const found = await onFile(text, "grepFile", { pattern, caseInsensitive, limit, numbered: true });
        const given = flags({ "-i": caseInsensitive, [`-m${limit}`]: limit });
        expect(found).toEqual(unix("grep", "-En", ...given, pattern, "f").map((line) => line.replace(":", ": ")));
      },
    );
    await fc.assert(property, RUNS);
  });

  test("wc, and with slices of what cat gives", async () => {
    const { unix, onFile } = await setUp();
    const index = fc.option(fc.integer({ min: -14, max: 14 }), { nil: undefined });
    const property = fc.asyncProperty(fileOf(textOf("a", "é", " ")), index, index, async (text, start, end) => {
      expect(await onFile(`${text}\n`, "lineCount")).toBe(Number.parseInt(unix("wc", "-l", "f")[0], 10));
      expect(await onFile(`${text}\n`, "sliceFile", { start, end })).toEqual(unix("cat", "f").slice(start, end));
    });
    await fc.assert(property, RUNS);
  });

  test("find", async () => {
    const { t, agent, unix } = await setUp();
    for (const folder of ["", "a/", "a/ab/", ".b/"])
      for (const name of ["a.b", "b", ".a", "ba-a", "(a)"]) t.put(folder + name, "");
    fs.symlinkSync("a", t.path("aa"));
    const globs = fc.string({
      unit: fc.constantFrom("a", "b", ".", "*", "?", "[ab]", "[!a]", "[+-b]", "\\("),
      minLength: 1,
      maxLength: 4,
    });
    const property = fc.asyncProperty(
      globs,
      fc.nat(3),
      fc.constantFrom(undefined, "file", "dir"),
      async (glob, maxDepth, type) => {
        const limits = [...(maxDepth ? ["-maxdepth", `${maxDepth}`] : []), ...(type ? ["-type", type[0]] : [])];
        const found = unix("find", ".", "-mindepth", "1", ...limits, "-name", glob, "-printf", "%P\\n");
        expect(await agent.call("findFiles", { glob, maxDepth, type })).toEqual(found.sort());
      },
    );
    await fc.assert(property, { numRuns: 100 });
  });
});
