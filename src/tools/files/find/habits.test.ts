// Grep and Glob, called as models call grep, ripgrep and their clients' own tools.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { expect, test } from "vitest";
import { makeDocx, makePdf } from "../../../../test/support/documents.js";
import { ask, collect, numbered, scene } from "../../../../test/support/scene.js";

const PROJECT = {
  "a.py": "def größe(x):\n    return Foo\n",
  "pkg/src/b.ts": "const Foo = 1;\r\nfoo(\r\n  2,\r\n);\r\nfood(a+b);\r\n",
  "pkg/dist/b.js": "Foo\n",
  "Photo.JPG": "",
};

async function open(files: Record<string, string | Uint8Array> = PROJECT, options = {}) {
  const t = scene();
  for (const [name, content] of Object.entries(files)) t.put(name, content);
  const workspace = await t.open(options);
  const agent = workspace.agent();
  const inRoot = (args) => JSON.parse(JSON.stringify(args).replaceAll("ROOT", t.root.replaceAll("\\", "/")));
  const reply = async (tool, { path = undefined, ...args }) =>
    (await ask(agent, tool, { path: path && t.path(path), ...inRoot(args) })).text.replaceAll(`${t.root}/`, "");
  return { t, workspace, reply, grep: (args) => reply("Grep", args) };
}

test.each([
  [{ pattern: "FOO", "-i": true, "-n": true, output_mode: "count", type: "ts" }, "pkg/src/b.ts:3"],
  [{ pattern: "foo", case_sensitive: false, names_only: true, include_pattern: "*.py" }, "a.py"],
  [{ pattern: "Foo", output_mode: "files_with_matches", glob: "*.py,*.js" }, "a.py\npkg/dist/b.js"],
  [{ pattern: "Foo", "-l": true, include: ["*.{ts, js}", "!dist"] }, "pkg/src/b.ts"],
  [
    { pattern: "Foo", "-l": true, type: ["py", "rust"], after: -1 },
    'a.py\n\nIgnored arguments: "after" (not with that value).',
  ],
  [{ pattern: "Foo", "-l": true, glob: "!pkg/" }, "a.py"],
  ...["*.{py}", "**.py", '["*.py", "*.rs"]', "*.rs;*.py", "*.rs, a.*", "*.rs,a.p?", "{ROOT/a,ROOT/b}.py"].map(
    (glob) => [{ pattern: "Foo", "-l": true, glob }, "a.py"],
  ),
  ...['["dist", "src"]', "dist,src", "dist|src", "*/pkg/*"].map((exclude) => [
    { pattern: "Foo", "-l": true, exclude },
    "a.py",
  ]),
  ...[[], "[]", " "].map((glob) => [{ pattern: "def", "-l": true, glob }, "a.py"]),
  [{ pattern: "Foo", "-l": 1, type: '["py"]', "-r": true, limit: "null" }, "a.py"],
  [{ pattern: "a+b", regex: false, output_mode: "Count", paths: ["ROOT/pkg"] }, "pkg/src/b.ts:1"],
  [
    { pattern: "def", count: true, output_mode: "content" },
    'a.py:1\n\nIgnored arguments: "output_mode" (it contradicts count).',
  ],
  [{ pattern: "Foo", "-l": true, exclude_pattern: "*.js", glob: "pkg/" }, "pkg/src/b.ts"],
  [{ pattern: "Foo", "-l": true, path: "pkg", glob: "pkg/src/*.ts" }, "pkg/src/b.ts"],
  [{ pattern: "Foo", exclude_pattern: "const|^F" }, "a.py:2:    return Foo"],
  [{ pattern: "2,", "-B": 1 }, "pkg/src/b.ts-2-foo(\npkg/src/b.ts:3:  2,"],
  [{ pattern: "2,", "-C": 5, before: 0, after: 1 }, "pkg/src/b.ts:3:  2,\npkg/src/b.ts-4-);"],
  [{ pattern: "foo", max_matches_per_file: 1 }, "pkg/src/b.ts:2:foo("],
  [{ pattern: "foo", "-w": true }, "pkg/src/b.ts:2:foo("],
  [{ pattern: "a+b", fixed_strings: true }, "pkg/src/b.ts:5:food(a+b);"],
  [{ pattern: "Foo", "-v": true, type: "python" }, "a.py:1:def größe(x):"],
  [{ pattern: "\\w+\\(", "-o": true, path: "a.py" }, "a.py:1:größe("],
  [{ pattern: "^foo\\(\\n.*?,$", multiline: true }, "pkg/src/b.ts:2:foo(\npkg/src/b.ts:3:  2,"],
  [{ pattern: "1;\r\n", multiline: true }, "pkg/src/b.ts:1:const Foo = 1;"],
  [{ pattern: "Foo", head_limit: 1 }, "a.py:2:    return Foo\n\nShowing 1-1 of 3 matching lines. Go on with offset=1."],
  [{ pattern: "def", path: "a.py", glob: "*.ts", "-l": true }, "a.py\n\nIgnored glob, since path is one file."],
  [
    { pattern: "def", "-l": true, output_mode: "lines" },
    'a.py\n\nIgnored arguments: "output_mode" (not with that value).',
  ],
])("Grep takes %j", async (args, expected) => {
  expect(await (await open()).grep(args)).toBe(expected);
});

test.each([
  [{ pattern: "absent" }, /^No matches found\.$/],
  [{ pattern: "food\\|drink" }, /are matches for the pattern food\|drink \(here \\\| is a plain bar/],
  [{ pattern: "\\<fo\\+(" }, /Error.*not a JavaScript/],
  [{ pattern: "\\<fo\\{2\\}\\>" }, /the pattern \\bfo\{2\}\\b /],
  [{ pattern: "food(a+b)" }, /the pattern food\\\(a\\\+b\\\) /],
  [{ pattern: "Foo\\\\s=" }, /backslashes were doubled/],
  [{ pattern: "/food/i" }, /the pattern food .*no quotes or slashes/],
  [{ pattern: "fo+d", literal: true }, /without literal/],
  [{ pattern: "const*=" }, /the pattern const\.\*= /],
  [{ pattern: "^[:space:]+return" }, /the pattern \^\[\[:space:\]\]\+return /],
  [{ pattern: "drink\nfood" }, /the pattern drink\|food /],
  [{ pattern: "*.ts" }, /Error.*no glob/],
  [{ pattern: "FOOD" }, /set caseInsensitive/],
  [{ pattern: "foo\\(\\s+2" }, /with multiline/],
  [{ pattern: "\\r$" }, /without its line end/],
  [{ pattern: "Foo", glob: "src/*.ts" }, /glob \*\*\/src\/\*\.ts would find pkg\/src\/b\.ts/],
  [{ pattern: "Foo", path: "pkg/*.ts" }, /takes no wildcards/],
  [{ pattern: "Foo", glob: ".py" }, /glob \*\*\/\*\.py would find a\.py/],
  [{ pattern: "Foo", type: "py", glob: "*.ts" }, /The glob and the type left 0 files to search\.$/],
  [{ pattern: "Foo", type: "rust" }, /The type left 0 files to search\.$/],
])("an empty Grep for %j names its cause", async (args, cause) => {
  expect(await (await open()).grep(args)).toMatch(cause);
});

test.each([
  [{ pattern: "*.rs" }, /^No files found\.$/],
  [{ pattern: "*.ts" }, /glob \*\*\/\*\.ts would find/],
  [{ pattern: "**.ts" }, /^pkg\/src\/b\.ts$/],
  [{ pattern: "*.ts ", exclude: "dist" }, /glob \*\*\/\*\.ts would find/],
  [{ pattern: "*.js", exclude: "dist" }, /^No files found\.$/],
  [{ pattern: "ROOT/*.py,ROOT/pkg/**/*.ts" }, /^a\.py\npkg\/src\/b\.ts$/],
  [{ pattern: "{ROOT/pkg/src,ROOT/pkg/dist}/*" }, /^pkg\/dist\/b\.js\npkg\/src\/b\.ts$/],
  [{ pattern: '["ROOT/**/b.*", "!ROOT/pkg/dist"]' }, /^pkg\/src\/b\.ts$/],
  [{ pattern: "ROOT/*.py", path: "pkg" }, /^a\.py\n\nIgnored path, since the pattern is absolute\.$/],
  [{ pattern: "pkg\\src\\*.ts" }, /glob pkg\/src\/\*\.ts would find/],
  [{ pattern: ".*\\.(ts|tsx)$" }, /glob \*\*\/\*\.\{ts,tsx\} would find/],
  [{ pattern: "pkg/**/*.ts", path: "pkg" }, /glob \*\*\/\*\.ts would find/],
  [{ pattern: "absent/*" }, /^No files found\.$/],
  [{ pattern: "dist" }, /glob \*\*\/dist\/\*\* would find/],
  [{ pattern: "*.jpg" }, /Letter case counts.*Photo\.JPG/],
  [{ pattern: "*.jpg", case_sensitive: false }, /^Photo\.JPG$/],
  [{ pattern: "**/*.py, **/*.js" }, /^a\.py\npkg\/dist\/b\.js$/],
  [{ pattern: "**/b.*", ignore: ["dist"] }, /^pkg\/src\/b\.ts$/],
])("Glob for %j finds it, or says how", async (args, reply) => {
  expect(await (await open()).reply("Glob", args)).toMatch(reply);
});

test("the pipeline's searches explain themselves too", async () => {
  const { reply } = await open(PROJECT, { tools: ["pipeline"] });
  expect(await reply("grepFile", { path: "a.py", pattern: "def\\|class" })).toMatch(/^\[\]\n.*pattern def\|class/);
  expect(await reply("findFiles", { glob: "py" })).toMatch(/^\[\]\n.*\*\.py would find/);
});

test("what is ignored is named only if there is some, and never what is denied", async () => {
  const files = { ".gitignore": "build/\n.env\n*.log\n", "build/a.ts": "x\n", ".env": "x\n", "b.log": "x\n" };
  const { reply, grep } = await open(files);
  expect(await grep({ pattern: "^x" })).toContain("2 entries that .gitignore names: b.log, build. Set includeIgnored");
  expect(await reply("Search", { query: "zebra" })).toContain("b.log, build. Grep looks there");
  expect(await reply("Glob", { pattern: "docs/*.md" })).toBe("No files found.");
});

test("the rules of one repository do not reach into another", async () => {
  const { t, grep } = await open({ ".gitignore": "*.log\n", "a.log": "x\n", "inner/sub/b.log": "x\n" });
  execFileSync("git", ["init", "-q"], { cwd: t.path("inner"), env: t.env });
  for (const path of [".", "inner/sub"]) expect(await grep({ pattern: "^x", path })).toBe("inner/sub/b.log:1:x");
});

test("links are named if they hide something", async () => {
  const { t, reply, grep } = await open({ "app/a.ts": "x\n", "lib/b.ts": "x\n" });
  for (const [name, target] of Object.entries({ near: "a.ts", shared: "../lib", out: t.outside, gone: "none" })) {
    fs.symlinkSync(target, t.path(`app/${name}`));
  }
  expect(await grep({ pattern: "x", path: "app", glob: "*.ts" })).toContain(
    "Passed over 2 links: app/out, app/shared.",
  );
  expect(await grep({ pattern: "x" })).toContain("Passed over 1 link: app/out.");
  expect(await reply("Glob", { pattern: "app/shared/*.ts" })).toContain("Passed over 1 link: app/shared.");
  expect(await reply("Glob", { pattern: "app/*.ts" })).toBe("app/a.ts");
});

test.each([
  ["Grep", { pattern: "x" }, "2 unreadable places: b.txt, locked."],
  ["Search", { query: "x" }, "1 unreadable place: locked."],
  ["Glob", { pattern: "**" }, "1 unreadable place: locked."],
  ["findFiles", {}, "1 unreadable place: locked."],
])("%s says where the system kept it out", async (tool, args, places) => {
  const t = scene();
  for (const name of ["a.txt", "b.txt", "locked/c.txt"]) t.put(name, "x\n");
  for (const name of ["b.txt", "locked"]) fs.chmodSync(t.path(name), 0);
  t.later(() => fs.chmodSync(t.path("locked"), 0o755));
  const { stdout } = await t.cli(["call", tool, JSON.stringify(args), "--tools", "files,pipeline"], { isBound: true });
  expect(stdout.replaceAll(`${t.root}/`, "")).toContain(`Passed over ${places}`);
});

test("documents are named, and searched when asked", async () => {
  const cell = { cell_type: "code", metadata: {}, outputs: [], source: ['print("invoice")'] };
  const { grep } = await open({
    "a.pdf": makePdf(["cover", "the invoice"]),
    "b.docx": makeDocx(["Dear all", "An invoice"]),
    "broken.pdf": "%PDF-1.4\n\0",
    "c.ipynb": JSON.stringify({ cells: [cell], nbformat: 4 }),
    "d.txt": "invoice\n",
  });
  expect(await grep({ pattern: "^invoice" })).toBe(
    "d.txt:1:invoice\n\nPassed over 3 documents: a.pdf, b.docx, broken.pdf. Set includeDocuments to search documents too.",
  );
  expect(await grep({ pattern: '\\("invoice' })).toContain("Searched only the source text of 1 document: c.ipynb.");
  const [rows, notice] = (await grep({ pattern: "invoice", includeDocuments: true })).split("\n\n");
  expect(rows.split("\n")).toEqual([
    "a.pdf (page 2):1:the invoice",
    "b.docx:3:An invoice",
    'c.ipynb (cell 1):1:print("invoice")',
    "d.txt:1:invoice",
  ]);
  expect(notice).toMatch(/^Passed over 1 file: broken\.pdf\. .*damaged/);
  expect(await grep({ pattern: "Dear", path: "b.docx" })).toBe("b.docx:1:Dear all");
});

test.each(["needle", ".*ne+dle"])("%s is shown however far along a line it lies", async (pattern) => {
  const { grep } = await open({ a: `${"😀".repeat(3000)}needle=1${"y".repeat(5000)}needle=2${"z".repeat(5000)}\n` });
  const row = await grep({ pattern });
  expect(row).toMatch(/^a:1:\.\.\. 😀+needle=1y+ \.\.\. y+needle=2z+\.\.\. \(line truncated\)$/u);
});

test("files come in order however many there are", async () => {
  const names = numbered(5200, (n) => `d${n % 7}${["", "/d1", ".x", "/d1-"][n % 4]}/${n % 3 ? "e" : "d"}${n}`).split(
    "\n",
  );
  const files = Object.fromEntries(
    [...names.slice(0, -1), "z", "d3.y"].map((name, n) => [name, n % 50 && n < 5200 ? "" : "x"]),
  );
  const { grep } = await open(files);
  const matching = Object.keys(files).filter((name) => files[name]);
  expect((await grep({ pattern: "x", filesOnly: true })).split("\n")).toEqual(matching.sort());
});

test("the log finds a search by the files whose lines it showed", async () => {
  const { t, workspace, reply, grep } = await open({ a: "salary\n", b: "salary\n", c: "salary and more words\n" });
  await grep({ pattern: "salary", offset: 1, limit: 1 });
  await grep({ pattern: "salary", filesOnly: true });
  await reply("Search", { query: "words" });
  const toolsFor = async (name) => (await collect(workspace.activity({ path: t.path(name) }))).map(({ tool }) => tool);
  expect(await Promise.all(["a", "b", "c"].map(toolsFor))).toEqual([[], ["Grep"], ["Search"]]);
});
