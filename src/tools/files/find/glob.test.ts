import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ask, scene } from "../../../../test/support/scene.js";

const NAMES = [
  "a.ts",
  ".b.ts",
  "src/c.ts",
  "src/deep/d.js",
  "app/(shop)/[id].tsx",
  "x08.log",
  "copy (1).md",
  "cafe\u0301.md",
];

test.each([
  ["*.ts", [".b.ts", "a.ts"]],
  ["./src/**", ["src/c.ts", "src/deep/d.js"]],
  ["**/?.{js,ts}", ["a.ts", "src/c.ts", "src/deep/d.js"]],
  ["{src,app}/*/", ["app/(shop)", "src/deep"]],
  ["app/(shop)/[id].tsx", ["app/(shop)/[id].tsx"]],
  ["x{07..10}.log", ["x08.log"]],
  ["src/**/!(c).@(js|ts)", ["src/deep/d.js"]],
  ["*(1).md", ["copy (1).md"]],
  ["café.*", ["cafe\u0301.md"]],
  ["src/../a.*", ["a.ts"]],
])("Glob %s", async (pattern, names) => {
  const t = scene();
  for (const name of NAMES) t.put(name, "");
  expect(await (await t.agent()).call("Glob", { pattern })).toEqual(names.map(t.path));
});

test("Glob covers every root, and nothing that a link or a pattern leads out to", async () => {
  const t = scene();
  const inside = [t.put(join(t.home, "b.ts"), ""), t.put("a.ts", ""), t.path("near.ts")];
  fs.symlinkSync("a.ts", t.path("near.ts"));
  fs.symlinkSync(t.put(join(t.outside, "c.ts"), ""), t.path("far.ts"));
  fs.symlinkSync(t.outside, t.path("out"));
  const agent = await t.agent({ roots: [t.root, t.home] });
  expect(await agent.call("Glob", { pattern: "**/*.ts" })).toEqual(inside);
  expect(await agent.call("Glob", { pattern: `${t.home}/*.ts` })).toEqual([inside[0]]);
  for (const pattern of ["../outside/*", `${t.outside}/*`]) {
    await expect(agent.call("Glob", { pattern })).rejects.toThrow("Access denied");
  }
});

test("the rules from above apply up to the root, and a folder that is named is searched", async () => {
  const t = scene();
  t.put("../.gitignore", "*.ts\n");
  t.put(".gitignore", Buffer.from("\ufeff*.log\r\nbuild/\r\n", "utf16le"));
  for (const name of ["src/a.ts", "src/a.log", "build/b.ts", ".git/c.ts"]) t.put(name, "");
  const agent = await t.agent();
  const glob = (args) => agent.call("Glob", { pattern: "**/?.*", ...args });
  expect(await glob({ path: t.path("src") })).toEqual([t.path("src/a.ts")]);
  expect(await glob({ path: t.path("build") })).toEqual([t.path("build/b.ts")]);
  expect(await glob({ includeIgnored: true })).toEqual(["build/b.ts", "src/a.log", "src/a.ts"].map(t.path));
  expect((await ask(agent, "Glob", { pattern: "**/*.log" })).text).toMatch(/^No files found.*includeIgnored/s);
});

test("what is ignored is what git ignores", async () => {
  const t = scene();
  const git = (...args) => execFileSync("git", args, { cwd: t.root, env: t.env, encoding: "utf8" });
  git("init", "-q");
  for (const folder of ["", "a/", "a/b/", "a/b/a/", "b/"])
    for (const name of ["ab", "b.a", "a b"]) t.put(folder + name, "");
  const agent = await t.agent();
  const name = fc.constantFrom("a", "b", "ab", "*", "**", "a*", "*.a", "?b", "[ab]", "[!a]*", "*b*", "a\\ b", "{a,b}");
  const rule = fc
    .tuple(
      fc.constantFrom("", "", "!", "/", "!/", "#"),
      fc.array(name, { minLength: 1, maxLength: 3 }),
      fc.constantFrom("", "", "/", " "),
    )
    .map(([start, names, end]) => start + names.join("/") + end);
  const rules = fc.array(rule, { maxLength: 4 }).map((lines) => lines.join("\n"));
  const property = fc.asyncProperty(rules, rules, async (outer, inner) => {
    t.put(".gitignore", outer);
    t.put("a/.gitignore", inner);
    const kept = git("ls-files", "-z", "--others", "--exclude-standard").split("\0").slice(0, -1);
    expect(await agent.call("Glob", { pattern: "**" })).toEqual(kept.map(t.path).sort());
  });
  await fc.assert(property, { numRuns: 80 });
});

test("List shows names, kinds and sizes", async () => {
  const t = scene();
  for (const name of ["a.txt", "a/b/c", ".env"]) t.put(name, "12");
  fs.symlinkSync("a", t.path("link"));
  expect(await (await t.agent()).call("List", { depth: 2 })).toBe(
    `Directory: ${t.root}\na.txt (file, 2 bytes)\na/ (folder)\na/b/ (folder)\nlink (link)`,
  );
});
