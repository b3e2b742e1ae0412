// Glob against the reference server, Grep against bare ripgrep, and the memory of the line tools. Build first.
//   node bench/find.mjs [tree | large] [--files 50000] [--megabytes 1024] [--rounds 5] [--folder DIR]
// With --folder, Grep searches that tree instead of a generated one.
import { execFile } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs, promisify } from "node:util";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { rgPath } from "@vscode/ripgrep";

const option = (value) => ({ type: "string", default: value });
const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { files: option("50000"), megabytes: option("1024"), rounds: option("5"), folder: { type: "string" } },
});
const base = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "pinfold-bench-")));
const REFERENCE = createRequire(import.meta.url).resolve("@modelcontextprotocol/server-filesystem/dist/index.js");

async function connect(args) {
  const client = new Client({ name: "bench", version: "1" });
  const transport = new StdioClientTransport({ command: process.execPath, args, stderr: "ignore" });
  await client.connect(transport);
  async function call(name, args) {
    const reply = await client.callTool({ name, arguments: args }, { timeout: 600_000 });
    if (reply.isError) throw new Error(reply.content[0].text);
    return reply.content[0].text;
  }
  return { call, pid: transport.pid, close: () => client.close() };
}

const pinfold = (root) =>
  connect(["dist/cli.js", "serve", root, "--tools", "files,pipeline", "--state", join(base, "state")]);

async function timed(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/** The two take turns, so that both meet the same load. The first round warms them up. */
async function race(task, ours, theirs) {
  const times = [[], []];
  for (let round = 0; round <= Number(flags.rounds); round++) {
    for (const [side, work] of [ours, theirs].entries()) times[side].push(await timed(work));
  }
  const [mine, other] = times.map(([, ...rest]) => rest.sort((a, b) => a - b)[rest.length >> 1]);
  return {
    task,
    "first ms": Math.round(times[0][0]),
    "median ms": Math.round(mine),
    "other's ms": Math.round(other),
    ratio: Number((mine / other).toFixed(3)),
  };
}

function growTree(root) {
  const body = Array.from({ length: 80 }, (_, n) => `export const value${n} = compute(items, ${n}); // a line\n`).join(
    "",
  );
  for (let n = 0; n < Number(flags.files); n++) {
    const folder = join(root, `package${Math.floor(n / 1000)}`, `module${Math.floor(n / 50) % 20}`);
    if (n % 50 === 0) fs.mkdirSync(folder, { recursive: true });
    const marks =
      (n % 500 === 0 ? `function fetchOrder${n}Async() {}\n` : "") + (n % 10 === 0 ? "// TODO: tidy\n" : "");
    fs.writeFileSync(join(folder, `file${n}.${n % 100 === 0 ? "md" : "ts"}`), body + marks);
  }
  fs.writeFileSync(join(root, ".gitignore"), "node_modules/\ndist/\n*.log\n/coverage\n");
  return root;
}

async function tree() {
  const root = flags.folder ? fs.realpathSync(flags.folder) : growTree(join(base, "tree"));
  const [ours, reference] = [await pinfold(root), await connect([REFERENCE, root])];
  const pattern = "**/*.md";
  const rows = [
    await race(
      "Glob, against search_files",
      () => ours.call("Glob", { pattern }),
      () => reference.call("search_files", { path: root, pattern }),
    ),
  ];
  for (const [pattern, caseInsensitive] of [
    ["fetchOrder"],
    ["fetchorder", true],
    ["function \\w+Async\\("],
    ["TODO"],
  ]) {
    const args = ["--hidden", "--no-require-git", "-n", ...(caseInsensitive ? ["-i"] : []), pattern, root];
    const bare = () =>
      promisify(execFile)(rgPath, args, { maxBuffer: 2 ** 30 }).catch((error) => {
        if (error.code !== 1) throw error;
      });
    rows.push(
      await race(`Grep ${pattern}, against ripgrep`, () => ours.call("Grep", { pattern, caseInsensitive }), bare),
    );
  }
  await Promise.all([ours.close(), reference.close()]);
  console.table(rows);
}

/** Each call has a server of its own, whose peak memory Linux reports. */
async function large() {
  const root = join(base, "large");
  fs.mkdirSync(root);
  const lines = Array.from(
    { length: 2 ** 14 },
    (_, n) => `${`${n} ${n % 4000 ? "INFO" : "ERROR"} request served`.padEnd(63, ".")}\n`,
  );
  const megabyte = Buffer.from(lines.join(""));
  for (let n = 0; n < Number(flags.megabytes); n++) fs.appendFileSync(join(root, "big.log"), megabyte);
  const rows = [];
  for (const [tool, args] of [
    ["lineCount", {}],
    ["sliceFile", { start: -10 }],
    ["sliceFile", { start: Number(flags.megabytes) * 2 ** 13 }],
    ["grepFile", { pattern: "ERROR", numbered: true }],
    ["grepFile", { pattern: "^\\d+ [A-Z]{4} " }],
    ["readTextFile", {}],
  ]) {
    const server = await pinfold(root);
    const ms = Math.round(await timed(() => server.call(tool, { path: "big.log", ...args })));
    const peak = /VmHWM:\s*(\d+)/.exec(fs.readFileSync(`/proc/${server.pid}/status`, "utf8"))[1];
    rows.push({ call: `${tool} ${JSON.stringify(args)}`, ms, "peak MB": Math.round(peak / 1024) });
    await server.close();
  }
  console.table(rows);
}

try {
  for (const [name, part] of Object.entries({ tree, large })) if ((positionals[0] ?? name) === name) await part();
} finally {
  fs.rmSync(base, { recursive: true, force: true });
}
