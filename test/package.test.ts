// The packed package, in a project that holds only it, its dependencies and Node's types.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import * as z from "zod";
import { makePdf } from "./support/documents.js";

const { scripts, ...manifest } = JSON.parse(fs.readFileSync("package.json", "utf8"));
const ENTRY_POINTS = Object.keys(manifest.exports)
  .filter((path) => !path.endsWith(".json"))
  .map((path) => `pinfold${path.slice(1)}`);
/** The others import their framework, or its types. */
const STANDALONE = ENTRY_POINTS.filter((name) => !/langchain|mastra|deepagents/.test(name));

const base = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "pinfold-package-")));
const project = join(base, "project");
const installed = join(project, "node_modules/pinfold");
const shipped = (name) => fs.readFileSync(join(installed, name), "utf8");

function node(...args) {
  const env = { PATH: process.env.PATH, PINFOLD_STATE: join(base, "state") };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: project, env, encoding: "utf8" });
  return { status, output: stdout + stderr };
}

beforeAll(() => {
  // A copy without scripts is packed, since `prepare` would rebuild dist/ under the other tests.
  const source = join(base, "source");
  for (const name of [...manifest.files, "LICENSE"]) fs.cpSync(name, join(source, name), { recursive: true });
  fs.writeFileSync(join(source, "package.json"), JSON.stringify(manifest));
  const pack = ["pack", "--silent", "--offline", "--no-update-notifier", "--dry-run=false"];
  const tarball = execFileSync("npm", pack, { cwd: source, encoding: "utf8" }).trim();
  fs.mkdirSync(installed, { recursive: true });
  execFileSync("tar", ["-xzf", join(source, tarball), "--strip-components=1", "-C", installed]);
  // Links stand for what npm would download.
  for (const name of [...Object.keys(manifest.dependencies), "@types/node"]) {
    const link = join(project, "node_modules", name);
    fs.mkdirSync(dirname(link), { recursive: true });
    fs.symlinkSync(resolve("node_modules", name), link, "junction");
  }
  fs.writeFileSync(join(project, "package.json"), '{ "type": "module" }');
});

afterAll(() => fs.rmSync(base, { recursive: true }));

test("the command runs, with its workers", () => {
  const [command, filePath] = [join(installed, manifest.bin.pinfold), join(project, "a.pdf")];
  fs.writeFileSync(filePath, makePdf(["A page of text."]));
  expect(shipped(manifest.bin.pinfold)).toMatch(/^#!\/usr\/bin\/env node\n/);
  expect(node(command, "--version")).toEqual({ status: 0, output: `${manifest.version}\n` });
  expect(node(command, "call", "Read", JSON.stringify({ filePath })).output).toContain("A page of text.");
});

test("the entry points load, and share one copy of the library", () => {
  const program = `
    for (const name of ${JSON.stringify(STANDALONE)}) await import(name);
    const workspace = await (await import("pinfold")).openWorkspace({ roots: ["data"] });
    const { answer } = (await import("pinfold/openai")).responsesToolkit(workspace.agent(), { applyPatch: true });
    await answer([{ type: "apply_patch_call", operation: { type: "create_file", path: "a.txt", diff: "+one" } }]);
    console.log(await workspace.agent().files.readText("a.txt"));
    await workspace.close();`;
  expect(node("--input-type=module", "--eval", program)).toEqual({ status: 0, output: "one\n" });
});

test("the LangChain entry point names the peer that it lacks", () => {
  expect(node("--input-type=module", "--eval", 'import "pinfold/langchain"').output).toContain("'@langchain/core'");
});

test.each([
  ["every entry point", ENTRY_POINTS, ["--skipLibCheck"]],
  ["those that need no peer, without skipLibCheck", STANDALONE, []],
])("the types resolve: %s", (_, names, flags) => {
  const program = `
    ${names.map((name, index) => `export * as entry${index} from "${name}";`).join("\n")}
    import { openWorkspace } from "pinfold";
    const agent = (await openWorkspace({ roots: ["data"] })).agent();
    export const reply: string = await agent.call("Write", { filePath: "/a" });
    // @ts-expect-error: the arguments are typed by the tool's name
    await agent.call("Write", { filePath: 1 });`;
  fs.writeFileSync(join(project, "main.ts"), program);
  const options = ["--noEmit", "--strict", "--module", "nodenext", "--types", "node", ...flags];
  expect(node(resolve("node_modules/typescript/bin/tsc"), "main.ts", ...options)).toEqual({ status: 0, output: "" });
});

test("the config file's schema takes good keys and refuses others", () => {
  const schema = z.fromJSONSchema(JSON.parse(shipped(manifest.exports["./config.schema.json"])));
  const takes = (config) => schema.safeParse(config).success;
  expect([{}, { roots: ["data"], limits: { quota: "1GB" } }].map(takes)).toEqual([true, true]);
  expect([{ root: ["data"] }, { validate: "sometimes" }].map(takes)).toEqual([false, false]);
});

test("the bundled packages' licences are shipped", () => {
  expect(shipped("dist/THIRD-PARTY-NOTICES.txt")).toMatch(
    /^commander [\d.]+ \(MIT\)\n\n.*Permission is hereby granted/ms,
  );
});

test("it holds no bytecode, and running it writes nothing into it", () => {
  const listing = () => fs.readdirSync(installed, { recursive: true }).sort();
  const before = listing();
  expect(node(join(installed, manifest.bin.pinfold), "call", "List").status).toBe(0);
  expect(listing()).toEqual(before);
  expect(before.filter((name) => /^dist.command./.test(name) && !name.endsWith(".js"))).toEqual([]);
});
