// Glob against the reference server, Grep against bare ripgrep, and the memory of the line tools. Build first.
//   node bench/find.mjs [tree | large] [--files 50000] [--megabytes 1024] [--rounds 5] [--folder DIR]
// With --folder, Grep searches that tree instead of a generated one.

import { execFile } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { parseArgs, promisify } from "node:util";
import { rgPath } from "@vscode/ripgrep";
import { scratch } from "./scratch.mjs";
import { CLI, connect, REFERENCE } from "./serve.mjs";
import { race, timed } from "./timing.mjs";

const option = (value) => ({ type: "string", default: value });
const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { files: option("50000"), megabytes: option("1024"), rounds: option("5"), folder: { type: "string" } },
});

const pinfold = (root) =>
  connect([CLI, "serve", root, "--tools", "files,pipeline", "--state", join(scratch, "state")], "ignore");

/** A first call warms each side up, and is reported apart. */
async function compare(task, ours, theirs) {
  const first = await timed(ours);
  await theirs();
  const [mine, other] = await race(Number(flags.rounds), [ours, theirs]);
  return {
    task,
    "first ms": Math.round(first),
    "median ms": mine,
    "other's ms": other,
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
  const root = flags.folder ? fs.realpathSync(flags.folder) : growTree(join(scratch, "tree"));
  const [ours, reference] = [await pinfold(root), await connect([REFERENCE, root], "ignore")];
  const pattern = "**/*.md";
  const rows = [
    await compare(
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
      await compare(`Grep ${pattern}, against ripgrep`, () => ours.call("Grep", { pattern, caseInsensitive }), bare),
    );
  }
  await Promise.all([ours.close(), reference.close()]);
  console.table(rows);
}

/** Each call has a server of its own, whose peak memory Linux reports. */
async function large() {
  const root = join(scratch, "large");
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
    rows.push({ call: `${tool} ${JSON.stringify(args)}`, ms, "peak MB": Math.round(server.peakMb()) });
    await server.close();
  }
  console.table(rows);
}

for (const [name, part] of Object.entries({ tree, large })) if ((positionals[0] ?? name) === name) await part();
