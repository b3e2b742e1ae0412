import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { numbered } from "../../../test/support/scene.js";
import { decodeText } from "../encoding/detect.js";
import { splitLines } from "../lines/read.js";
import { type Replacement, replaceText } from "./by-text.js";

/** Strings stand for bytes here, one character for each. */
async function edit(before: string, oldText: string, newText: string, more: Partial<Replacement> = {}, encoding = "") {
  const { bytes } = await replaceText(Buffer.from(before, "latin1"), [{ oldText, newText, ...more }], { encoding });
  return bytes.toString("latin1");
}

const failure = (text: string, oldText: string, newText = "x") =>
  replaceText(Buffer.from(text), [{ oldText, newText }]).then(
    () => "applied",
    (error) => `${error.code}: ${error.message}`,
  );

describe("exact bytes", () => {
  const ALPHABETS = {
    "utf-8": "ab é表🙂",
    "utf-16le": "ab é\u0a0a\u0100🙂",
    "utf-16be": "ab é\u0a0a\u0100🙂",
    "utf-32be": "ab é🙂",
    "windows-1252": "ab é€",
    shift_jis: "ab \\表ソｱ",
    gb18030: "ab 0é表🙂",
    big5: "ab \\功表",
  };
  const cases = fc.constantFrom(...Object.entries(ALPHABETS)).chain(([encoding, alphabet]) => {
    const text = fc.string({ unit: fc.constantFrom(...alphabet, "\n", "\r\n"), maxLength: 12 });
    const junk = fc.uint8Array({ maxLength: 3 }).map((bytes) => Buffer.concat(Array(4).fill(bytes)));
    return fc.record({ encoding: fc.constant(encoding), head: text, old: text, added: text, tail: text, junk });
  });
  const withLf = (text: string) => text.replaceAll("\r\n", "\n");

  test("for any text, encoding and mix of line ends, an edit changes only its own bytes", async () => {
    await fc.assert(
      fc.asyncProperty(cases, async ({ encoding, head, old, added, tail, junk }) => {
        fc.pre(withLf(old) !== withLf(added));
        const encode = (text: string) => iconv.encode(text, encoding);
        const start = Buffer.concat([encode("start"), junk, encode(`  ${head}<<<`)]);
        const end = Buffer.concat([encode(`>>>${tail}\n`), junk]);
        const before = Buffer.concat([start, encode(old), end]);
        const replacement = { oldText: withLf(`<<<${old}>>>`), newText: `<<<${added}>>>` };
        const { bytes } = await replaceText(before, [replacement], { encoding });
        expect(bytes.subarray(0, start.length)).toEqual(start);
        expect(bytes.subarray(-end.length)).toEqual(end);
        expect(withLf(iconv.decode(bytes.subarray(start.length, -end.length), encoding))).toBe(withLf(added));
      }),
      { numRuns: 1000 },
    );
  });

  test("replace_all does to the bytes what replaceAll does to the text, and the regions hold every change", async () => {
    await fc.assert(
      fc.asyncProperty(cases, fc.nat(), fc.nat(), async ({ encoding, head, old, added, tail }, one, two) => {
        const before = head + old + tail + old;
        let expected = withLf(before);
        const replacements = [one, two].map((seed, index) => {
          const chars = [...expected];
          const oldText = chars.slice(seed % chars.length, (seed % chars.length) + 1 + (seed % 3)).join("");
          const newText = withLf(index === 0 ? added : tail);
          fc.pre(oldText !== "" && oldText !== newText);
          expected = expected.replaceAll(oldText, newText);
          return { oldText, newText, all: true };
        });
        const { bytes, regions } = await replaceText(iconv.encode(before, encoding), replacements, { encoding });
        expect(withLf((await decodeText(bytes, { encoding })) as string)).toBe(expected);
        const [lines, after] = [splitLines(before), splitLines(expected)];
        for (const { line, added, removed } of regions) {
          lines.splice(line - 1, removed, ...after.slice(line - 1, line - 1 + added));
        }
        expect(lines).toEqual(after);
      }),
      { numRuns: 1000 },
    );
  });

  test.each(Object.entries(ALPHABETS))("matches all over a large file in %s", async (encoding, alphabet) => {
    const text = Array.from({ length: 30_000 }, (_, n) => `${alphabet}${n}${n % 3 ? "\r\n" : "\n"}`).join("");
    for (const oldText of ["77", `${alphabet}29999`]) {
      const { bytes } = await replaceText(iconv.encode(text, encoding), [{ oldText, newText: "x", all: true }], {
        encoding,
      });
      expect(bytes.equals(iconv.encode(text.replaceAll(oldText, "x"), encoding))).toBe(true);
    }
  });

  test.each([
    ["new lines take the local ending", "a\nb\r\nc\n", "b", "b\nx", "a\nb\r\nx\r\nc\n"],
    ["lines inside the match keep theirs", "a\r\nb\nc\r\nd\n", "a\nb\nc\nd", "A\nb\nc\nD", "A\r\nb\nc\r\nD\n"],
    ["also when they shift", "a\r\nb\nc\r\nd\n", "a\nb\nc\n", "b\nc\n", "b\nc\r\nd\n"],
    ["CRLF matches LF", "a\nb\n", "a\r\nb", "x\r\ny", "x\ny\n"],
    ["a leading line end takes its CR along", "a\r\nb\r\n", "\nb", "", "a\r\n"],
    ["a last line takes the ending before it", "a\r\nb", "b", "b\nc", "a\r\nb\r\nc"],
    ["CR alone", "a\rb\r", "a\nb", "a\nx\nb", "a\rx\rb\r"],
    ["a BOM in the texts is the file's", "\xef\xbb\xbfa", "\ufeffa", "\ufeffb", "\xef\xbb\xbfb"],
  ])("%s", async (_, before, oldText, newText, after) => {
    expect(await edit(before, oldText, newText)).toBe(after);
  });

  test("stray bytes and second codes inside the match stay", async () => {
    expect(await edit("a\xffb\xfec", "a\ufffdb\ufffdc", "A\ufffdb\ufffdC", {}, "utf-8")).toBe("A\xffb\xfeC");
    expect(await edit("a\x81b", "a\ufffdb", "x\ufffdy", {}, "windows-1252")).toBe("x\x81y");
    expect(await edit("a\x87\x90b", "a≒b", "x≒y", {}, "shift_jis")).toBe("x\x87\x90y");
  });

  test("only whole characters match", async () => {
    expect(await edit("\x95\x5c\\", "\\", "/", {}, "shift_jis")).toBe("\x95\x5c/");
    await expect(edit("\x00\x61\x00\x01", "a", "b", {}, "utf-16le")).rejects.toThrow("not found");
    expect(await failure("🙂\ufffd", "\ud83d")).toMatch(/^no_match/);
    expect(await failure("a\r\n", "a\r")).toMatch(/^no_match/);
  });

  test("what cannot be stored is refused by name", async () => {
    await expect(edit("caf\xe9", "c", "世")).rejects.toThrow('windows-1252, has no "世" (U+4E16)');
    await expect(edit("a", "a", "¥", {}, "shift_jis")).rejects.toThrow("U+00A5");
    expect(await failure("a", "a", "\ud83d")).toMatch(/^unsupported.*U\+D83D/);
    expect(await failure("a\0\x01\x02", "a")).toMatch(/^unsupported.*binary/);
  });
});

describe("errors", () => {
  test("several matches are counted with overlaps, and replace_all goes left to right", async () => {
    expect(await failure("aaa\nb\naa", "aa")).toMatch(
      /^no_match: old_string appears 3 times.*\nIt is on lines 1, 3\.$/,
    );
    expect(await edit("aaa", "aa", "b", { all: true })).toBe("ba");
  });

  test("millions of matches are refused", async () => {
    expect(await failure(",".repeat(6_000_000), ",")).toMatch(/^too_large.*more than 5000000 times/);
  }, 30_000);

  test("an edit that asks for nothing is invalid", async () => {
    expect(await failure("a", "a", "a")).toBe("invalid: old_string and new_string must be different.");
    expect(await failure("a\r\n", "a\r\n", "a\n")).toMatch(/^invalid.*line ends/);
    expect(await failure("a", "")).toMatch(/^invalid.*empty/);
  });

  test("of several edits, the failed one is named", async () => {
    const edits = ["a", "q"].map((oldText) => ({ oldText, newText: "x" }));
    await expect(replaceText(Buffer.from("a"), edits)).rejects.toThrow(/^old_string not found.*edit 2 of 2/s);
  });

  test.each([
    ["\tif (ready) {\n\t\tgo();", "    if (ready) {\n        go();", /indentation \(tabs/],
    ["say(“hello”)", 'say("hello")', /in quotes[^;]*\n/],
    ["first  \nsecond", "first\nsecond", /in trailing spaces\./],
    ["Total = 1", "total = 1", /in letter case\./],
    ["cafe\u0301 noir", "café noir", /Unicode form/],
    ["12\u00a0kg net", "12 kg net", /no-break.*<U\+00A0>/s],
    ["return total;", "    41→return total;", /line-number prefix/],
    ["open();\n\nclose();", "open();\nclose();", /blank lines/],
    ["const limit = 100;", "const limit = 200;", /has "const limit = 100;" where you sent "const limit = 200;"/],
  ])("a near miss of %j is shown and named", async (actual, sent, named) => {
    const message = await failure(`${numbered(40)}${actual}\n`, sent);
    expect(message).toMatch(named);
    expect(message).toContain(`    41→${actual.split("\n")[0]}`);
  });

  test("a near miss is found deep in a large file, and in a long line", async () => {
    expect(await failure(numbered(100_000), "line  91234\nline 91235")).toContain(" 91234→line 91234\n 91235→");
    const message = await failure(`first\n${"é,".repeat(500_000)}limit=100;${"é,".repeat(500_000)}`, "Limit=100;");
    expect(message).toMatch(/letter case.*Line 2 has ".*limit=100;.* {5}2→\.\.\./s);
  });

  test("a far miss shows no lines, and a truncation marker is named", async () => {
    expect(await failure(numbered(5), "something else")).not.toContain("→");
    expect(await failure("a".repeat(3000), "aaa... (line truncated)")).toContain("truncation marker");
  });
});

describe("loose indentation", () => {
  const loose = { looseIndent: true };

  test.each([
    [
      "\tif (a) {\r\n\t\tb();\r\n\t}\r\n",
      "if (a) {\n  b();\n}",
      "if (a) {\n  if (c) {\n    b();\n  }\n}",
      "\tif (a) {\r\n\t\tif (c) {\r\n\t\t\tb();\r\n\t\t}\r\n\t}\r\n",
    ],
    ["    a \n    b\nc\n", "a\nb\n", "a\nx\n", "    a \n    x\nc\n"],
    ["    a\n    b\n", "  a\n  b", "  a\n    x\ny", "    a\n      x\n  y\n"],
    ["  a\n  b", "a\nb\n", "c\n", "  c"],
    ["  a\n", "\ta", "b\n  c", "  b\n    c\n"],
  ])("%j", async (before, oldText, newText, after) => {
    expect(await edit(before, oldText, newText, loose)).toBe(after);
  });

  test("no match and several matches are refused", async () => {
    await expect(edit("a\n", "b", "c", loose)).rejects.toThrow(/^Could not find exact match for edit:\nb$/);
    await expect(edit(" a\n a\n", "\ta", "c", loose)).rejects.toThrow("appears 2 times");
  });
});

describe("the snippet", () => {
  const edits = [30, 10, 12].map((n) => ({ oldText: `line ${n}\n`, newText: `line ${n}\nnew\n` }));

  test("shows five lines around each change", async () => {
    const { regions, snippet, count } = await replaceText(Buffer.from(numbered(35)), edits);
    expect([count, regions]).toEqual([3, [11, 14, 33].map((line) => ({ line, added: 1, removed: 0 }))]);
    expect(snippet(10_000)).toMatch(/^ {5}6→line 6\n.* 19→line 17\n\.\.\.\n {4}28→line 26\n.* 38→line 35$/s);
  });

  test("says where it was cut", async () => {
    const snippet = (await replaceText(Buffer.from(numbered(35)), edits)).snippet(200);
    expect(snippet.length).toBeLessThanOrEqual(200);
    expect(snippet).toMatch(/12→line 11\n.*offset 13/);
  });
});
