import { expect, test } from "vitest";
import { makeDocx, makeXlsx, makeZip } from "../../../test/support/documents.js";
import { see } from "../../../test/support/reading.js";
import { readDocument } from "../document.js";

const compoundFile = (stream: string) =>
  Buffer.concat([Buffer.from("d0cf11e0a1b11ae1", "hex"), Buffer.from(`${stream}\0`, "utf16le")]);

test("another zip is no document", async () => {
  expect(await readDocument("zip", makeZip({ "notes/_rels": "a" }), { maxChars: 1000 })).toBeUndefined();
});

test("a damaged file is refused, not read in part", async () => {
  const files = [
    makeDocx(["a"]).subarray(0, -30),
    makeDocx(["<w:p>"]),
    makeXlsx({ S: '<row><c t="s"><v>5</v></c></row>' }),
  ];
  for (const file of files) await expect(see(file)).rejects.toMatchObject({ code: "damaged" });
});

test("a file is refused by the size that it would unpack to", async () => {
  const file = makeDocx(["a"]);
  const sizeInDirectory = file.lastIndexOf("word/document.xml") - 22;
  file.writeUInt32LE(2 ** 31, sizeInDirectory);
  await expect(see(file)).rejects.toThrow("unpacks to more than 256 MB");
  file.writeUInt32LE(10, sizeInDirectory);
  await expect(see(file)).rejects.toMatchObject({ code: "damaged" });
});

test("a locked or an old file says what to do", async () => {
  await expect(see(compoundFile("EncryptedPackage"))).rejects.toThrow("password");
  await expect(see(compoundFile("Workbook"))).rejects.toThrow("Save it as .xlsx");
});
