import fc from "fast-check";
import { expect, test } from "vitest";
import { Lexicon } from "./lexicon.js";
import { loadModel, storeModel } from "./storage.js";

test("a model comes back from JSON with its forest and every word's weight", () => {
  const entry = fc.tuple(fc.integer({ min: 1, max: 0xffffff }), fc.integer({ min: -128, max: 127 }));
  const weights = fc.uniqueArray(entry, { selector: ([word]) => word });
  const trees = fc.record({
    depth: fc.nat(8),
    features: fc.uint8Array(),
    thresholds: fc.uint8Array(),
    leaves: fc.int8Array(),
  });
  fc.assert(
    fc.property(weights, trees, (entries, forest) => {
      const loaded = loadModel(JSON.parse(JSON.stringify(storeModel({ lexicons: [Lexicon.of(entries)], forest }))));
      expect(loaded.forest).toEqual(forest);
      expect(entries.map(([word]) => [word, loaded.lexicons[0].weightOf(word)])).toEqual(entries);
      expect(loaded.lexicons[0].weightOf(0)).toBe(0);
    }),
    { seed: 6 },
  );
});
