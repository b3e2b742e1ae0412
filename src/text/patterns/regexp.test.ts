import fc from "fast-check";
import { expect, test } from "vitest";
import { findHits, findPlainHits } from "./hits.js";
import { compilePattern } from "./regexp.js";

test.each([
  ["^[[:upper:]][[:alpha:]]+[[:space:]][[:digit:]]$", "Été 4", "été 4"],
  ["^ab{,2}c", "abbc", "abbbc"],
  ["\\e\\[0m", "\x1b[0m", "e[0m"],
  ["\\b{start}cat[[:>:]]", "a cat.", "cats"],
  ["(?i)todo", "TODO", "to do"],
  ["(?P<quote>['\"])a(?P=quote)", "'a'", "'a\""],
  ["\\Aab\\z", "ab", "Aabz"],
  ["a\\h+b", "a \tb", "ahb"],
  ["\\Qa.b(\\E$", "a.b(", "axb("],
  ["key=\\Kvalue", "key=value", "key=Kvalue"],
  ["\\[[^]]+\\]", "[ab]", "[]"],
  ["^[]a]$", "]", "b"],
  ["^a[^]*b$", "a]b", "a]"],
  ["string[] args", "string[] args", "string args"],
  ["\\x{263a}\\pL\\p{Greek}", "☺éλ", "☺él"],
  ['\\p{Lu}\\-\\"{', 'É-"{', 'p{Lu}-"{'],
  ["^[\\w-.]+@", "a-b.c@", "a,b@"],
  ["^[😀]\\:$", "😀:", "😁:"],
  ["\\bcafé\\b", "un café.", "cafés"],
  ["\\bмир\\b", "наш мир!", "мирный"],
  ["^größe_\\w+$", "größe_außen", "größe_a b"],
  ["\\b日本\\b", "これは日本語", "日曜"],
  ["résumé", "re\u0301sume\u0301", "resume"],
  ["cafe\u0301", "café", "cafe"],
])("%s finds %j, and not %j", (source, match, other) => {
  expect([match, other].map((line) => compilePattern(source).test(line))).toEqual([true, false]);
});

test("on ASCII text, a pattern of JavaScript's keeps its meaning", () => {
  const piece = fc.constantFrom(
    ..."a _ 1 - . \\w \\W \\b \\B \\d \\s [\\w-] [^\\w] [\\W_] [a-c] { } ] \\- \\: * + ? | ^ $".split(" "),
  );
  const line = fc.string({ unit: fc.constantFrom(..."ab_1- :{}]"), maxLength: 5 });
  const property = fc.property(fc.array(piece, { maxLength: 4 }), line, (pieces, line) => {
    const source = pieces.join("");
    fc.pre(!/(?:^|[*+?|^$bB])[*+?]/.test(source));
    return compilePattern(source, { everyScript: true }).test(line) === new RegExp(source).test(line);
  });
  fc.assert(property, { numRuns: 1000 });
});

test("a word stays one beside a script without spaces, and an unknown property is an error", () => {
  expect(compilePattern("\\bfoo\\b", { everyScript: true }).test("使用foo函数")).toBe(true);
  expect(() => compilePattern("\\p{Klingon}")).toThrow("property");
});

test("plain text is found in a block as it is line by line", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "B", "b", "\n", "\r\n"), maxLength: 30 });
  const property = fc.property(text, fc.constantFrom(/a/u, /ab|bb/iu), (text, pattern) => {
    const query = { pattern, excerpts: "matches" as const };
    expect(findPlainHits(query, text)).toEqual(findHits(query, { text, terminator: "\n" }));
  });
  fc.assert(property);
});
