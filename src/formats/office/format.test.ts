import { readFileSync } from "node:fs";
import { CFB } from "@e965/xlsx";
import { expect, test } from "vitest";
import { makeDocx, makeXlsx, makeZip } from "../../../test/support/documents.js";
import { see } from "../../../test/support/reading.js";
import { readDocument } from "../document.js";

function compoundFile(...streams: string[]) {
  const file = CFB.utils.cfb_new();
  for (const stream of streams) CFB.utils.cfb_add(file, stream, Buffer.alloc(5000, 1));
  return Buffer.from(CFB.write(file, { type: "buffer" }));
}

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
  await expect(see(compoundFile("PowerPoint Document", "/Inner/Workbook"))).rejects.toThrow("Save it as .pptx");
});

const offer = (ending: string) => readFileSync(`test/fixtures/documents/offer.${ending}`);

test.each(["docx", "doc", "odt"])("a .%s file from LibreOffice gives the facts of its source", async (ending) => {
  const { summary, text } = await see(offer(ending));
  expect(summary).toContain("tracked changes shown as accepted");
  const facts = [
    "# Offer\n",
    "Price: ~~€120~~ €95 for 10<sup>6</sup> cells in H<sub>2</sub>O with 20 μg.",
    "Pay 20 now[^1][^c1] at [the shop](https://example.com/)",
    "4. Terms\n    (a) Delivery\n    (b) Returns",
    "☒Agreed, in blue",
    "| Wide |  | Credit |\n| --- | --- | --- |\n| Refund |  | 40 |\n| in; side |  | 5 |",
    "Boxed words",
    "[^1]: Net of tax",
    "[^c1]: Comment by Legal: Sure?",
    "Page header: Draft",
  ];
  expect(
    facts.filter((fact) => !text.includes(fact)),
    text,
  ).toEqual([]);
});

test.each(["doc", "odt"])("a .%s file that is cut short is named as damaged", async (ending) => {
  await expect(see(offer(ending).subarray(0, 3000))).rejects.toMatchObject({ code: "damaged" });
});

test("a locked .doc file is named as such", async () => {
  const file = offer("doc");
  file[file.indexOf(Buffer.of(0xec, 0xa5)) + 0x0b] |= 1;
  await expect(see(file)).rejects.toMatchObject({ code: "locked" });
});
