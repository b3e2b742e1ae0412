import fc from "fast-check";
import { expect, test } from "vitest";
import { toLine } from "./wire.js";

test("a line holds the same value as JSON.stringify's, whatever its strings are made of", () => {
  const unit = fc.oneof(fc.nat(0x7f), fc.nat(0xffff)).map((code) => String.fromCharCode(code));
  const text = fc
    .tuple(fc.string({ unit }), fc.constantFrom(1, 999, 12_000))
    .map(([part, times]) => part.repeat(times));
  const scratch = Buffer.alloc(1 << 20);
  fc.assert(
    fc.property(fc.array(fc.record({ text, other: fc.jsonValue() }), { maxLength: 3 }), (content) => {
      const line = toLine({ content }, scratch).toString();
      expect(line.indexOf("\n")).toBe(line.length - 1);
      expect(JSON.stringify(JSON.parse(line)) === JSON.stringify({ content })).toBe(true);
    }),
  );
});
