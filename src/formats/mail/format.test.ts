import { expect, test } from "vitest";
import { makePdf } from "../../../test/support/documents.js";
import { makeMail } from "../../../test/support/office.js";
import { see } from "../../../test/support/reading.js";
import { kindOf } from "../kind.js";

const multipart = (type: string, ...parts: string[]) =>
  makeMail(`Content-Type: multipart/${type}; boundary=X`, `${parts.map((part) => `--X\n${part}\n`).join("")}--X--`);
const attached = (name: string, bytes: Buffer) =>
  `Content-Type: application/octet-stream; name=${name}\nContent-Transfer-Encoding: base64\n\n${bytes.toString("base64")}`;

test("headers and text are decoded", async () => {
  const headers = `To: =?UTF-8?Q?B=C3=BCro?= <b@example.com>\nDate: Fri, 1 Mar 2024 23:30:00 -0800
Content-Type: text/plain; charset=iso-8859-1\nContent-Transfer-Encoding: quoted-printable`;
  expect((await see(makeMail(headers, "Gr=FC=\n=DFe"))).text).toBe(
    "From: a@example.com\nTo: Büro <b@example.com>\nDate: Fri, 1 Mar 2024 23:30:00 -0800\nSubject: Fruit\n\nGrüße",
  );
});

test("the HTML is shown sooner than the plain text beside it", async () => {
  const html = "<table><tr><th>Item<th>Due<tr><td>Rent<td>900</table>";
  const { text } = await see(multipart("alternative", "\nSee the HTML.", `Content-Type: text/html\n\n${html}`));
  expect(text).toMatch(/\| Rent \| 900 \|$/);
});

test("attachments are named and read, and a damaged one stops nothing", async () => {
  const files = {
    "cut.pdf": makePdf(["a"]).subarray(0, 90),
    "bill.pdf": makePdf(["Total 40"]),
    "list.csv": Buffer.from("a,b"),
    "old.eml": makeMail("To: c@example.com", "Earlier words"),
  };
  const { text } = await see(multipart("mixed", "\nHello", ...Object.entries(files).map((file) => attached(...file))));
  expect(text).toMatch(
    /Hello\n\n## Attachment: cut.pdf .*damaged.*bill.pdf.*Page 1 ---\nTotal 40.*list.csv.*a,b.*Earlier words$/s,
  );
});

test.each([
  ["From: me\nSubject: a note\n\nWords", "a.txt", undefined],
  ["From 1a2b Mon Sep 17 00:00:00 2001\nFrom: me\nContent-Transfer-Encoding: base64\n\n", "a.patch", undefined],
  ["Just words", "a.eml", undefined],
  ["From: me\nSubject: a note\n\nWords", "a.eml", "mail"],
  ["From: me\nContent-Type: multipart/mixed; boundary=X\n\n", "1709.mbox-item", "mail"],
])("%j in %s is of the kind %s", (text, name, kind) => {
  expect(kindOf(Buffer.from(text), name)).toBe(kind);
});
