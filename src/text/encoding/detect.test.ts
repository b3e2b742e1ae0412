import { gzipSync } from "node:zlib";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { bytesSource, CHUNK_BYTES } from "../source.js";
import { decodeText, detectEncoding } from "./detect.js";
import { surveyText } from "./survey.js";

const inCode = (comment: string) => `#include <stdio.h>\n// ${comment}\nint port = 80;\n`;
const latin1 = (text: string) => Buffer.from(text, "latin1");

describe("legacy encodings", () => {
  test.each([
    ["windows-1252", "name,city\nRené,Paris\n"],
    ["windows-1252", "item;price\ntea;12 €\n"],
    ["windows-1252", "He said “hi” – it’s fine…\n"],
    ["windows-1252", "25°C, £5, 10 m², © Acme™\n"],
    ["windows-1252", "il file è vuoto\n"],
    ["windows-1252", "MÜLLER;Straße\n"],
    ["windows-1252", "Værktøj på dansk\n"],
    ["iso-8859-15", "Un œuf coûte 1 €, ma sœur.\n"],
    ["cp850", "Größe ändern für Köln\n"],
    ["windows-1250", inCode("Nie można otworzyć pliku")],
    ["iso-8859-2", inCode("Błąd: zła wartość")],
    ["windows-1250", inCode("Načtení souboru se nezdařilo")],
    ["iso-8859-3", inCode("Ne eblas ŝanĝi ĉiujn agordojn ankoraŭ")],
    ["cp737", inCode("Καλημέρα κόσμε")],
    ["viscii", inCode("Không thể đọc tệp cấu hình")],
    ["windows-1254", inCode("Dosya açılamadı")],
    ["windows-1251", inCode("Привет мир")],
    ["koi8-r", inCode("Ошибка чтения")],
    ["cp866", inCode("Ошибка чтения")],
    ["windows-1253", inCode("Καλημέρα κόσμε")],
    ["windows-1255", inCode("שלום עולם")],
    ["windows-1256", inCode("مرحبا بالعالم")],
    ["shift_jis", inCode("設定を表示")],
    ["euc-jp", inCode("設定を表示")],
    ["gbk", inCode("读取配置")],
    ["big5", inCode("讀取設定")],
    ["euc-kr", inCode("설정 파일")],
  ])("%s: %j", async (name, text) => {
    const bytes = iconv.encode(text, name);
    expect(await decodeText(bytes)).toBe(text);
    expect(await detectEncoding(bytes)).toMatchObject({ guessed: true, bom: false });
  });

  test.each([
    ['<?xml version="1.0" encoding="windows-1257"?>', "windows-1257", "Rīga"],
    ["# -*- coding: iso-8859-15 -*-", "iso-8859-15", "5 €"],
    ['<meta charset="macintosh">', "macintosh", "Malmö"],
    ['<meta charset="iso-8859-1">', "windows-1252", "“stale”"],
    ['<meta charset="utf-8">', "windows-1251", "Привет мир"],
    ["encoding = detect(bytes)", "windows-1252", "café"],
  ])("%s is weighed against the words", async (declaration, name, words) => {
    const text = `${declaration}\n${words}\n`;
    expect(await decodeText(iconv.encode(text, name))).toBe(text);
  });

  test("a long text is judged by all of its words", async () => {
    const text = `${Array.from({ length: 150 }, (_, n) => `numéro${n}`).join("\n")}\nma sœur\n`;
    expect((await detectEncoding(iconv.encode(text, "iso-8859-15")))?.name).toBe("iso-8859-15");
  });

  test("the first accent may come megabytes into the file", async () => {
    const bytes = Buffer.concat([Buffer.alloc(3_000_000, "filler\n"), latin1("caf\xe9\n")]);
    expect((await detectEncoding(bytes))?.name).toBe("windows-1252");
    expect((await surveyText(bytesSource(bytes)))?.encoding.name).toBe("windows-1252");
  });

  test("the ASCII around the words has no say in the guess", async () => {
    const filler = fc.stringMatching(/^[ -~]{0,60}$/);
    const word = fc.uint8Array({ min: 0xc0, minLength: 1, maxLength: 6 });
    await fc.assert(
      fc.asyncProperty(word, filler, filler, async (bytes, one, other) => {
        const guess = (line: string) => detectEncoding(Buffer.concat([latin1(`${line}\n`), bytes, latin1("\n")]));
        expect(await guess(one)).toEqual(await guess(other));
      }),
    );
  });
});

describe("Unicode", () => {
  test.each(["utf-8", "utf-16le", "utf-16be", "utf-32le", "utf-32be"])("%s with a BOM", async (name) => {
    const bytes = iconv.encode("\ufeffé🙂\r\n", name);
    expect(await detectEncoding(bytes)).toEqual({ name, bom: true, guessed: false });
    expect(await decodeText(bytes)).toBe("é🙂\r\n");
  });

  test.each([
    "hi",
    "a,b\r\n1,2\r\n",
    "Привет, мир\n",
    "你好，世界。",
    "第一行文字\n第二行文字\n",
    "日本語のテキストです",
    "안녕 세계",
    "ok 🙂\n",
    "\x1b[31mfailed\x1b[0m\r\n",
  ])("UTF-16 and UTF-32 without a BOM: %j", async (text) => {
    for (const name of ["utf-16le", "utf-16be", "utf-32le", "utf-32be"]) {
      expect(await decodeText(iconv.encode(text, name))).toBe(text);
    }
  });

  test("UTF-8 may have stray bytes while its characters outnumber them", async () => {
    expect(await decodeText(Buffer.concat([Buffer.from("é ü "), latin1("\xff")]))).toBe("é ü \ufffd");
    expect((await detectEncoding(Buffer.concat([Buffer.from("é"), latin1(" caf\xe9")])))?.guessed).toBe(true);
  });

  test("a character across two chunks is no stray byte", async () => {
    for (const inFirst of [1, 2, 3]) {
      const bytes = Buffer.concat([Buffer.alloc(CHUNK_BYTES - inFirst, "a"), Buffer.from("🙂")]);
      expect((await surveyText(bytesSource(bytes)))?.encoding.name).toBe("utf-8");
      expect((await detectEncoding(Buffer.concat([bytes, Buffer.from("é"), latin1("\xff")])))?.name).toBe("utf-8");
    }
  });
});

describe("text or binary", () => {
  test.each([
    "",
    "Bush hid the facts",
    "%PDF-1.7 starts every such file\n",
    "\x1b[32mok\x1b[0m\x07\n",
    "page one\n\fpage two\n\x1a",
    "8=FIX.4.2\x019=65\x0135=A\x01\n",
    `10:00 started\n${"\0".repeat(4096)}10:05 started again\n`,
    "10:00 user=a\0 logged in\n10:01 user=b\0 logged in\n",
    `${"\0".repeat(20_000)}10:05 the log was cut while open\n`,
  ])("text %#", async (text) => {
    expect(await decodeText(Buffer.from(text))).toBe(text);
  });

  test.each([
    ["a program", Buffer.from([0x7f, 69, 76, 70, 2, 1, 1, 0, 0, 0, 0, 0, 3, 0, 0, 200])],
    ["zeros", Buffer.alloc(100_000)],
    ["a word and NULs", latin1("needle\0\0\0")],
    ["compiled Python", latin1(`\xcb\r\r\n\0\0\0\0\x80\xa6\xce\x12\x9c(\0\0\xe3${"A long docstring.\n".repeat(99)}`)],
    ["a PDF", latin1("%PDF-1.4\n1 0 obj\n")],
    ["compressed data", gzipSync(Array.from({ length: 500 }, (_, n) => n ** 3).join())],
    ["32-bit numbers", Buffer.from(Uint32Array.from({ length: 500 }, (_, n) => n).buffer)],
    ["16-bit numbers", Buffer.from(Uint16Array.from({ length: 500 }, (_, n) => n).buffer)],
  ])("binary: %s", async (_, bytes) => {
    expect(await detectEncoding(bytes)).toBeUndefined();
  });

  test("a survey agrees with detection on any bytes", async () => {
    await fc.assert(
      fc.asyncProperty(fc.uint8Array({ maxLength: 40 }), async (bytes) => {
        expect((await surveyText(bytesSource(bytes)))?.encoding).toEqual(await detectEncoding(bytes));
      }),
    );
  });
});

describe("a stated encoding", () => {
  test("overrides detection, in any spelling", async () => {
    expect(await decodeText(latin1("\xe9\x80"), { encoding: "CP1251" })).toBe("йЂ");
    expect(await decodeText(Buffer.from([0xfe, 0xff, 0, 0x61]), { encoding: "UTF16" })).toBe("a");
    expect(await decodeText(Buffer.from([0, 1]), { encoding: "utf8" })).toBe("\0\x01");
  });

  test.each(["klingon", "base64", "hex", "utf-7", "constructor", "__proto__"])("%s is refused", async (encoding) => {
    await expect(decodeText(latin1("a"), { encoding })).rejects.toMatchObject({ code: "invalid" });
  });
});
