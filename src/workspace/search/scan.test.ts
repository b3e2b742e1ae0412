import fc from "fast-check";
import { expect, test } from "vitest";
import { eachKey } from "./scan.js";
import { keyOf } from "./segments/postings.js";
import { indexTerms, wordsOf } from "./terms.js";

test("the quick scan gives the same keys as working out every word", () => {
  const unit = fc.constantFrom("a", "b", "B", "s", "1", " ", "_", "\n", "é", "\u0301", "—", "東", "の", "😀");
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 200, size: "max" }), (text) => {
      const keys: number[] = [];
      expect(eachKey(text, (key) => keys.push(key))).toBe(keys.length);
      expect(keys).toEqual(wordsOf(text).flatMap(indexTerms).map(keyOf));
    }),
    { numRuns: 500 },
  );
});
