import { parse } from "csv-parse/sync";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { ask, numbered, scene } from "../../../test/support/scene.js";

async function setUp(options = {}) {
  const t = scene();
  const agent = await t.agent({ tools: ["pipeline", "files"], ...options });
  const onFile = (content, tool, args = {}) => agent.call(tool, { path: t.put("f", content), ...args });
  return { t, agent, onFile };
}

describe("cutFileFields", () => {
  test.each([
    ["Excel's first line", "sep=|\r\na|b,c\r\n", ["b,c"]],
    ["decimal commas", "Tea;1,50\nMilk;2,30\n", ["1,50", "2,30"]],
    ["semicolons in quotes", '1,"x;y"\n2,"p;q"\n', ['"x;y"', '"p;q"']],
    ["a tab in quotes", 'a,"b\tc"\nd,e\n', ['"b\tc"', "e"]],
    ["a space before a quote", 'a, "b, c", d\n', [' "b, c"']],
    ["a line end in quotes", 'a,"b\r\nc"\r\nd,e', ['"b\r\nc"', "e"]],
    ["a quote that is never closed", '"a\tb\nc\td\n', ["b", "d"]],
    ["stray quotes on two lines", '"a\tb\nc "x\td\n', ["b", "d"]],
    ["a title and a blank line", "Report\n\na;b\n1;2\n", ["", "", "b", "2"]],
    ["CR alone", "a,b\rc,d\r", ["b", "d"]],
    ["UTF-16 with tabs", Buffer.from("\ufeffa\té\r\n1\t2\r\n", "utf16le"), ["é", "2"]],
    ["nothing", "", []],
  ])("reads %s", async (_, content, cut) => {
    expect(await (await setUp()).onFile(content, "cutFileFields", { fields: [2] })).toEqual(cut);
  });

  test("gives records that a CSV parser reads as the same fields", async () => {
    const { onFile } = await setUp();
    const field = fc.string({ unit: fc.constantFrom("a", ",", ";", '"', "\n", "\r\n", " ", "\t"), maxLength: 5 });
    const quote = (text) => (/^a*$/.test(text) ? text : `"${text.replaceAll('"', '""')}"`);
    const property = fc.asyncProperty(
      fc.array(fc.tuple(field, field, field), { minLength: 1 }),
      fc.constantFrom(",", ";", "\t"),
      async (rows, delimiter) => {
        const content = rows.map((row) => `${row.map(quote).join(delimiter)}\n`).join("");
        const cut = await onFile(content, "cutFileFields", { fields: [3, 1] });
        expect(parse(cut.join("\n"), { delimiter, record_delimiter: "\n" })).toEqual(rows.map(([a, , c]) => [c, a]));
      },
    );
    await fc.assert(property);
  });

  test("joins a record that lies in several blocks", async () => {
    const long = `"${"x,\n".repeat(100_000)}"`;
    const cut = await (await setUp()).onFile(`a,${long},b\nc,d,e\n`, "cutFileFields", {
      fields: [2, 3],
      delimiter: ",",
    });
    expect(cut).toEqual([`${long},b`, "d,e"]);
  });

  test("gives every record behind a quote that is never closed", async () => {
    const cut = await (await setUp()).onFile(`"a,b\n${"c,d\n".repeat(300_000)}e,f`, "cutFileFields", { fields: [2] });
    expect(cut.join("")).toBe(`b${"d".repeat(300_000)}f`);
  });

  test("splits at a regular expression, but not in quotes", async () => {
    const { onFile } = await setUp();
    const cut = (content, delimiter) => onFile(content, "cutFileFields", { fields: [2, 3], delimiter, regex: true });
    expect(await cut('a  "b c" d\n', "(\\s)+")).toEqual(['"b c"\td']);
    expect(await cut("oneTwoThree\n", "(?=[A-Z])")).toEqual(["Two\tThree"]);
    await expect(cut("a\n", "(")).rejects.toThrow("The delimiter /(/ is not");
  });

  test("names the field that no record has, and the likely delimiter", async () => {
    const cut = (await setUp()).onFile("a:b\nc:d\n", "cutFileFields", { fields: [1, 2] });
    await expect(cut).rejects.toThrow(/has field 2.*likely ":"/);
  });
});

test("a file of many blocks is sorted and counted as one", async () => {
  const { t, agent } = await setUp();
  const lines = Array.from({ length: 60_000 }, (_, n) => `${(n * 7919) % 20_000} `.padEnd(40, "x"));
  const path = t.put("f", lines.join("\n"));
  expect((await agent.call("sortFile", { path })).join()).toBe(lines.sort().join());
  expect((await ask(agent, "sortFile", { path })).text).toContain("of 60000 lines");
  expect((await ask(agent, "sortFile", { path, unique: true })).text).toContain("of 20000 lines");
});

test("with numeric, what is no number goes last, also in reverse", async () => {
  const sorted = (await setUp()).onFile("x\n9 b\n2\n10 a\n1e1\n", "sortFile", { numeric: true, reverse: true });
  expect(await sorted).toEqual(["1e1", "2", "10 a", "9 b", "x"]);
});

test.each([
  ["sliceFile", { start: 3, end: -2 }],
  ["sliceFile", { start: -300 }],
  ["sortFile", {}],
  ["grepFile", { pattern: "[1-8]$", numbered: true }],
  ["cutFileFields", { fields: [2, 1], delimiter: " " }],
])("the pages of %s add up to its whole value", async (tool, args) => {
  const { t, agent } = await setUp({ limits: { replyChars: 2000 } });
  const path = t.put("f", numbered(500));
  const whole = await agent.call(tool, { path, ...args });
  const items = [];
  for (let offset = 0; offset !== undefined; ) {
    const { content } = await ask(agent, tool, { path, ...args, offset });
    items.push(...JSON.parse(content[0].text));
    offset = content[1]?.text.match(new RegExp(`of ${whole.length} .*offset=(\\d+)`))[1];
  }
  expect(items).toEqual(whole);
});

test("a cut readTextFile says how to go on, and counts as a Read of its lines", async () => {
  const { t, agent } = await setUp({ limits: { replyChars: 1000 } });
  const path = t.put("f", numbered(500));
  const { text } = await ask(agent, "readTextFile", { path });
  expect(text).toMatch(/line 76\n+Showing lines 1-76 of 500 lines .*sliceFile, start=76\.$/);
  expect(await agent.call("Write", { filePath: path, content: "" })).toContain("lines 77-500 were replaced unseen");
});

test("only a part of a file above maxFileSize can be had", async () => {
  const { onFile } = await setUp({ limits: { maxFileSize: "1KB" } });
  expect(await onFile(numbered(500), "sliceFile", { start: -1 })).toEqual(["line 500"]);
  for (const tool of ["readTextFile", "sortFile", "sliceFile"]) {
    await expect(onFile(numbered(500), tool)).rejects.toMatchObject({ code: "too_large" });
  }
});

test("the encoding that the conversation chose holds", async () => {
  const { t, agent } = await setUp();
  const path = t.put("f", iconv.encode("café\n", "latin1"));
  await agent.call("Read", { filePath: path, encoding: "koi8-r" });
  expect(await agent.call("readTextFile", { path })).toBe("cafИ\n");
  expect(await agent.call("sliceFile", { path, start: -1 })).toEqual(["cafИ"]);
  expect(await agent.call("Grep", { pattern: "И" })).toBe(`${path}:1:cafИ`);
});

test("runaway patterns are stopped, and other calls are answered meanwhile", async () => {
  const { t, agent } = await setUp();
  const path = t.put("a".repeat(100), `${"a".repeat(60)}!\n`);
  const ended = [];
  const runaways = [
    agent.call("grepFile", { path, pattern: "^(a+)+$" }),
    agent.call("Grep", { path, pattern: "^(a+)+$" }),
    agent.call("Glob", { pattern: `${"*a".repeat(20)}@(b|c)` }),
  ].map((call) => call.catch((error) => ended.push(error.code)));
  expect(await agent.call("findFiles", { glob: `${"*a".repeat(20)}*b` })).toEqual([]);
  expect(await agent.call("lineCount", { path })).toBe(1);
  expect(ended).toEqual([]);
  await Promise.all(runaways);
  expect(ended).toEqual(["timeout", "timeout", "timeout"]);
});
