import iconv from "iconv-lite";
import { expect, it } from "vitest";
import { decodeBody } from "./charset.js";

const RUSSIAN = "Паром отправляется из гавани каждое утро в семь часов.";

it.each([
  ["a BOM before the header", "\ufeffcafé", "utf-8", "text/html; charset=koi8-r"],
  ["the header before the markup", `<meta charset="utf-8">${RUSSIAN}`, "koi8-r", 'text/html; Charset="KOI8-R"'],
  ["Latin-1 as browsers do", "12 € “net”", "windows-1252", "text/plain; charset=ISO-8859-1"],
  ["GB2312 as its superset", "朱镕基 𠀀", "gb18030", "text/html; charset=gb2312"],
  ["UTF-16 from the header", "日本", "utf-16be", "text/plain; charset=utf-16be"],
  ["<meta charset>", "<META CHARSET=iso-8859-7>αβ", "iso-8859-7", "text/html"],
  ["http-equiv", '<meta http-equiv="Content-Type" content="text/html; charset=euc-kr">똠', "cp949", ""],
  ["a late <meta>", `<!-- <meta charset=big5> -->${" ".repeat(5000)}<meta charset=koi8-u>ї`, "koi8-u", "text/html"],
  ["an XML declaration", '<?xml version="1.0" encoding="iso-8859-2"?><a>ő</a>', "iso-8859-2", "application/rss+xml"],
  ["a <meta> that wrongly says UTF-16", "<meta charset=utf-16>é", "utf-8", "text/html"],
  ["no <meta> in Markdown", "Write `<meta charset=big5>`, café.", "utf-8", "text/markdown"],
  ["a guess after an unknown label", RUSSIAN, "windows-1251", "text/plain; charset=none"],
])("reads %s", async (_, text, encoding, contentType) => {
  expect(await decodeBody(iconv.encode(text, encoding), contentType)).toBe(text.replace("\ufeff", ""));
});

it("has a decoder for every encoding of the web", async () => {
  const numbered = [2, 3, 4, 5, 6, 7, 8, "8-i", 10, 13, 14, 15].map((n) => `iso-8859-${n}`);
  const windows = [874, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258].map((n) => `windows-${n}`);
  for (const label of [...numbered, ...windows, "ibm866", "macintosh", "x-mac-cyrillic", "big5", "euc-jp", "sjis"]) {
    expect(await decodeBody(Buffer.from("plain"), `text/html; charset=${label}`)).toBe("plain");
  }
  expect(await decodeBody(Buffer.from("\x1b$BF|K\\\x1b(B"), "text/html; charset=iso-2022-jp")).toBe("日本");
});

it("sees binary content behind a charset", async () => {
  expect(await decodeBody(Buffer.from([0x7f, 69, 76, 70, 2, 1, 1, 0, 0]), "text/html; charset=utf-8")).toBeUndefined();
});
