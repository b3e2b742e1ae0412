// Times Search on 10,000 generated files of 10 KB: node bench/search.mjs [--encrypted]. Build first.

import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { openWorkspace } from "../dist/index.js";
import { scratch } from "./scratch.mjs";
import { CLI } from "./serve.mjs";

const [FILES, FILE_BYTES, VOCABULARY, RUNS] = [10_000, 10_500, 200_000, 9];

let seed = 1;
function random() {
  seed = (seed * 48271) % 2147483647;
  return seed / 2147483647;
}

/** The word of a rank. Frequent words are short, as in a real language. */
function word(rank) {
  const syllable = "bcdfghklmnprstvz"[rank % 16] + "aeiou"[(rank >> 4) % 5];
  return rank < 80 ? syllable : syllable + word(Math.floor(rank / 80));
}

/** Paragraphs whose words follow Zipf's law. */
function prose() {
  let text = "";
  while (text.length < FILE_BYTES) {
    const line = Array.from({ length: 12 }, () => word(Math.floor(VOCABULARY ** random()))).join(" ");
    text += random() < 0.2 ? `${line}.\n\n` : `${line}\n`;
  }
  return text;
}

/** Prints the medians of the time that passed, and of this process's CPU time, which a busy machine disturbs less. */
async function time(name, runs, work, prepare = () => {}) {
  const [times, cpuTimes] = [[], []];
  for (let run = 0; run < runs; run++) {
    await prepare(run);
    const [start, cpuStart] = [performance.now(), process.cpuUsage()];
    await work(run);
    const { user, system } = process.cpuUsage(cpuStart);
    times.push(performance.now() - start);
    cpuTimes.push((user + system) / 1000);
  }
  const median = (values) => `${Math.round(values.sort((a, b) => a - b)[runs >> 1])} ms`.padStart(10);
  console.log(name.padEnd(48), median(times), ...(name.includes("new process") ? [] : ["  CPU", median(cpuTimes)]));
}

const [root, state, configFile] = ["root", "state", "config.json"].map((name) => join(scratch, name));
const pathOf = (file) => join(root, `folder${file % 100}`, `file${file}.md`);
const encryption = process.argv.includes("--encrypted") && { key: randomBytes(32).toString("base64") };
const config = { roots: [root], ...(encryption && { encryption }) };
const cli = (...args) =>
  execFileSync(process.execPath, [CLI, ...args, "--config", configFile, "--state", state], { stdio: "pipe" });

for (let file = 0; file < FILES; file++) {
  fs.mkdirSync(join(pathOf(file), ".."), { recursive: true });
  fs.writeFileSync(pathOf(file), prose());
}
fs.writeFileSync(configFile, JSON.stringify(config));
if (encryption) cli("encrypt");

const workspace = await openWorkspace({ ...config, state });
const agent = workspace.agent();
const question = (run) => [1, 30, 900, 20_000].map((rank) => word(rank + run)).join(" ");
async function search(query, expected) {
  const reply = await agent.call("Search", { query });
  if (reply.includes("Not indexed yet")) return search(query, expected);
  if (!reply.includes(expected)) throw new Error(`Unexpected reply:\n${reply}`);
}

const stalls = monitorEventLoopDelay();
stalls.enable();
await time("First Search", 1, () => search(question(0), ".md"));
console.log(
  `  peak memory ${process.resourceUsage().maxRSS >> 10} MB, longest stall ${Math.round(stalls.max / 1e6)} ms`,
);
await time(`Later Search (median of ${RUNS})`, RUNS, (run) => search(question(run), ".md"));
await time(
  "Later Search, after one file changed",
  RUNS,
  (run) => search(`needle${run}`, pathOf(run)),
  (run) => agent.files.append(pathOf(run), `needle${run}\n`),
);
await workspace.close();

const call = (tool, args) => cli("call", tool, JSON.stringify(args));
await time("Later Search in a new process (pinfold call)", RUNS, (run) => call("Search", { query: question(run) }));
await time("  for comparison, a Read in a new process", RUNS, () => call("Read", { filePath: pathOf(0) }));
const sizes = fs.readdirSync(state, { recursive: true }).map((name) => fs.statSync(join(state, name)).size);
console.log(`State folder: ${sizes.reduce((sum, size) => sum + size) >> 20} MB`);
