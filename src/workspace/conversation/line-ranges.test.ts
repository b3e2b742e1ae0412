import fc from "fast-check";
import { expect, test } from "vitest";
import { afterEdit, gapsIn, joinRanges } from "./line-ranges.js";

const LINES = 30;
const ranges = fc.array(fc.tuple(fc.integer({ min: 1, max: LINES }), fc.integer({ min: 1, max: LINES })));
const marks = (ranges, length) =>
  Array.from({ length }, (_, i) => ranges.some(([first, last]) => first <= i + 1 && i < last));

test("the gaps are exactly the lines that no range holds", () => {
  fc.assert(
    fc.property(ranges, fc.nat(LINES), (seen, total) => {
      expect(marks(gapsIn(joinRanges(seen), total), total)).toEqual(marks(seen, total).map((isSeen) => !isSeen));
    }),
  );
});

test("an edit moves the seen lines with their text", () => {
  const region = fc.record({ line: fc.integer({ min: 1, max: LINES - 5 }), added: fc.nat(5), removed: fc.nat(5) });
  fc.assert(
    fc.property(ranges, region, (seen, { line, added, removed }) => {
      const expected = marks(seen, LINES).toSpliced(line - 1, removed, ...Array(added).fill(true));
      expect(marks(afterEdit(joinRanges(seen), [{ line, added, removed }]), expected.length)).toEqual(expected);
    }),
  );
});
