import fc from "fast-check";
import { expect, test } from "vitest";
import { formatRanges, selectPages } from "./pages.js";

test.each([
  ["3", [3]],
  [" 2 - 4 ", [2, 3, 4]],
  ["5,1-2,2", [1, 2, 5]],
  ["29-", [29, 30]],
  ["29-35", [29, 30]],
])("%j selects %j", (pages, expected) => {
  expect(selectPages(pages, 30)).toEqual(expected);
});

test.each([
  ["0", "not a page"],
  ["5-2", "not a page"],
  ["all", "not a page"],
  ["31", "no page 31"],
  ["1-21", "too many"],
  ["1-99999999999", "too many"],
])("%j is refused, with the number of pages", (pages, cause) => {
  expect(() => selectPages(pages, 30)).toThrow(new RegExp(`${cause}.*30 pages.*at most 20`));
});

test("the ranges in a notice select the pages that they were made from", () => {
  fc.assert(
    fc.property(fc.uniqueArray(fc.integer({ min: 1, max: 30 }), { minLength: 1, maxLength: 20 }), (pages) => {
      pages.sort((a, b) => a - b);
      expect(selectPages(formatRanges(pages), 30)).toEqual(pages);
    }),
  );
});
