import sharp from "sharp";
import { expect, test } from "vitest";
import { makePdf } from "../../../test/support/documents.js";
import { see } from "../../../test/support/reading.js";
import { documentText } from "../document.js";

const book = (length: number) => makePdf(Array.from({ length }, (_, i) => `Text of page ${i + 1}.`));

test("text comes by page", async () => {
  expect(await see(makePdf(["Café (open)\nSecond line", "The end"]))).toEqual({
    summary: "PDF, pages 1-2 of 2",
    text: "--- Page 1 ---\nCafé (open)\nSecond line\n\n--- Page 2 ---\nThe end",
    pictures: [],
  });
});

test("above 10 pages, pages must be given", async () => {
  expect((await see(book(10))).summary).toBe("PDF, pages 1-10 of 10");
  await expect(see(book(11))).rejects.toThrow(/11 pages.*Give pages/);
  expect((await see(book(11), { pages: "11" })).text).toBe("--- Page 11 ---\nText of page 11.");
});

test("a scan comes as a picture, also when it carries a stamp", async () => {
  const { text, pictures } = await see(makePdf([{ scan: true }, "Words", { scan: true, text: "Scanned on Monday" }]));
  expect(text).toMatch(/no text.*Words.*Scanned on Monday/s);
  expect(pictures).toHaveLength(2);
  const { dominant } = await sharp(pictures[0]?.bytes).stats();
  expect(dominant.r - dominant.b).toBeGreaterThan(200);
});

test("what was typed into a form is part of the text", async () => {
  expect((await see(makePdf([{ text: "Name:", field: "Typed answer" }]))).text).toContain("Typed answer");
});

test("a reply stops at a whole page and says how to go on", async () => {
  const page = "A line of some length\n".repeat(20);
  const { summary, text } = await see(makePdf([page, page, page, page]), { maxChars: 1400 });
  expect(summary).toBe("PDF, pages 1-2 of 4");
  expect(text).toMatch(/Continue with pages="3-4"\.$/);
  expect((await see(makePdf([page]), { maxChars: 500 })).text).toMatch(/length\n\n\[Cut here: \d+ more characters/);
});

test("a locked or damaged file is named as such, and the next one is read", async () => {
  await expect(see(makePdf(["a"], { locked: true }))).rejects.toMatchObject({ code: "locked" });
  await expect(see(book(3).subarray(0, 200))).rejects.toMatchObject({ code: "damaged" });
  expect((await see(book(1))).text).toContain("Text of page 1.");
});

test("Search gets the text of every page", async () => {
  const sections = await documentText("pdf", book(30), {});
  expect(sections?.at(-1)).toEqual({ page: 30, text: "Text of page 30." });
});

test("any page comes as a picture when that is asked for", async () => {
  const { text, pictures } = await see(book(3), { pages: "2", pictures: true });
  expect([text, pictures.length]).toEqual(["--- Page 2 ---\nText of page 2.", 1]);
});
