import { expect, test } from "vitest";
import { nearNames, suggest } from "./suggest.js";

test("slips, letter case and another extension are near, the nearest first", () => {
  expect(nearNames("raedme.md", ["notes.md", "raedme.markdown", "README.md"])).toEqual([
    "README.md",
    "raedme.markdown",
  ]);
});

test("without a near choice, all are listed", () => {
  expect(suggest("root", ["roots", "deny"])).toBe('Did you mean "roots"?');
  expect(suggest("colour", ["roots", "deny"])).toBe("The choices are: roots, deny.");
});
