import { expect, test } from "vitest";
import { formatDuration, formatSize, parseDuration, parseSize } from "./quantities.js";

test.each([
  ["10MB", 10 * 2 ** 20],
  ["1.5 kb", 1536],
  ["2GiB", 2 ** 31],
  ["10", undefined],
  ["-1KB", undefined],
  ["1constructor", undefined],
])("the size %s", (text, bytes) => expect(parseSize(text)).toBe(bytes));

test("times", () => {
  expect(["250ms", "30s", "2h", "30d", "soon"].map(parseDuration)).toEqual([250, 30e3, 7200e3, 2592e6, undefined]);
  expect([5, 1500, 600e3, 2592e6].map(formatDuration)).toEqual(["5 ms", "1.5 s", "10 minutes", "30 days"]);
});

test("sizes are shown in the largest unit that fits", () => {
  expect([0, 1, 1536, 2 ** 28].map(formatSize)).toEqual(["0 bytes", "1 byte", "1.5 KB", "256 MB"]);
});
