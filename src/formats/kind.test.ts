import { expect, test } from "vitest";
import { makeBmp, makeDocx, makeNotebook, makePdf, makePng, makeZip } from "../../test/support/documents.js";
import { describeBinary, SNIFF_BYTES, sniffKind } from "./kind.js";

function kindOf(content: string | Buffer, name: string) {
  const bytes = Buffer.from(content);
  return sniffKind(bytes.subarray(0, SNIFF_BYTES), bytes.subarray(-SNIFF_BYTES), name);
}

test("the bytes decide, whatever the name", () => {
  const files = [makePng(), makeBmp(), makePdf(["a"]), makeNotebook(["a"]), makeDocx(["a"])];
  expect(files.map((bytes) => kindOf(bytes, "a.txt"))).toEqual(["image", "image", "pdf", "notebook", "zip"]);
});

test.each([
  ["BM is short for bitmap, and this is a note about it", "a.bmp"],
  ["GIF89a is the newer of the two versions", "a.gif"],
  ['<svg xmlns="http://www.w3.org/2000/svg"/>', "a.svg"],
  ["%PDF-1.7 starts every such file", "notes.txt"],
  ["<html>Not found</html>", "report.pdf"],
  ['{"cells": 3}', "a.json"],
  ["", "a.png"],
])("%j in %s is text", (text, name) => {
  expect(kindOf(text, name)).toBeUndefined();
});

test("a PDF may follow some rubbish, but a file that quotes one is text", () => {
  const pdf = makePdf(["a"]).toString("latin1");
  expect(kindOf(`HTTP/1.1 200 OK\n\n${pdf}`, "download")).toBe("pdf");
  expect(kindOf(`sample = """${pdf}"""\n`, "a.py")).toBeUndefined();
});

test("other binary files are named by type", async () => {
  expect(kindOf(makeZip({ a: "b" }), "a.docx")).toBeUndefined();
  expect(await describeBinary(makeZip({ a: "b" }))).toEqual({ label: "ZIP archive", mimeType: "application/zip" });
  expect((await describeBinary(makeZip({ "xl/_rels/workbook.xml.rels": "" }))).label).toBe("Excel workbook");
  expect((await describeBinary(Buffer.of(0, 9, 0, 7))).label).toBe("binary data");
});
