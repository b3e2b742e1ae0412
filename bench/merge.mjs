// The merge that undo uses: against `git merge-file` on this project's own source, and on long, repetitive files.
// node bench/merge.mjs [CASES]
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";

const folder = fs.mkdtempSync(join(tmpdir(), "pinfold-merge-"));
process.on("exit", () => fs.rmSync(folder, { recursive: true }));
const outfile = join(folder, "merge.cjs");
const contents = 'export * from "./src/text/diff/merge.ts"; export * from "./src/text/diff/unified.ts";';
await build({ stdin: { contents, resolveDir: "." }, bundle: true, platform: "node", outfile, logLevel: "error" });
const { mergeOut, Comparison } = (await import(pathToFileURL(outfile))).default;

let seed = 1;
function below(limit) {
  seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
  return Math.floor((seed / 2 ** 32) * limit);
}

/** Rewrites, removes, adds and copies lines. Those that it writes carry the author's name. */
function edit(lines, author, edits) {
  const result = [...lines];
  for (let n = 0; n < edits; n++) {
    const [at, size, from] = [below(result.length), 1 + below(5), below(result.length)];
    const fresh = Array.from({ length: size }, (_, i) => `// ${author} ${n}.${i}\n`);
    const kinds = [[1, fresh[0]], [size], [0, ...fresh], [size, ...fresh], [0, ...result.slice(from, from + size)]];
    result.splice(at, ...kinds[below(kinds.length)]);
  }
  return result;
}

const toBytes = (versions) =>
  Object.fromEntries(Object.entries(versions).map(([name, lines]) => [name, Buffer.from(lines.join(""))]));

const sources = execFileSync("git", ["ls-files", "src/*.ts"], { encoding: "utf8" }).trim().split("\n");
const tally = { cases: Number(process.argv[2] ?? 1000), cleanInGit: 0, sameBytes: 0, onlyHere: 0, droppedLines: 0 };
for (let n = 0; n < tally.cases; n++) {
  const before = fs.readFileSync(sources[below(sources.length)], "utf8").split(/(?<=\n)/);
  const after = edit(before, "change", 1 + below(3));
  const now = edit(after, "later", 1 + below(3));
  const versions = toBytes({ now, after, before });
  for (const [name, bytes] of Object.entries(versions)) fs.writeFileSync(join(folder, name), bytes);
  const git = spawnSync("git", ["merge-file", "-p", ...Object.keys(versions)], { cwd: folder });
  const { bytes } = await mergeOut(versions);
  if (git.status === 0) tally.cleanInGit++;
  if (git.status === 0 && bytes?.equals(git.stdout)) tally.sameBytes++;
  if (git.status !== 0 && bytes) tally.onlyHere++;
  if (bytes) tally.droppedLines += now.filter((line) => line.startsWith("// later") && !bytes.includes(line)).length;
}
console.log(tally);

async function time(name, work) {
  const [started, cpu] = [performance.now(), process.cpuUsage()];
  const outcome = await work();
  const { user, system } = process.cpuUsage(cpu);
  const [wall, memory] = [performance.now() - started, process.resourceUsage().maxRSS / 1024];
  console.log(`${name}: ${outcome}, ${wall | 0} ms (${((user + system) / 1000) | 0} of CPU), peak ${memory | 0} MB`);
}

const repetitive = (length, kinds) => Array.from({ length }, () => `value ${below(kinds)},\n`);
const periodic = Array.from({ length: 60_000 }, (_, n) => `value ${n % 3},\n`);
const halves = (lines, edits) => {
  const [top, bottom] = [lines.slice(0, 29_000), lines.slice(31_000)];
  const [middle, changed] = [lines.slice(29_000, 31_000), edit(top, "change", edits)];
  const now = [changed, middle, edit(bottom, "later", edits)].flat();
  return { before: lines, after: [changed, middle, bottom].flat(), now };
};
for (const [name, lines] of Object.entries({
  "60,000 lines of 3 kinds in turn, 10 edits a side": halves(periodic, 10),
  "60,000 lines of 20 kinds, 1,000 edits a side": halves(repetitive(60_000, 20), 1000),
  "60,000 lines of 2 kinds, unrelated": {
    before: repetitive(60_000, 2),
    after: repetitive(60_000, 2),
    now: repetitive(60_000, 2),
  },
})) {
  const versions = toBytes(lines);
  await time(name, async () => ((await mergeOut(versions)).bytes ? "merged" : "conflict"));
}

const large = Buffer.alloc(25 << 20, "a line of a large file, 0123456789\n");
const changed = Buffer.from(large);
for (let at = 0; at < changed.length; at += 35_000) changed[at] = 0x41;
await time("diff of 25 MB", async () => `${(await (await Comparison.of(large, changed)).write()).length} bytes`);
