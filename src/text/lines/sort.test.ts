import fc from "fast-check";
import { expect, test } from "vitest";
import { mergeRuns, sortRun } from "./sort.js";

test("merged runs are the whole, sorted at once, and unique keeps the first of each text", () => {
  const line = fc.constantFrom("", "a", "A", "b", "1", "1.0", "01", "1 a", "1 A", "1 b", "2", "-3");
  const runs = fc.array(fc.array(line, { minLength: 1 }), { minLength: 1 });
  const flag = fc.boolean();
  const options = fc.record({ reverse: flag, numeric: flag, caseInsensitive: flag, unique: flag });
  const property = fc.property(runs, options, (runs, options) => {
    const textOf = (line) => (options.caseInsensitive ? line.toLowerCase() : line);
    const kept = runs.flat().filter((line, at, all) => !options.unique || all.map(textOf).indexOf(textOf(line)) === at);
    const sorted = runs.map((run) => sortRun(run.join("\n"), options));
    expect([...mergeRuns(sorted, options)]).toEqual(
      sortRun(kept.join("\n"), { ...options, unique: false }).split("\n"),
    );
  });
  fc.assert(property, { numRuns: 500 });
});
