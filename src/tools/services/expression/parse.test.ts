import fc from "fast-check";
import { expect, it } from "vitest";
import { evaluate } from "./parse.js";

it.each([
  ["1 + 2 * 3 - 4 / 8", 6.5],
  ["10 - 4 - 3", 3],
  ["2 ** 2 ** 3", 256],
  ["-2 ** 2", -4],
  ["2 ** -1 * 4", 2],
  ["1.5e3 + .5", 1500.5],
  ["true || false && false", true],
  ["!(1 >= 2) == true", true],
  ["zero != 0 && 1 / zero > 2", false],
  ["zero ? 1 / zero : quoted > 9 ? 'big' : 'small'", "big"],
  ["quoted + 1", 11],
  ["off || größe === 'XL'", true],
  ["(1 < 2) + (2 < 3)", 2],
])("%s is %s", (expression, value) => {
  expect(evaluate(expression, { zero: 0, quoted: "10", off: "false", größe: "XL" })).toBe(value);
});

it.each([
  ["", /ends where a value/],
  ["(1 + 2", /"\)"/],
  ["1 2", /"2" at character 3/],
  ["2 ^ 3", /write \*\*/],
  ["1,000 + 1", /without separators/],
  ["1 % 0", /Division by zero/],
  ["10 ** 400", /too large/],
  ["(-8) ** 0.5", /not a real number/],
  ["3 > 2 > 1", /chain/],
  ["'a' * 2", /"a" is not a number/],
  ["totl", /Did you mean "total"/],
  ["toString", /Unknown variable "toString"/],
  ["total.constructor", /no member access/],
  ["Math.PI", /no member access/],
  ["list[0]", /no member access/],
  ["1 < 2 AND 2 < 3", /Write &&/],
  ["2 × 3", /Write \*/],
  ["1 constructor", /Expected an operator\.$/],
  ["list", /must be a number/],
  ["sqrt(4)", /no functions/],
  ["(".repeat(100_000), /nested/],
])("refuses case %#", (expression, message) => {
  expect(() => evaluate(expression, { total: 1, list: [] })).toThrow(message);
});

it("adds up a very long sum", () => {
  expect(evaluate(Array(100_000).fill(1).join("+"))).toBe(100_000);
});

it("agrees with JavaScript", () => {
  const { sum } = fc.letrec<{ sum: string }>((tie) => ({
    sum: fc.oneof(
      { maxDepth: 4 },
      fc.integer({ min: 1, max: 99 }).map(String),
      tie("sum").map((inner) => `- (${inner})`),
      fc
        .tuple(tie("sum"), fc.constantFrom("+", "-", "*", "/ 7 +", "% 5 *"), tie("sum"))
        .map((parts) => parts.join(" ")),
    ),
  }));
  const test = fc
    .tuple(sum, fc.constantFrom("<", ">=", "==", "!=", "&&", "||", "+"), sum)
    .map((parts) => parts.join(" "));
  fc.assert(
    fc.property(test, fc.constantFrom("&&", "||"), test, (a, join, b) => {
      const expression = `${a} ${join} ${b}`;
      expect(JSON.stringify(evaluate(expression))).toBe(JSON.stringify(new Function(`return ${expression}`)()));
    }),
  );
});
