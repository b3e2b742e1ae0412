// The kinds of work in the race. Each gives its time, the yardstick's, and the most that their ratio may be.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { rgPath } from "@vscode/ripgrep";
import { race } from "../timing.mjs";

const LINE_BYTES = 40;
const lineAt = (n) => `${`line ${n} of a text that is quite plain`.slice(0, LINE_BYTES - 1).padEnd(LINE_BYTES - 1)}\n`;
const textOf = (lines) => Array.from({ length: lines }, (_, i) => lineAt(i + 1)).join("");

function put(path, content) {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(path, content);
  return path;
}

function flushAndRename(path, content) {
  fs.writeFileSync(`${path}.tmp`, content, { flush: true });
  fs.renameSync(`${path}.tmp`, path);
  const folder = fs.openSync(dirname(path), "r");
  fs.fsyncSync(folder);
  fs.closeSync(folder);
}

export async function start({ launch }) {
  const started = [];
  const untilListed = (name) => async () => {
    const server = await launch[name]();
    assert.ok((await server.tools()).length >= 14);
    started.push(server.close());
  };
  const [ms, yardstick] = await race(25, [untilListed("pinfold"), untilListed("reference")], () => started.at(-1));
  return { ms, yardstick };
}

export async function read({ pinfold, reference, root }, lines) {
  const path = put(join(root, "read.txt"), textOf(lines));
  const check = (reply) => assert.ok(reply.includes(lineAt(lines).trim()));
  const [ms, yardstick] = await race(1000, [
    async () => check(await pinfold.call("Read", { filePath: path, limit: lines, force: true })),
    async () => check(await reference.call("read_text_file", { path })),
  ]);
  return { ms, yardstick };
}

export async function edit({ pinfold, reference, root }, lines, rounds, bareWrites = 0) {
  const content = `${textOf(lines / 2)}edit 0.\n${textOf(lines / 2)}`;
  const [filePath, path] = ["ours.txt", "theirs.txt"].map((name) => put(join(root, name), content));
  await pinfold.call("Read", { filePath, limit: 1 });
  const [ms, theirs, bare] = await race(rounds, [
    (n) => pinfold.call("Edit", { filePath, old_string: `edit ${n}.`, new_string: `edit ${n + 1}.` }),
    (n) => reference.call("edit_file", { path, edits: [{ oldText: `edit ${n}.`, newText: `edit ${n + 1}.` }] }),
    () => bareWrites && flushAndRename(join(root, "bare.txt"), content),
  ]);
  for (const file of [filePath, path])
    assert.ok(fs.readFileSync(file, "utf8") === content.replace("edit 0.", `edit ${rounds}.`));
  return { ms, yardstick: theirs + bareWrites * bare };
}

/** Folders of 50 files of 4 KB, of which one in 500 is a Markdown file with a needle in it. */
function plantTree(root, files) {
  const tree = join(root, `tree-${files}`);
  const text = textOf(100);
  for (let n = fs.existsSync(tree) ? files : 0; n < files; n++) {
    const folder = join(tree, `package-${Math.floor(n / 1000)}`, `folder-${Math.floor(n / 50)}`);
    put(join(folder, n % 500 ? `file-${n}.ts` : `file-${n}.md`), n % 500 ? text : `${text}a needle_${n} here\n`);
  }
  return tree;
}

const expectLines = (text, count) => assert.equal(text.trimEnd().split("\n").length, count);

export async function glob({ pinfold, reference, root }, files) {
  const args = { path: plantTree(root, files), pattern: "**/*.md" };
  const [ms, yardstick] = await race(5, [
    async () => expectLines(await pinfold.call("Glob", args), files / 500),
    async () => expectLines(await reference.call("search_files", args), files / 500),
  ]);
  return { ms, yardstick };
}

export async function grep({ pinfold, root }, files) {
  const [path, pattern] = [plantTree(root, files), "needle_\\d+"];
  const [ms, yardstick] = await race(11, [
    async () => expectLines(await pinfold.call("Grep", { path, pattern, limit: files }), files / 500),
    () => expectLines(spawnSync(rgPath, ["--line-number", pattern, path], { encoding: "utf8" }).stdout, files / 500),
  ]);
  return { ms, yardstick };
}

const BLOCK_LINES = 250_000;

function plantLog(root, lines) {
  const [path, block] = [join(root, `${lines}.log`), textOf(BLOCK_LINES)];
  for (let n = fs.existsSync(path) ? lines : 0; n < lines; n += BLOCK_LINES) fs.appendFileSync(path, block);
  return path;
}

async function readPage(server, filePath, offset) {
  const page = await server.call("Read", { filePath, offset, limit: 500, force: true });
  assert.ok(page.includes(`${offset}→${lineAt(((offset - 1) % BLOCK_LINES) + 1)}`));
}

export async function firstPage({ pinfold, root }, lines) {
  const path = plantLog(root, lines);
  const [ms, yardstick] = await race(5, [
    (n) => {
      // A touch makes the server forget what it knew of the file.
      fs.utimesSync(path, n, n);
      return readPage(pinfold, path, lines - 1000);
    },
    () => assert.equal(Number.parseInt(execFileSync("wc", ["-l", path]), 10), lines),
  ]);
  return { ms, yardstick };
}

export async function laterPage({ pinfold, root }, lines) {
  const [large, small] = [plantLog(root, lines), put(join(root, "small.txt"), textOf(500))];
  const [ms, yardstick] = await race(300, [
    (n) => readPage(pinfold, large, 1 + ((n * 7_654_321) % (lines - 500))),
    () => readPage(pinfold, small, 1),
  ]);
  return { ms, yardstick };
}
