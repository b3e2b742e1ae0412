import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeText } from "../encoding/detect.js";
import { bytesSource } from "../source.js";
import { encodeAppended, encodeFile } from "./whole-file.js";

/** Strings stand for bytes here, one character for each. */
const raw = (bytes: string) => Buffer.from(bytes, "latin1");

test.each([
  ["a new file is as given", undefined, "\ufeffé\r\nb\n", {}, "\xef\xbb\xbf\xc3\xa9\r\nb\n"],
  ["so is one that replaces binary content", "\0\x01\r\n", "a\n", {}, "a\n"],
  ["the BOM and CRLF stay", "\xef\xbb\xbfa\r\n", "b\nc\n", {}, "\xef\xbb\xbfb\r\nc\r\n"],
  ["the BOM is not doubled", "\xef\xbb\xbfa", "\ufeffb", {}, "\xef\xbb\xbfb"],
  ["no BOM is added", "a\n", "\ufeffb\n", {}, "b\n"],
  ["LF stays", "a\n", "b\r\n", {}, "b\n"],
  ["CR stays", "a\r", "b\nc\n", {}, "b\rc\r"],
  ["a code page stays", "caf\xe9\n", "thé €\n", {}, "th\xe9 \x80\n"],
  ["UTF-16 stays", "\xfe\xff\0a\0\r\0\n", "b\n", {}, "\xfe\xff\0b\0\r\0\n"],
  ["mixed ends stay with their lines", "a\r\nb\nc\r\nd\n", "x\na\nb\nC\nd\n", {}, "x\r\na\r\nb\nC\r\nd\n"],
  ["stray bytes stay", "a\xff\nb\xfe\n", "b\ufffd\nA\ufffd\n", { readAs: "utf-8" }, "b\xfe\nA\xff\n"],
  ["a conversion keeps line ends", "caf\xe9\r\nb\n", "café\nb\n", { encoding: "utf-8" }, "caf\xc3\xa9\r\nb\n"],
  ["utf-8 drops a BOM", "\xef\xbb\xbfa", "a", { encoding: "utf-8" }, "a"],
  ["utf-8-sig adds one", "a", "a", { encoding: "utf-8-sig" }, "\xef\xbb\xbfa"],
  ["new UTF-16 has one", undefined, "a", { encoding: "utf-16le" }, "\xff\xfea\0"],
  ["a conversion brings back no lost character", "\xe4\xb8\x96\r\nb\n", "?\nb\n", { encoding: "latin1" }, "?\r\nb\n"],
])("Write: %s", async (_, previous, text, options, expected) => {
  const bytes = await encodeFile(text, previous === undefined ? undefined : raw(previous), options);
  expect(bytes.toString("latin1")).toBe(expected);
});

test("writing back what was read changes no byte", async () => {
  const bytes = fc.array(fc.oneof(fc.nat(255), fc.constantFrom(10, 13, 97, 0)), { maxLength: 30 });
  const encodings = fc.constantFrom("utf-8", "utf-16le", "utf-32be", "windows-1252", "shift_jis", "gb18030", "big5");
  await fc.assert(
    fc.asyncProperty(bytes, encodings, async (values, encoding) => {
      const previous = Buffer.from(values);
      const text = (await decodeText(previous, { encoding })) as string;
      expect(await encodeFile(text, previous, { readAs: encoding })).toEqual(previous);
    }),
    { numRuns: 2000 },
  );
});

test("Write refuses what the encoding lacks", async () => {
  await expect(encodeFile("世", raw("caf\xe9"))).rejects.toMatchObject({ code: "unsupported" });
  await expect(encodeFile("\udc00", undefined)).rejects.toThrow("U+DC00");
});

test.each([
  ["", "é\r\n", "\xc3\xa9\r\n"],
  ["a\r\n", "b\n", "b\r\n"],
  ["caf\xe9\n", "é\n", "\xe9\n"],
  ["\xff\xfea\0\r\0\n\0", "\ufeffb\n", "b\0\r\0\n\0"],
  [`${"a\n".repeat(200_000)}caf\xe9\n${"a\n".repeat(200_000)}`, "é", "\xe9"],
  [`a\r\n${"b".repeat(20_000)}`, "\n", "\r\n"],
])("Append %#", async (previous, text, expected) => {
  expect((await encodeAppended(text, bytesSource(raw(previous)))).toString("latin1")).toBe(expected);
});

test("Append refuses binary content", async () => {
  await expect(encodeAppended("a", bytesSource(raw("\0\x01\x02")))).rejects.toMatchObject({ code: "unsupported" });
});
