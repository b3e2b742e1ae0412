// Calls at and beyond each stated limit, each in a server of its own with a cap on its memory and time. Linux only.
// Then how long one agent waits while another's runaway searches take every worker.

import { execFileSync } from "node:child_process";
import { setMaxListeners } from "node:events";
import fs from "node:fs";
import { join } from "node:path";
import { openWorkspace } from "../dist/index.js";
import { scratch } from "./scratch.mjs";
import { serve } from "./serve.mjs";

const [MB, CAP_BYTES, CAP_MS] = [2 ** 20, 2 * 2 ** 30, 120_000];
const root = join(scratch, "root");
const at = (name) => join(root, name);

function put(name, content, size = undefined) {
  fs.writeFileSync(at(name), content);
  if (size) fs.truncateSync(at(name), size);
  return at(name);
}
const repeated = (name, text, bytes) => put(name, Buffer.alloc(bytes, text));
const edit = (filePath, old_string, more) => [
  ["Read", { filePath, limit: 1 }],
  ["Edit", { filePath, old_string, new_string: "changed", ...more }],
];

const TRIALS = {
  "a path of 240 levels": () => [
    ["Write", { filePath: at(`${"d/".repeat(240)}f`), content: "x" }],
    ["Undo", {}],
  ],
  "a path of 16,000 levels": () => [["Write", { filePath: at(`${"d/".repeat(16_000)}f`), content: "x" }]],
  "Edit of 250 MB": () => edit(put("a.txt", `first\n${"a line of text\n".repeat((250 * MB) / 15)}`), "first"),
  "Edit of 257 MB": () => edit(repeated("a.txt", "a line of text\n", 257 * MB), "line"),
  "Edit of 4.9 million matches": () => edit(repeated("a.txt", "a\n", 9_800_000), "a", { replace_all: true }),
  "Edit of 6 million matches": () => edit(repeated("a.txt", "a\n", 12_000_000), "a", { replace_all: true }),
  "Read of a line of 300 MB": () => [["Read", { filePath: repeated("a.txt", "a", 300 * MB) }]],
  "Grep in a line of 300 MB": () => [["Grep", { pattern: "a$", path: repeated("a.txt", "a", 300 * MB) }]],
  "Write of 100 MB": () => [["Write", { filePath: at("a.txt"), content: "a line of text\n".repeat((100 * MB) / 15) }]],
  "sortFile of 250 MB": () => [
    ["sortFile", { path: repeated("a.txt", "one line of a log\nanother line\n", 250 * MB) }],
  ],
  "a quote left open for 50 MB": () => [
    ["cutFileFields", { path: put("a.csv", `a,b\n"${"c,d\n".repeat(12.5 * MB)}`), fields: [1] }],
  ],
  "Delete of more than history holds": () => [["Delete", { path: put("a.bin", "", 2048 * MB) }]],
  "a pattern that runs away": () => [["Grep", { pattern: "(a+)+$", path: put("a.txt", `${"a".repeat(99)}!`) }]],
  "a pattern of 10,001 characters": () => [["Grep", { pattern: "a".repeat(10_001) }]],
  "a glob of 2^100 choices": () => [["Glob", { pattern: "{a,b}".repeat(100) }]],
  "a .gitignore of 20 MB": () => [
    ["Glob", { pattern: "**", path: join(repeated(".gitignore", "*a*b*c\n!*d\n", 20 * MB), "..") }],
  ],
  "Search in 40 MB": () => [
    ["Search", { query: "sheep ".repeat(300), path: repeated("a.txt", "the sheep are in the fold\n", 40 * MB) }],
  ],
};

for (const [name, prepare] of Object.entries(TRIALS).filter(([name]) => name.includes(process.argv[2] ?? ""))) {
  fs.mkdirSync(root);
  const calls = prepare();
  const server = await serve({ roots: [root], tools: ["files", "pipeline"], limits: { callTimeout: CAP_MS } });
  execFileSync("prlimit", ["--pid", String(server.pid), `--data=${CAP_BYTES}`]);
  const started = performance.now();
  let outcome = "done";
  try {
    for (const call of calls) await server.call(...call);
  } catch (error) {
    outcome = error.message.replaceAll(root, "").slice(0, 90).split("\n")[0];
  }
  const peak = fs.existsSync(`/proc/${server.pid}/fd/0`) ? `${Math.round(server.peakMb())} MB` : "ENDED";
  console.log(`${name}: ${((performance.now() - started) / 1000).toFixed(1)} s, ${peak}, ${outcome}`);
  await server.close();
  fs.rmSync(root, { recursive: true });
}

const workspace = await openWorkspace({ roots: [root], state: join(scratch, "state") });
const path = put("a.txt", `${"a".repeat(99)}!\nsheep 12\n`);
const stop = new AbortController();
setMaxListeners(64, stop.signal);
const costly = Array.from({ length: 64 }, () =>
  workspace
    .agent("greedy")
    .call("Grep", { pattern: "(a+)+$", path }, { signal: stop.signal })
    .catch(() => {}),
);
await new Promise((resolve) => setTimeout(resolve, 1000));
const started = performance.now();
await workspace.agent("modest").call("Grep", { pattern: "(\\w+ )+\\d", path });
console.log(`a Grep behind another agent's 64 that run away: ${Math.round(performance.now() - started)} ms`);
stop.abort();
await Promise.all(costly);
await workspace.close();
