import fc from "fast-check";
import { expect, test } from "vitest";
import { passagesOf, textOf } from "./passages.js";

test("a heading starts a passage, and lines keep their numbers", () => {
  const body = "Some words. ".repeat(8);
  expect(passagesOf([{ text: `# A\r\n\r\n${body}\r\n## B\r\nEnd` }]).map(({ lines }) => lines.map(([n]) => n))).toEqual(
    [
      [1, 3],
      [4, 5],
    ],
  );
});

test("passages are short, and lose no character and split none", () => {
  const piece = fc.tuple(fc.constantFrom("word ", "\n", "# ", "東。", "😀", "x"), fc.integer({ min: 1, max: 700 }));
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      const text = pieces.map(([unit, times]) => unit.repeat(times)).join("");
      const texts = passagesOf([{ text }]).map(textOf);
      expect(texts.every((part) => part.length <= 1000 && part.isWellFormed())).toBe(true);
      expect(texts.join("").replace(/\s/g, "")).toBe(text.replace(/\s/g, ""));
    }),
  );
});
