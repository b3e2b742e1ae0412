import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { align } from "./align.js";
import { MOST_MERGED, mergeOut } from "./merge.js";

async function merged(before, after, now) {
  const merge = await mergeOut({ before: Buffer.from(before), after: Buffer.from(after), now: Buffer.from(now) });
  return "bytes" in merge ? merge.bytes.toString() : merge;
}

test.each([
  ["a distant edit", "a\nb\nc\n", "A\nb\nc\n", "A\nb\nC\n", "a\nb\nC\n"],
  ["an edit of the next line", "a\nb\n", "A\nb\n", "A\nB\n", "a\nB\n"],
  ["a later append", "log\n", "log\nmine\n", "log\nmine\ntheirs\n", "log\ntheirs\n"],
  ["an append to a last line without an end", "log\n", "log\nmine", "log\nmine\ntheirs", "log\ntheirs"],
  ["a last line that had no end", "a\nb", "a\nb\nc\n", "A\nb\nc\n", "A\nb"],
  ["a line after one that had no end", "a", "A\n", "A\nb\n", "a\nb\n"],
  ["a part that was put back by hand", "a\n-\nb\n-\nc\n", "A\n-\nB\n-\nc\n", "a\n-\nB\n-\nC\n", "a\n-\nb\n-\nC\n"],
  ["a conversion of the line ends", "a\nb\n", "A\nb\n", "A\r\nb\r\n", "a\r\nb\r\n"],
  ["a byte-order mark", "a\nb\n", "A\nb\n", "\ufeffA\nb\n", "\ufeffa\nb\n"],
  ["an edit among lines that end in CR", "a\rb\rc\r", "A\rb\rc\r", "A\rb\rC\r", "a\rb\rC\r"],
])("%s stays", async (_, before, after, now, expected) => {
  expect(await merged(before, after, now)).toBe(expected);
});

test.each([
  ["the same line", "x\na\n", "x\nb\n", "y\nx\nc\n", { line: 3, before: ["a"], after: ["b"], now: ["c"] }],
  ["a line inside what was added", "", "a\nb\n", "a\nx\nb\n", { before: [], now: ["a", "x", "b"] }],
  ["a line in the place of a removed one", "a\nb\nc\n", "a\nc\n", "a\nB\nc\n", { before: ["b"], now: ["B"] }],
  ["a removed line that is back beside an edit", "a\nb\n", "b\n", "a\nB\n", { now: ["a", "B"] }],
])("%s is a conflict", async (_, before, after, now, overlap) => {
  expect(await merged(before, after, now)).toMatchObject({ overlaps: [overlap] });
});

test("what is binary, converted or too large is refused", async () => {
  expect(await merged("a\n", "b\n", Buffer.of(0, 1, 2, 0, 0, 200))).toEqual({ refusal: "binary" });
  expect(await merged("a\n", "b\n", Buffer.from("\ufeffb\n", "utf16le"))).toEqual({ refusal: "encoding" });
  const [before, after] = ["déjà vu\n-\nété\n", "seen\n-\nété\n"];
  const latin = (text) => Buffer.from(text, "latin1");
  expect(await merged(latin(before), latin(after), after)).toEqual({ refusal: "encoding" });
  expect(await merged("a\n", "b\n", "\n".repeat(MOST_MERGED.lines + 1))).toEqual({ refusal: "size" });
});

test("edits of different lines merge byte for byte, in any encoding and with any line ends", async () => {
  const words = { utf8: "né 日本", latin1: "déjà été", shift_jis: "日本語の表", "utf-16le": "ਊ上", "utf-16be": "ਊ上" };
  const line = fc.record({
    end: fc.constantFrom("\n", "\r\n"),
    by: fc.constantFrom("nobody", "change", "later"),
    edit: fc.constantFrom("replace", "remove", "extend"),
  });
  const cases = [fc.array(line, { maxLength: 12 }), fc.constantFrom(...Object.keys(words)), fc.boolean()] as const;
  const property = fc.asyncProperty(...cases, async (lines, encoding, hasLastEnd) => {
    function version(...authors) {
      const edited = lines.map(({ end, by, edit }, n) => {
        const [old, fresh] = [`${words[encoding]} ${n}${end}`, `${words[encoding]} ${n} by ${by}${end}`];
        return `${authors.includes(by) ? { replace: fresh, remove: "", extend: old + fresh }[edit] : old}stays ${n}\n`;
      });
      const text = `${words[encoding]}\r\n${edited.join("")}last${hasLastEnd ? "\n" : ""}`;
      return iconv.encode(text, encoding, { addBOM: encoding.startsWith("utf-16") });
    }
    const merge = await mergeOut({ before: version(), after: version("change"), now: version("change", "later") });
    expect(merge).toEqual({ bytes: version("later") });
  });
  await fc.assert(property, { numRuns: 400 });
});

test("among repeated lines, no merge drops a later line or invents one", async () => {
  const edits = (unit) => fc.array(fc.tuple(fc.nat(12), fc.nat(2), fc.array(unit, { maxLength: 2 })), { maxLength: 3 });
  const apply = (lines, list) => list.reduce((all, [at, gone, added]) => all.toSpliced(at, gone, ...added), lines);
  const common = fc.constantFrom("a\n", "b\n", "\n");
  const cases = [fc.array(common, { maxLength: 14 }), edits(common), edits(fc.constant("later\n"))] as const;
  const property = fc.asyncProperty(...cases, async (before, change, later) => {
    const after = apply(before, change);
    const now = apply(after, later).join("");
    const result = await merged(before.join(""), after.join(""), now);
    if (typeof result === "string") expect(result.split("later\n").length).toBe(now.split("later\n").length);
  });
  await fc.assert(property, { numRuns: 1000 });
});

test("the alignment is a shortest one", async () => {
  const lines = fc.int32Array({ min: 0, max: 3, maxLength: 30, size: "max" });
  const property = fc.asyncProperty(lines, lines, async (before, after) => {
    let longest = Array(after.length + 1).fill(0);
    for (const id of before) {
      const row = [0];
      for (const [n, other] of after.entries())
        row.push(id === other ? longest[n] + 1 : Math.max(row[n], longest[n + 1]));
      longest = row;
    }
    const hunks = await align(before, after);
    const rebuilt = hunks.reduceRight(
      (all, h) => all.toSpliced(h.oldStart, h.oldEnd - h.oldStart, ...after.subarray(h.newStart, h.newEnd)),
      [...before],
    );
    expect(rebuilt).toEqual([...after]);
    expect(hunks.reduce((left, hunk) => left - hunk.oldEnd + hunk.oldStart, before.length)).toBe(longest.at(-1));
  });
  await fc.assert(property, { numRuns: 2000 });
});
