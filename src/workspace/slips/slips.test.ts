import { expect, test } from "vitest";
import { makeNotebook } from "../../../test/support/documents.js";
import { ask, numbered, scene } from "../../../test/support/scene.js";

const CODE = numbered(30, (n) => `export const f${n} = ${n};`);
const FIRST = "export const f1 = 1;\n";

/** A conversation that has read the files. `warned` makes a call that must succeed, and gives its warnings. */
async function open(files = {}) {
  const t = scene();
  const agent = await t.agent({ tools: ["files", "pipeline", "mcp-filesystem"], validate: "off" });
  for (const [name, content] of Object.entries(files)) await ask(agent, "Read", { path: t.put(name, content) });
  const reply = async (tool, args) => {
    const placed = Object.entries(args).map(([key, value]) => [
      key,
      /^(path|from|to)$/.test(key) ? `${t.root}/${value}` : value,
    ]);
    return (await ask(agent, tool, Object.fromEntries(placed))).text.replaceAll(`${t.root}/`, "");
  };
  const warned = async (tool, args) => {
    const text = await reply(tool, args);
    expect(text).not.toMatch(/^Error/);
    return text.match(/^Warning: .*Undo.*/gm)?.join("\n") ?? "";
  };
  return { t, agent, reply, warned };
}

test.each([
  "// ... rest of the file unchanged ...",
  "# ... existing code ...",
  "/* Rest of the code remains the same */",
  "{/* ...other components... */}",
  "<!-- rest of file -->",
  "// (remaining functions unchanged)",
  "[... existing content here ...]",
  "// ...",
  "...",
  "// other exports...",
  "// ... le reste du fichier",
  "// 其余代码保持不变",
  "// --- rest of file unchanged ---",
  "{# ... existing content ... #}",
  " * ... existing code ...",
  "// (unchanged)",
  "// Code omitted for brevity",
  "// No changes below",
  "function f2() { /* ... existing code ... */ }",
  "function f2() { ... }",
  "pass  # same as before",
])("%s in place of code is a slip", async (line) => {
  const { warned } = await open({ "a.js": CODE });
  expect(await warned("Write", { path: "a.js", content: `${FIRST}${line}\n` })).toMatch(
    /placeholder.*29 of the old lines/,
  );
});

test.each([
  ["a.js", "const all = [...rest];\n// ...and so on\n"],
  ["a.js", "// The rest of the file is generated from the schema.\n// Leave other keys unchanged when you merge.\n"],
  ["a.py", "def f():\n    ...\n"],
  ["a.md", "Never write:\n\n// ... existing code ...\n"],
  ["a.md", "1→2 is a step.\n\n```\n     1→First line\n```\n"],
  ["a.js", "call(a, /* unchanged */ b);\n// unchanged\n"],
  ["a.tsv", "1\tred\n2\tgreen\n"],
  ["a.sh", "printf 'a\\nb\\nc\\nd\\n'\n"],
  ["a.txt", `it's${"\\t".repeat(100)}\\n`],
  ["a.pdf", "%PDF-1.4\n"],
  ["a.xls", "<table></table>"],
  ["routes/$id.tsx", ""],
  ["it's (2).md", ""],
])("a new %s with %j is none", async (path, content) => {
  expect(await (await open()).warned("Write", { path, content })).toBe("");
});

test("a comment that was there, or one beside new code, is no placeholder", async () => {
  const { warned } = await open({
    "a.js": `${CODE}// ... existing code ...\n`,
    "b.js": CODE,
    "c.md": CODE,
    "d.py": CODE,
    "e.js": CODE,
  });
  expect(await warned("Write", { path: "d.py", content: `${FIRST}    ...\n... print(1)\n` })).toBe("");
  expect(await warned("Write", { path: "e.js", content: `${FIRST}/**\n * ...\n * // ...\n */\n` })).toBe("");
  expect(await warned("Write", { path: "c.md", content: `${FIRST}// ...\n` })).toBe("");
  expect(await warned("Write", { path: "a.js", content: `${FIRST}// ... existing code ...\n` })).toBe("");
  expect(await warned("Write", { path: "b.js", content: `${FIRST}// Wait for more...\n...(rest && { a }),\n` })).toBe(
    "",
  );
});

test.each([
  ["Edit", { old_string: CODE, new_string: `${FIRST}// ...\n` }, /placeholder/],
  ["edit_file", { edits: [{ oldText: FIRST, newText: "// ... existing code ...\nnew();\n" }] }, /placeholder/],
  ["write_file", { content: "// rest of the code\n" }, /placeholder/],
  ["Edit", { old_string: FIRST, new_string: "     1→export const f1 = 0;\n" }, /line numbers/],
  ["Append", { content: "31→a\n32→b\n" }, /line numbers/],
  ["Append", { content: "31\ta();\n32\tb();\n" }, /line numbers/],
  ["Append", { content: "L31: a();\nL32: b();\n" }, /line numbers/],
  ["Edit", { old_string: FIRST, new_string: "1→export const f1 = 0;\n" }, /line numbers/],
  ["writeTextFile", { content: "     1\ta\n     2\tb\n" }, /line numbers/],
  ["Append", { content: `${"x".repeat(2000)}... (line truncated)\n` }, /rest of that line/],
  ["Write", { content: 'import a;\\n\\nrun("x");\\nstop();\\n' }, /written as one line/],
  ["Write", {}, /No content was given.*emptied of its 672 bytes/],
  ["Write", { content: null }, /No content/],
  ["Write", { content: "" }, /^$/],
])("%s with %j is done, and warned of", async (tool, args, warning) => {
  const { t, warned } = await open({ "a.js": CODE });
  expect(await warned(tool, { path: "a.js", ...args })).toMatch(warning);
  expect(t.text("a.js")).not.toBe(CODE);
});

test.each([
  ["Write", { path: "Report.docx", content: "# Title\n" }, /plain text under a \.docx name/],
  ["Move", { from: "README.md", to: "notes.pdf" }, /plain text under a \.pdf name/],
  ["Write", { path: "Sam's notes/new.md" }, /beside Sam’s notes/],
  ["Append", { path: "Sam’s notes/resume - 2.md", content: "" }, /beside Sam’s notes\/résumé – 2\.md/],
  ["create_directory", { path: "Sam%E2%80%99s%20notes" }, /beside Sam’s notes/],
  ["Write", { path: "readme.md" }, /beside README\.md/],
  ["Copy", { from: "README.md", to: "My\\ Files/a.md" }, /backslash escape/],
  ["Write", { path: "new/'a b.md'" }, /quotes/],
  ["Write", { path: "$HOME/a.md" }, /not expanded/],
  ["create_directory", { path: "src/{api,web}" }, /not expanded/],
  ["Write", { path: "a.md " }, /white space/],
  ["Move", { from: "README.md", to: "readme.md" }, /^$/],
])("the name in %s of %j", async (tool, args, warning) => {
  const { warned } = await open({ "Sam’s notes/résumé – 2.md": "", "README.md": "text\n" });
  expect(await warned(tool, args)).toMatch(warning);
});

test.each([
  ["node_modules", "dist\n", true],
  [Buffer.from("\ufeffone", "utf16le"), "two", true],
  ["a:", "  - b\n", true],
  ["one\r\n", "two", false],
  [Buffer.from("\ufeffone\n", "utf16le"), "two", false],
  ["\ufeff", "one", false],
  ["one", "\ntwo", false],
  ["A sentence", " goes on.", false],
])("to %j, Append of %j joins two lines: %s", async (old, content, joins) => {
  expect(/joined/.test(await (await open({ a: old })).warned("Append", { path: "a", content }))).toBe(joins);
});

test("a program's own writes are not warned of", async () => {
  const { agent } = await open({ a: "one" });
  expect((await agent.files.append("a", "// ... existing code ...")).warnings).toEqual([]);
});

test("a notebook that is written anew names what it lost unseen", async () => {
  const plot = { output_type: "display_data", metadata: {}, data: { "image/svg+xml": "<svg/>" } };
  const cells = [
    { source: "a = 1", metadata: { tags: ["parameters"] } },
    { source: "plot()", outputs: [plot] },
  ];
  const { warned } = await open({ "a.ipynb": makeNotebook(cells), "b.ipynb": makeNotebook(cells) });
  const bare = JSON.stringify({ ...JSON.parse(`${makeNotebook(["a = 1", "plot()", "b = 2"])}`), metadata: {} });
  expect(await warned("Write", { path: "a.ipynb", content: bare })).toMatch(
    /its metadata \(language_info\); the tags or other metadata of 1 cell; the pictures .* of 1 cell/,
  );
  expect(await warned("Write", { path: "b.ipynb", content: `${makeNotebook([cells[1], "b = 2", "c = 3"])}` })).toBe("");
  const edit = { path: "b.ipynb", old_string: "b = 2", new_string: "b = 2\n\n--- Cell 3 (code) ---\nd = 4" };
  expect(await warned("Edit", edit)).toMatch(/NotebookEdit adds cells/);
});

test("a transfer onto a folder says what was probably meant, and an overwrite what it replaced", async () => {
  const { reply, warned } = await open({ "trip/a": "new\n", "Archive/b": "old\n", "Archive/c/d": "old\n" });
  for (const tool of ["Move", "Copy", "move_file"]) {
    expect(await reply(tool, { from: "trip", to: "Archive/" })).toMatch(
      /^Error: Destination.*new path: Archive\/trip$/ms,
    );
  }
  expect(await reply("Copy", { from: "trip/a", to: "Archive/b", overwrite: true })).toMatch(
    /\nIt replaced a file \(4 bytes\)/,
  );
  expect(await warned("Move", { from: "trip", to: "Archive", overwrite: true })).toMatch(
    /replaced a folder with 2 files \(8 bytes\).* Archive\/trip\./,
  );
});

test.each([
  ["one\ntwo\n", "one\\ntwo", /without the doubled escapes, such as \\n/],
  ["one\r\n\ttwo\r\n", "one\\n\\ttwo", /doubled escapes/],
  ['print("a\\n")\n', 'print(\\"a\\n\\")', /doubled escapes, such as \\"/],
  ["/\\d+/\n", "/\\\\d+/", /doubled escapes/],
  ['"a\\nb"\n', "a\nb", /with more escapes/],
])("in %j, a near miss of %j names the escapes", async (content, old_string, help) => {
  expect(await (await open({ a: content })).reply("Edit", { path: "a", old_string, new_string: "" })).toMatch(help);
});
