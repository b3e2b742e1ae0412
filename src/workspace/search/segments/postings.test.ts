import fc from "fast-check";
import { expect, test } from "vitest";
import { bucketOf, findInBucket, keyOf, PostingsWriter } from "./postings.js";

test("a term gives back exactly the passages that it was added with", () => {
  const occurrence = fc.tuple(fc.string({ maxLength: 1 }), fc.oneof(fc.nat(3), fc.nat(2 ** 21 - 1)));
  fc.assert(
    fc.property(fc.array(occurrence, { maxLength: 1500, size: "max" }), (occurrences) => {
      const writer = new PostingsWriter();
      for (const [term, passage] of occurrences) writer.add(keyOf(term), passage);
      const buckets = writer.buckets();
      for (const term of new Set(["absent", ...occurrences.map(([term]) => term)])) {
        const expected = occurrences.filter(([other]) => other === term).map(([, passage]) => passage);
        const { passages, counts } = findInBucket(buckets[bucketOf(keyOf(term))], keyOf(term));
        expect(passages.flatMap((passage, i) => Array(counts[i]).fill(passage))).toEqual(
          expected.sort((a, b) => a - b),
        );
      }
    }),
    { numRuns: 20 },
  );
});
