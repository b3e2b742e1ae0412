// How often an ordinary write gets a warning of a slip. Build first.
//   node bench/slips.mjs [--files 6000] [--seed 1] [--folder node_modules]
// Each real text file is written as a model would write it: new, under its own path; over itself with a stretch of lines
// replaced by a shorter one from another file; back over that; and in part by Edit and Append. Syntax checks are off, since
// the stretches are cut at random.

import { isUtf8 } from "node:buffer";
import { hash } from "node:crypto";
import fs from "node:fs";
import { extname, join } from "node:path";
import { parseArgs } from "node:util";
import { openWorkspace } from "../dist/index.js";
import { scratch } from "./scratch.mjs";

const option = (value) => ({ type: "string", default: value });
const { values: flags } = parseArgs({
  options: { files: option("6000"), seed: option("1"), folder: option("node_modules") },
});

const MOST_BYTES = 100_000;
/** Or a few packages of generated files would be most of the sample. */
const MOST_PER_PACKAGE = 60;

const lot = (text) => Number.parseInt(hash("md5", `${flags.seed} ${text}`).slice(0, 8), 16) / 2 ** 32;

function* sample() {
  const names = fs.readdirSync(flags.folder, { recursive: true }).map((name) => [lot(name), name]);
  const taken = new Map();
  for (const [, name] of names.sort(([a], [b]) => a - b)) {
    const owner = /^(?:@[^/]+\/)?[^/]+/.exec(name)[0];
    if (taken.get(owner) === MOST_PER_PACKAGE) continue;
    const stat = fs.lstatSync(join(flags.folder, name));
    const bytes = stat.isFile() && stat.size <= MOST_BYTES && fs.readFileSync(join(flags.folder, name));
    if (!bytes?.length || !isUtf8(bytes) || bytes.includes(0)) continue;
    taken.set(owner, (taken.get(owner) ?? 0) + 1);
    yield [name, bytes.toString()];
  }
}

function callsFor(name, text, other) {
  const lines = text.split(/(?<=\n)/);
  const [from, to] = [lot(`from ${name}`), lot(`to ${name}`)]
    .map((share) => Math.floor(share * lines.length))
    .sort((a, b) => a - b);
  const [head, middle, tail] = [lines.slice(0, from), lines.slice(from, to), lines.slice(to)].map((part) =>
    part.join(""),
  );
  const others = other.split(/(?<=\n)/).filter((line) => line.endsWith("\n"));
  const patch = others
    .slice(others.length >> 1)
    .slice(0, (to - from) >> 1)
    .join("");
  return [
    ["new", "Write", { content: text }],
    ["revised", "Write", { content: head + patch + tail }],
    ["restored", "Write", { content: text }],
    ["edited", "Edit", { old_string: text, new_string: head + middle }],
    ["appended", "Append", { content: tail }],
  ];
}

const root = join(scratch, "root");
const workspace = await openWorkspace({ roots: [root], state: join(scratch, "state"), validate: "off" });
const agent = workspace.agent();
const counts = {};
/** The last text with each ending. */
const latest = new Map();
let [files, warnedFiles] = [0, 0];
for (const [name, text] of sample()) {
  const warnings = [];
  try {
    for (const [kind, tool, args] of callsFor(name, text, latest.get(extname(name)) ?? "")) {
      const warning = /^Warning: .*Undo.*/m.exec(await agent.call(tool, { filePath: join(root, name), ...args }));
      counts[kind] ??= { calls: 0, warnings: 0 };
      counts[kind].calls++;
      if (!warning) continue;
      counts[kind].warnings++;
      warnings.push(`${name}, ${kind}: ${warning[0]}`);
    }
  } catch (error) {
    // A name such as .npmrc is out of reach.
    if (error.code === "denied") continue;
    throw error;
  }
  for (const warning of warnings) console.log(warning);
  latest.set(extname(name), text);
  if (warnings.length > 0) warnedFiles++;
  if (++files === Number(flags.files)) break;
}
await workspace.close();
console.table(counts);
console.log(`${warnedFiles} of ${files} files, with ${latest.size} endings, got a warning.`);
if (warnedFiles * 1000 >= files) process.exitCode = 1;
