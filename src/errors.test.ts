import { expect, test } from "vitest";
import { toPinfoldError } from "./errors.js";

test.each([
  [new DOMException("Data cannot be cloned, out of memory.", "DataCloneError"), "too_large"],
  [new RangeError("Array buffer allocation failed"), "too_large"],
  [new RangeError("Invalid array length"), "failed"],
])("%s has the code %s", (error, code) => {
  expect(toPinfoldError(error).code).toBe(code);
});
