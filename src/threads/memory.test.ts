import { afterEach, expect, test, vi } from "vitest";
import { heapMbFor } from "./memory.js";

afterEach(() => vi.restoreAllMocks());

test.each([
  [2048, Number.POSITIVE_INFINITY, 2048],
  [2048, 2 ** 31, 1536],
  [1024, 2 ** 31, 1024],
])("a heap of %d MB in a process of %d bytes gets %d MB", (wanted, cap, given) => {
  expect(heapMbFor(wanted, cap)).toBe(given);
});

test.each([
  [2 ** 30, 768],
  [0, 1024],
])("in a container of %d bytes, a heap gets %d MB", (cap, given) => {
  vi.spyOn(process, "constrainedMemory").mockReturnValue(cap);
  expect(heapMbFor(1024)).toBe(given);
});
