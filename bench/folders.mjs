// Copies a folder of small files, deletes the copy and undoes that, turn by turn with cp and rm. Build first.
//   node bench/folders.mjs [--files 10000] [--rounds 5]
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { openWorkspace } from "../dist/index.js";
import { scratch } from "./scratch.mjs";
import { median, timed } from "./timing.mjs";

const option = (value) => ({ type: "string", default: value });
const { values: flags } = parseArgs({ options: { files: option("10000"), rounds: option("5") } });

/** Folders of 50 files, each with its own 0.5 to 4 KB of source. */
function plant(root) {
  for (let n = 0; n < Number(flags.files); n++) {
    const folder = join(root, "source", `package${Math.floor(n / 1000)}`, `module${Math.floor(n / 50)}`);
    const lines = Array.from(
      { length: 10 + (n % 70) },
      (_, i) => `export const value${i} = compute(items, ${n * i});\n`,
    );
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(join(folder, `file${n}.ts`), `// ${n}\n${lines.join("")}`);
  }
}

const root = join(scratch, "root");
const shell = (line) => execFileSync("sh", ["-c", line], { cwd: root });
plant(root);

const times = { cp: [], rm: [], copy: [], delete: [], undo: [] };
for (let round = 0; round < Number(flags.rounds); round++) {
  // With new records each time, history has none of the contents yet.
  const workspace = await openWorkspace({ roots: [root], state: join(scratch, `state${round}`) });
  const agent = workspace.agent();
  const works = {
    cp: () => shell("cp -a source theirs && sync"),
    copy: () => agent.files.copy("source", "ours"),
    rm: () => shell("rm -r theirs && sync"),
    delete: () => agent.files.delete("ours", { recursive: true }),
    undo: () => agent.call("Undo"),
  };
  for (const [name, work] of Object.entries(works)) {
    await workspace.core.retention.finish();
    shell("sync");
    times[name].push(await timed(work));
  }
  assert.equal(String(shell("diff -r source ours && rm -r ours")), "");
  await workspace.close();
}

const [cp, rm] = [median(times.cp), median(times.rm)];
const row = (work, against, yardstick, target) => {
  const ms = median(times[work]);
  return {
    work,
    ms: Math.round(ms),
    against,
    "its ms": Math.round(yardstick),
    ratio: Number((ms / yardstick).toFixed(2)),
    target,
  };
};
console.table([
  row("copy", "cp -a, sync", cp, 3),
  row("delete", "that, and rm -r, sync", cp + rm, 1.5),
  row("undo", "cp -a, sync", cp, 3),
]);
