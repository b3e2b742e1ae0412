import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { decodeText } from "../encoding/detect.js";
import { type Survey, surveyText } from "../encoding/survey.js";
import { type ByteSource, bytesSource } from "../source.js";
import { type ReadLinesOptions, readLines, readRange, readTail, splitLines } from "./read.js";

const ENCODINGS = [
  "utf-8",
  "utf-16le",
  "utf-16be",
  "utf-32le",
  "windows-1252",
  "shift_jis",
  "gb18030",
  "euc-jp",
  "big5",
];
// U+0A0A and U+0100 put the bytes of a line end at an odd offset in UTF-16.
const pieces = fc.constantFrom("a", "bc ", "7", "é", "表", "丂", "🙂", "\u0a0a", "\u0100", "\n", "\r\n", "\r");

const files = fc
  .record({
    encoding: fc.constantFrom(...ENCODINGS),
    bom: fc.boolean(),
    text: fc.array(pieces, { maxLength: 30 }).map((parts) => parts.join("")),
    junk: fc.uint8Array({ maxLength: 4 }),
  })
  .map(({ encoding, bom, text, junk }) => ({
    encoding,
    bytes: Buffer.concat([iconv.encode(text, encoding, { addBOM: bom }), junk, iconv.encode(text, encoding)]),
  }));

async function open(bytes: Buffer, encoding?: string) {
  const source = bytesSource(bytes);
  return { source, survey: (await surveyText(source, { encoding })) as Survey };
}

async function linesFrom(source: ByteSource, survey: Survey, options: ReadLinesOptions = {}) {
  const batches = [];
  for await (const batch of readLines(source, survey, options)) batches.push(batch);
  return batches.flat();
}

function metered(bytes: Buffer) {
  const meter = { bytes: 0 };
  const read = async (offset: number, length: number, scratch = Buffer.alloc(length)) => {
    meter.bytes += length;
    return scratch.subarray(0, bytes.copy(scratch, 0, offset, offset + length));
  };
  return { meter, source: { size: bytes.length, read } };
}

test.each([
  ["", []],
  ["\n", [""]],
  ["a\r\nb\nc", ["a", "b", "c"]],
  ["a\rb\r", ["a", "b"]],
  ["10%\r99%\n\n", ["10%\r99%", ""]],
])("the lines of %j", (text, lines) => {
  expect(splitLines(text)).toEqual(lines);
});

test("pages and tails are slices of the whole file's lines", async () => {
  await fc.assert(
    fc.asyncProperty(files, fc.nat(12), async ({ bytes, encoding }, skipped) => {
      const lines = splitLines((await decodeText(bytes, { encoding })) as string);
      const { source, survey } = await open(bytes, encoding);
      expect(survey.lineCount).toBe(lines.length);
      expect(await linesFrom(source, survey, { from: skipped + 1 })).toEqual(lines.slice(skipped));
      expect(await readTail(source, skipped + 1, { encoding })).toEqual(lines.slice(-skipped - 1));
    }),
    { numRuns: 1000 },
  );
});

test("pages of any size join to the whole file", async () => {
  await fc.assert(
    fc.asyncProperty(files, fc.integer({ min: 1, max: 4 }), async ({ bytes, encoding }, limit) => {
      const { source, survey } = await open(bytes, encoding);
      const joined = [];
      for (let from = 1; from <= survey.lineCount; from += limit) {
        joined.push(...(await linesFrom(source, survey, { from })).slice(0, limit));
      }
      expect(joined).toEqual(splitLines((await decodeText(bytes, { encoding })) as string));
    }),
  );
});

test("byte ranges join to the whole text", async () => {
  await fc.assert(
    fc.asyncProperty(files, fc.integer({ min: 1, max: 9 }), async ({ bytes, encoding }, limit) => {
      const { source, survey } = await open(bytes, encoding);
      let joined = "";
      for (let offset = 0; offset < bytes.length; ) {
        const range = await readRange(source, survey, offset, limit);
        expect([range.start, range.end > offset]).toEqual([offset, true]);
        joined += range.text;
        offset = range.end;
      }
      expect(joined).toBe(await decodeText(bytes, { encoding }));
    }),
    { numRuns: 500 },
  );
});

test.each([
  ["utf-8", "\n"],
  ["utf-8", "\r"],
  ["utf-16le", "\r\n"],
  ["shift_jis", "\r\n"],
])("a large file in %s with %j is paged from checkpoints", async (encoding, end) => {
  const lines = Array.from({ length: 60_000 }, (_, n) => `${n} 設定を表示します${"x".repeat(n % 50)}`);
  const { source, meter } = metered(iconv.encode(lines.join(end) + end, encoding));
  const survey = (await surveyText(source)) as Survey;
  expect(survey.lineCount).toBe(lines.length);
  expect((await linesFrom(source, survey)).join()).toBe(lines.join());
  for (const from of [2, ...survey.checkpoints.slice(15, 17).flatMap((ends) => [ends, ends + 1, ends + 2]), 60_000]) {
    meter.bytes = 0;
    expect((await readLines(source, survey, { from }).next()).value[0]).toBe(lines[from - 1]);
    expect(meter.bytes).toBeLessThan(100_000);
  }
  expect(await readTail(source, 3000)).toEqual(lines.slice(-3000));
});

test("a huge line is cut without being read", async () => {
  const { source, meter } = metered(Buffer.from(`first\n${"🙂".repeat(2_000_000)}\nlast`));
  const survey = (await surveyText(source)) as Survey;
  meter.bytes = 0;
  expect(await linesFrom(source, survey, { maxChars: 3 })).toEqual(["firs", "🙂🙂🙂🙂", "last"]);
  expect(meter.bytes).toBeLessThan(200_000);
  expect((await linesFrom(source, survey))[1]).toHaveLength(4_000_000);
});

test("binary content is given up at once, and a survey can be cancelled", async () => {
  const { source, meter } = metered(Buffer.alloc(5_000_000, "\0\x01\x02"));
  expect(await surveyText(source)).toBeUndefined();
  expect(meter.bytes).toBeLessThan(100_000);
  expect(await readTail(source, 1)).toBeUndefined();
  await expect(surveyText(bytesSource(Buffer.from("a")), { signal: AbortSignal.abort() })).rejects.toThrow(/abort/);
});

test("half a code unit after the last line end is the last line", async () => {
  expect(await readTail(bytesSource(Buffer.from("\xff\xfea\0\n\0b", "latin1")), 1)).toEqual(["\ufffd"]);
});
