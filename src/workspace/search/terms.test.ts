import fc from "fast-check";
import { expect, test } from "vitest";
import { indexTerms, queryTerms, wordsOf } from "./terms.js";

const termsIn = (text: string) => new Set(wordsOf(text).flatMap(indexTerms));

test.each([
  ["how are refunds processed?", "Processing a REFUND"],
  ["cafe strasse", "Café in der Straße"],
  ["résumé", "re\u0301sume\u0301"],
  ["max retries", "options.maxRetries"],
  ["http server", "new HTTPServer()"],
  ["CO2 m2 tax", "CO<sub>2</sub> per m<sup>2</sup> after tax<sup>1</sup>"],
  ["user id", "USER_ID"],
  ["pdf 12", "ＰＤＦ１２ ＰＤＦ １２"],
  ["会議", "来週の会議は本社で"],
  ["猫", "我的黑猫很可爱"],
  ["API", "このAPIを使う"],
  ["コーヒー", "ｺｰﾋｰを飲む"],
  ["회의", "다음 주 회의는"],
  ["ประชุม", "การประชุมสัปดาห์หน้า"],
  ["москва", "МОСКВА"],
  ["किताब", "यह किताब है"],
  ["to be", "To be, or not"],
])("%j finds %j", (query, text) => {
  expect(queryTerms(query)).not.toEqual([]);
  expect([...termsIn(text)]).toEqual(expect.arrayContaining(queryTerms(query)));
});

test("characters of a word without spaces must be side by side", () => {
  expect(queryTerms("会議").filter((term) => termsIn("議論の会").has(term))).toEqual([]);
});

test("any text is found by itself", () => {
  fc.assert(
    fc.property(fc.string({ unit: "grapheme" }), (text) => queryTerms(text).every((term) => termsIn(text).has(term))),
  );
});
