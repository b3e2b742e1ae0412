// The hooks round a shell command, against what a checkpoint with git would take.
// Usage: node bench/recording.mjs [files] [rounds]
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { scratch } from "./scratch.mjs";
import { race, timed } from "./timing.mjs";

const [files = 10_000, rounds = 15] = process.argv.slice(2).map(Number);
const root = join(scratch, "root");
const env = { PATH: process.env.PATH, HOME: scratch, PINFOLD_STATE: join(scratch, "state") };
const gitEnv = { ...env, GIT_DIR: join(scratch, "git"), GIT_WORK_TREE: root };
const pathOf = (n) => join(root, `package-${Math.floor(n / 400)}`, `part-${Math.floor(n / 20) % 20}`, `file-${n}.ts`);

function run(program, args, options) {
  const { status, stdout, stderr } = spawnSync(program, args, { cwd: root, env, encoding: "utf8", ...options });
  if (status !== 0) throw new Error(`${program} ${args.join(" ")}: ${stderr}`);
  return stdout + stderr;
}

function gitRound() {
  for (const args of [["add", "-A"], ["write-tree"]]) run("git", args, { env: gitEnv });
  run(process.execPath, ["-e", "0"]);
}

function hook(hook_event_name, tool_use_id, { tool_name = "Bash", tool_input = { command: "make" }, node = [] } = {}) {
  const input = JSON.stringify({
    hook_event_name,
    session_id: "s",
    prompt_id: "p",
    cwd: root,
    tool_name,
    tool_input,
    tool_use_id,
  });
  return run(process.execPath, [...node, resolve("dist/cli.js"), "hook", "claude-code", "--root", root], { input });
}

/** The command: it changes three files in different folders. */
function command(round, rival) {
  for (const k of [1, 2, 3]) fs.appendFileSync(pathOf(((round * 3 + k) * 997) % files), `// ${rival} ${round}\n`);
}

// Files of 1 to 7 KB, twenty to a folder.
for (let n = 0; n < files; n++) {
  if (n % 20 === 0) fs.mkdirSync(join(pathOf(n), ".."), { recursive: true });
  const line = (_, i) => `export const value${i} = compute(${(n * 7919 + i * 104729) % 1000003}, "item ${n}");\n`;
  fs.writeFileSync(pathOf(n), Array.from({ length: 20 + (n % 120) }, line).join(""));
}
// git takes a file from the present second for one that may still change.
await sleep(2100);
run("git", ["init", "-q"], { env: gitEnv });

const PEAK = ["--import", "data:text/javascript,process.on('exit',()=>console.error(process.resourceUsage().maxRSS))"];
const peaks = [];
const firstGit = await timed(gitRound);
const first = await timed(() => peaks.push(hook("UserPromptSubmit", undefined, { node: PEAK })));
const edit = { tool_name: "Edit", tool_input: { file_path: pathOf(0) } };
const [git, shell, fileTool] = await race(rounds, [
  (round) => [gitRound(), command(round, "git"), gitRound()],
  (round) => [hook("PreToolUse", `c${round}`), command(round, "hook"), hook("PostToolUse", `c${round}`)],
  (round) => [
    hook("PreToolUse", `e${round}`, edit),
    fs.appendFileSync(pathOf(0), "\n"),
    hook("PostToolUse", `e${round}`, edit),
  ],
]);
peaks.push(hook("PreToolUse", "last", { node: PEAK }));

const recorded = run(process.execPath, [resolve("dist/cli.js"), "history", "--agent", "claude-code"])
  .trim()
  .split("\n");
if (recorded.length !== 2 * rounds) throw new Error(`${recorded.length} changes were recorded, of ${2 * rounds}.`);
const [firstPeak, peak] = peaks.map((kilobytes) => Math.round(Number(kilobytes) / 1024));
const row = (ms, gitMs, MB) => ({
  ms: Math.round(ms),
  "git, ms": Math.round(gitMs),
  ratio: Number((ms / gitMs).toFixed(2)),
  ...(MB && { MB }),
});
console.log(`${files} files, median of ${rounds} rounds`);
console.table({
  "first baseline": row(first, firstGit, firstPeak),
  "round a command": row(shell, git, peak),
  "round a file tool": row(fileTool, git),
});
