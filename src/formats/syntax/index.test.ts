import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { findNewSyntaxError, isSyntaxChecked } from "./index.js";

const check = (path: string, after: string | Buffer, before?: string) =>
  findNewSyntaxError(path, Buffer.from(after), before === undefined ? undefined : Buffer.from(before));

describe.each(["\n", "\r\n"])("with lines that end in %j", (lineEnd) => {
  test.each([
    ["a.json", '{\n"a": 1,\n}\n', "JSON", 3],
    ["a.json", '{\n// no\n"a": 1}\n', "JSON", 2],
    ["tsconfig.json", '{\n// fine\n"a": }\n', "JSON", 3],
    ["a.yaml", "a: 1\n b: 2\n", "YAML", 2],
    ["a.yml", "a: [1, 2\nb: 3\n", "YAML", 2],
    ["a.yml", "a:\n\tb: 3\n", "YAML", 2],
    ["a.yml", "a: [\n]\nb: { c: 1 }\na: 2\n", "YAML", 4],
    ["a.yml", "a: &x 1\nb: *y\n", "YAML", 2],
    ["a.toml", "a = 1\nb = = 2\n", "TOML", 2],
    ["a.js", "// 😀\nconst a: number = 1;\n", "JavaScript", 2],
    ["a.cjs", "function f() {\n  return 1;\n", "JavaScript", 2],
    ["A.TS", "let a = 1;\nlet b: = 2;\n", "TypeScript", 2],
    ["a.tsx", "\nconst a = <b></i>;\n", "TypeScript", 2],
    ["a.py", "s = '東京東京東京東京'\ndef f(:\n    pass\n", "Python", 2],
    ["a.py", "if a:\n    b = 1\n      c = 2\n", "Python", 3],
    ["a.py", "x = 1\nif x\n    pass\n", "Python", 2],
  ])("%s: %j is broken", async (path, text, language, line) => {
    expect(await check(path, text.replaceAll("\n", lineEnd))).toMatchObject({ language, line });
  });

  test.each([
    ["a.json", '\ufeff{"a": 1}'],
    ["/p/.vscode/settings.json", '{\n// why\n"a": 1,\n}'],
    ["C:\\p\\tsconfig.build.json", "/* why */ {}"],
    ["a.yaml", "a: !Ref b\n---\na: ${{ env.X }}\n"],
    ["a.yaml", "a: &a {x: 1}\nb: &b {y: 1}\nc:\n  <<: *a\n  <<: *b\n  a: a\n"],
    ["a.yaml", "a:\n  - b: [\n      1,\n    ]\nc: {\n  d: 1\n}\ne: |\n  {\n  }\n"],
    ["a.yaml", "{{- if .Values.on }}\na: 1\n{{- end }}\n"],
    ["a.yaml", ""],
    ["a.toml", "big = 9223372036854775807\n[[a]]\nb = 1979-05-27\n"],
    ["a.js", "#!/usr/bin/env node\nconst a = <b c={1} />;\nawait a;\n"],
    ["a.js", "with (a) { b = 010; }\nreturn;\n"],
    ["a.ts", "@Tag() export class A { constructor(@Inject() private b: B) {} }\nconst c = <T>d;\n"],
    ["a.d.ts", "export const a: number;\n"],
    ["de.ts", '<?xml version="1.0"?>\n<TS/>'],
    ["a.py", "type A[T] = list[T]\nmatch a:\n    case [b, *_]: print(f'{b!r:>{w}}')\n"],
    ["a.txt", "{"],
  ])("%s: %j is fine", async (path, text) => {
    expect(await check(path, text.replaceAll("\n", lineEnd))).toBeUndefined();
  });
});

test("the name tells whether a file is checked", () => {
  expect(["a.PY", "a.mts", "a.md", "json"].map(isSyntaxChecked)).toEqual([true, true, false, false]);
});

test("a file is decoded as Read decodes it", async () => {
  expect(await check("a.json", Buffer.from('\ufeff{\n"é": 1}', "utf16le"))).toBeUndefined();
  expect(await check("a.json", Buffer.from('\ufeff{\n"é" 1}', "utf16le"))).toMatchObject({ line: 2 });
});

test("in a file that was broken, only a new error counts", async () => {
  const before = "a = 1\nb = = 2\nc = 3\nd = = 4\n";
  expect(await check("a.toml", `z = 0\n${before}`, before)).toBeUndefined();
  expect(await check("a.toml", before.replace("b = =", "b ="), before)).toBeUndefined();
  expect(await check("a.toml", before.replace("a = 1", "a 1"), before)).toMatchObject({ line: 1 });
});

test("what a parser cannot get through is let pass", async () => {
  for (const path of ["a.json", "a.yaml", "a.js"]) expect(await check(path, "[".repeat(60_000))).toBeUndefined();
  expect(await check("a.js", `(${"a;".repeat(600_000)}`)).toBeUndefined();
  expect(await check("a.ts", `a = ${"<T>(".repeat(40)}`)).toBeUndefined();
  expect(await check("a.ts", "a = (")).toMatchObject({ line: 1 });
});

test("this project's own sources raise no alarm", async () => {
  for (const name of readdirSync("src/formats", { recursive: true, encoding: "utf8" }).filter(isSyntaxChecked)) {
    expect(await check(name, readFileSync(`src/formats/${name}`)), name).toBeUndefined();
  }
});

test("any JSON passes as JSON and as YAML, and no text makes a check throw", async () => {
  const paths = fc.constantFrom("a.json", "a.yaml", "a.toml", "a.ts", "a.py");
  await fc.assert(
    fc.asyncProperty(fc.jsonValue(), paths, fc.string(), async (value, path, text) => {
      expect(await check("a.json", JSON.stringify(value))).toBeUndefined();
      expect(await check("a.yaml", JSON.stringify(value, null, 2))).toBeUndefined();
      expect((await check(path, text))?.line ?? 1).toBe(1);
    }),
  );
});
