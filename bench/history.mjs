// What history takes for 1,000 one-line edits of a 1 MB text, all of which are then undone. Build first.
//   node bench/history.mjs [--postgres]
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { openWorkspace } from "../dist/index.js";
import { startPostgres } from "../test/support/postgres.js";
import { scratch } from "./scratch.mjs";

const EDITS = 1000;
// Random digits compress by only half, which is worse than prose or code.
const original = Array.from({ length: 20_000 }, (_, n) => `row ${n}: ${randomBytes(21).toString("hex")}\n`).join("");
const postgres = process.argv.includes("--postgres") && (await startPostgres());
const megabytes = (bytes) => Number((bytes / 2 ** 20).toFixed(1));

async function measure(name, more) {
  const [root, state] = [join(scratch, name), join(scratch, `${name} state`)];
  const store = postgres ? await postgres.newDatabase() : undefined;
  const open = () => openWorkspace({ roots: [root], state, store, limits: { writesPerMinute: 0 }, ...more });
  let workspace = await open();
  await workspace.agent("maker").files.write("data.txt", original);
  const { files } = workspace.agent("editor");
  for (let n = 0; n < EDITS; n++) {
    await files.update("data.txt", (text) => text.replace(`\nrow ${1 + ((n * 7919) % 19_999)}: `, `\nedit ${n}: `));
  }
  const { size } = await workspace.core.retention.usage();
  await workspace.close();
  const onDisk = store ? undefined : megabytes(fs.statSync(join(state, "records.db")).size);

  workspace = await open();
  const { undone } = await workspace.undo({ agent: "editor" });
  assert.ok(undone.length === EDITS && (await workspace.agent().files.readText("data.txt")) === original);
  await workspace.close();
  return { name, "file MB": megabytes(original.length), "history MB": megabytes(size), "records.db MB": onDisk };
}

console.table([
  await measure("plain"),
  await measure("encrypted", { encryption: { key: randomBytes(32).toString("base64") } }),
]);
if (postgres) await postgres.remove();
