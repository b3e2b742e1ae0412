// Every ```ts block in the manual is a module of its own, checked against the built types.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { basename, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { scene } from "./support/scene.js";

/** What a block may use without declaring it. */
const GIVEN = `
  declare const workspace: import("pinfold").Workspace;
  declare const agent: import("pinfold").Agent;
`;

const compilerOptions = { strict: true, module: "nodenext", types: ["node"], skipLibCheck: true, noEmit: true };

/** Each block starts on the line that it has in its page, so an error's position holds there. */
function* blocksOf(page) {
  const text = fs.readFileSync(page, "utf8");
  for (const { 1: code, index } of text.matchAll(/^ *```(?:ts|typescript)\n(.*?)^ *```$/gms)) {
    const line = text.slice(0, index).split("\n").length;
    yield [`${basename(page)}-${line}`, "\n".repeat(line) + code];
  }
}

test("the manual's TypeScript type-checks", () => {
  const t = scene();
  const pages = [".", "docs"].flatMap((folder) => fs.readdirSync(folder).map((name) => join(folder, name)));
  const blocks = pages.filter((page) => page.endsWith(".md")).flatMap((page) => [...blocksOf(page)]);
  for (const [name, code] of blocks) {
    t.put(`${name}.ts`, code);
    const forVersion7 = code.replaceAll('"ai"', '"ai7"').replace(/"@ai-sdk\/(openai|anthropic)"/g, '"ai7-$1"');
    if (forVersion7 !== code) t.put(`${name}-ai7.ts`, forVersion7);
  }
  t.put("given.d.ts", GIVEN);
  t.put("tsconfig.json", JSON.stringify({ compilerOptions }));
  t.put("package.json", fs.readFileSync("package.json"));
  for (const name of ["dist", "node_modules"]) fs.symlinkSync(resolve(name), t.path(name), "junction");

  const tsc = spawnSync(process.execPath, [resolve("node_modules/typescript/bin/tsc")], {
    cwd: t.root,
    encoding: "utf8",
  });

  expect(blocks.length).toBeGreaterThan(0);
  expect(tsc.stdout + tsc.stderr).toBe("");
  expect(tsc.status).toBe(0);
});
