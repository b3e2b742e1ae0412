import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import iconv from "iconv-lite";
import { afterEach, expect, test, vi } from "vitest";
import { ask, numbered, scene } from "../../../../test/support/scene.js";
import * as ripgrep from "../../../store/disk/ripgrep.js";

afterEach(() => void vi.restoreAllMocks());

const PROSE = "déjà vu, café crème\nthe task_1 is 42%\n\nZoë's naïve résumé\n";
const SAVED = {
  "utf-8": PROSE,
  "utf-8 with a BOM": `\ufeff${PROSE}`,
  crlf: PROSE.replaceAll("\n", "\r\n"),
  cr: PROSE.replaceAll("\n", "\r"),
  "utf-16le with a BOM": iconv.encode(`\ufeff${PROSE}`, "utf-16le"),
  "utf-16le": iconv.encode(PROSE, "utf-16le"),
  "utf-16be": iconv.encode(PROSE, "utf-16be"),
  "utf-32": iconv.encode(`\ufeff${PROSE}`, "utf-32be"),
  "windows-1252": iconv.encode(PROSE, "windows-1252"),
};

test.each(["^déjà", "crème$", "task_\\d", "^$", "NAÏVE", "\\p{Lu}o.'", "(?<=is )42", "(é).*\\1$"])(
  "%s is found however the file was saved",
  async (pattern) => {
    const t = scene();
    const paths = Object.entries(SAVED).map(([name, content]) => t.put(name, content));
    const lines = PROSE.split("\n");
    const index = lines.findIndex((line) => new RegExp(pattern, "iu").test(line));
    const found = await (await t.agent()).call("Grep", { pattern, caseInsensitive: true });
    expect(found.split("\n")).toEqual(paths.sort().map((path) => `${path}:${index + 1}:${lines[index]}`));
  },
);

test("the results are the same with ripgrep and without", async () => {
  const t = scene();
  for (const [name, content] of Object.entries(SAVED)) t.put(`saved/${name}`, content);
  t.put("-", "plain ascii\n");
  t.put("emoji", "a😀b \u212a\u017f\n");
  t.put("japanese", iconv.encode("これは日本語のテキストです。表task\n", "shift_jis"));
  t.put("binary", Buffer.from([0, 1, 2, 3, 0, 255, ...Buffer.from("task")]));
  const agent = await t.agent();
  const atom = fc.constantFrom(
    "task",
    "a",
    "s",
    "k",
    "é",
    "本",
    "😀",
    "42",
    " ",
    ".",
    "\\w",
    "\\W",
    "\\s",
    "\\d",
    "[^a-z]",
    "[a-f%]",
    "(vu|is)",
    "\\-",
  );
  const piece = fc.oneof(
    {
      weight: 4,
      arbitrary: fc.tuple(atom, fc.constantFrom("", "", "+", "?", "{2}", "{0,20}")).map((parts) => parts.join("")),
    },
    fc.constantFrom("^", "$", "\\b", "|", "(?!a)", "(?<=t)"),
  );
  const spy = vi.spyOn(ripgrep, "filesWithMatches");
  const property = fc.asyncProperty(
    fc.array(piece, { minLength: 1, maxLength: 3 }),
    fc.boolean(),
    async (pieces, caseInsensitive) => {
      const args = { pattern: pieces.join(""), caseInsensitive };
      const sifted = await agent.call("Grep", args);
      expect(spy.mock.settledResults.at(-1).value).toBeInstanceOf(Set);
      spy.mockResolvedValueOnce(undefined);
      expect(sifted).toBe(await agent.call("Grep", args));
    },
  );
  await fc.assert(property, { numRuns: 60 });
});

test("a link that is swapped in during the search gives nothing away", async () => {
  const t = scene();
  for (const name of ["a.txt", "sub/b.txt"]) t.put(name, "nothing\n");
  t.put(".env", "needle\n");
  t.put(join(t.outside, "b.txt"), "needle\n");
  const real = ripgrep.filesWithMatches;
  vi.spyOn(ripgrep, "filesWithMatches").mockImplementation(async (...args) => {
    for (const [name, target] of [
      ["a.txt", ".env"],
      ["sub", t.outside],
    ]) {
      fs.rmSync(t.path(name), { recursive: true });
      fs.symlinkSync(target, t.path(name));
    }
    const found = await real(...args);
    expect([...found]).toEqual(expect.arrayContaining([t.path("a.txt"), t.path("sub/b.txt")]));
    return found;
  });
  expect(await (await t.agent()).call("Grep", { pattern: "needle", filesOnly: true })).toMatch(/^No matches/);
});

test("what an agent may not read is not counted", async () => {
  const t = scene();
  for (const name of ["src/a", "src/b", "src/id_rsa", "hr/c"]) t.put(name, "x\n");
  const agent = await t.agent({ agents: { reader: { read: ["src"] } } }, "reader");
  expect(await agent.call("Grep", { pattern: "x", limit: 1 })).toBe(
    `${t.path("src/a")}:1:x\n\nShowing 1-1 of 2 matching lines. Go on with offset=1.`,
  );
});

test.skipIf(process.platform !== "linux").each([1, 3, 5000])("a context of %i is that of grep", async (context) => {
  const t = scene();
  const paths = [t.put("a", numbered(100_000)), t.put("b", numbered(12))];
  const pattern = "line (1|4|12|.*(1852|1853|999[59]))$";
  const expected = execFileSync("grep", ["-EHn", `-C${context}`, pattern, ...paths], {
    encoding: "utf8",
    maxBuffer: 2 ** 26,
  });
  expect((await (await t.agent()).call("Grep", { pattern, context })) === expected.trimEnd()).toBe(true);
});

test("pages hold whole matches, and add up", async () => {
  const t = scene();
  for (const name of ["b", "a/z", "a.txt"]) t.put(name, numbered(40));
  const agent = await t.agent({ limits: { replyChars: 1500 } });
  const rows = [];
  for (let offset = 0; offset !== undefined; ) {
    const [page, notice] = (await ask(agent, "Grep", { pattern: "line", offset })).text.split("\n\n");
    rows.push(page);
    offset = notice?.match(/of 120 matching lines.*offset=(\d+)/)[1];
  }
  expect(rows.join("\n")).toBe(await agent.call("Grep", { pattern: "line" }));
});

test("literal, glob and filesOnly", async () => {
  const t = scene();
  for (const name of ["a.ts", "d/b.tsx", "d/c.md"]) t.put(name, "f(x)\nf(x)\n");
  const agent = await t.agent();
  const files = async (glob) =>
    (await agent.call("Grep", { pattern: "f(x)", literal: true, filesOnly: true, glob })).split("\n");
  expect(await files("*.{ts,tsx}")).toEqual(["a.ts", "d/b.tsx"].map(t.path));
  expect(await files("d/*.md")).toEqual([t.path("d/c.md")]);
  expect(await files("!*.ts*")).toEqual([t.path("d/c.md")]);
  await expect(agent.call("Grep", { pattern: "f(x" })).rejects.toThrow("/f(x/ is not a JavaScript regular expression");
});
