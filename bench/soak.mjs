// Servers change a few shared files while they are killed at random. Then every acknowledged change must be there once,
// the records must agree with the files, and undoing them all must give the first files back.
// On PostgreSQL the database restarts too, every other time by a crash.
//   npm run soak -- [--changes 10000] [--servers 8] [--postgres] [--encrypted]
import assert from "node:assert/strict";
import { randomBytes, randomInt } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { openWorkspace } from "pinfold";
import { startPostgres } from "../test/support/postgres.js";
import { scratch } from "./scratch.mjs";
import { serve } from "./serve.mjs";

const { values: flags } = parseArgs({
  options: {
    changes: { type: "string", default: "10000" },
    servers: { type: "string", default: "8" },
    postgres: { type: "boolean" },
    encrypted: { type: "boolean" },
  },
});
/** On average. The kills keep pace with the work, so that a slow machine is not kept busy starting servers. */
const CHANGES_PER_KILL = 50;
const CHANGES_PER_RESTART = 300;
/** Now and then longer than a change keeps trying. */
const MOST_DOWN_MS = 12_000;
const END = "end\n";

const postgres = flags.postgres ? await startPostgres({ durable: true }) : undefined;
const root = join(scratch, "root");
const config = {
  roots: [root],
  state: join(scratch, "state"),
  limits: { writesPerMinute: 0 },
  store: await postgres?.newDatabase(),
  encryption: flags.encrypted ? { key: randomBytes(32).toString("base64") } : undefined,
};
const edited = ["a.txt", "b.txt", "c.txt"].map((name) => join(root, name));
const log = join(root, "shared.log");
const shared = [...edited, log];

/** Each change adds one line that no other adds. */
const acknowledged = new Set();
const inDoubt = new Set();
const refused = new Set();
const live = new Set();
let [sent, kills, restarts] = [0, 0, 0];
/** Settles once the latest restart is over. */
let restarting;
const isOver = () => acknowledged.size >= Number(flags.changes);

async function changeOnce(server) {
  const [line, filePath] = [`change ${sent++}`, shared[randomInt(shared.length)]];
  inDoubt.add(line);
  try {
    if (filePath === log) await server.call("Append", { filePath, content: `${line}\n` });
    else await server.call("Edit", { filePath, old_string: END, new_string: `${line}\n${END}` });
    acknowledged.add(line);
  } catch (error) {
    if (!error.message.includes("No connection to PostgreSQL")) throw error;
    refused.add(line);
  }
  inDoubt.delete(line);
}

/** Only a restart of the database excuses a server that does not start. */
async function startServer() {
  const before = restarting;
  await before;
  let server;
  try {
    server = await serve(config);
    for (const filePath of edited) await server.call("Read", { filePath, limit: 1 });
    return server;
  } catch (error) {
    if (restarting === before) throw error;
    await server?.close();
    return startServer();
  }
}

async function keepChanging() {
  while (!isOver()) {
    const server = await startServer();
    live.add(server);
    try {
      while (!isOver()) await changeOnce(server);
    } catch (error) {
      // Only a server that was killed may fail a call.
      if (live.has(server)) throw error;
    }
    live.delete(server);
    await server.close();
  }
}

async function keepKilling() {
  for (; !isOver(); await sleep(randomInt(100))) {
    if (kills * CHANGES_PER_KILL >= acknowledged.size) continue;
    const victim = [...live][randomInt(Math.max(1, live.size))];
    if (!live.delete(victim)) continue;
    process.kill(victim.pid, "SIGKILL");
    kills++;
  }
}

async function keepRestarting() {
  async function restart() {
    await postgres.stop(restarts++ % 2 ? "crash" : "cleanly");
    await sleep(MOST_DOWN_MS * Math.random() ** 3);
    await postgres.start();
  }
  for (; postgres && !isOver(); await sleep(randomInt(100))) {
    if ((restarts + 1) * CHANGES_PER_RESTART > acknowledged.size) continue;
    restarting = restart();
    await restarting;
  }
}

async function inWorkspace(work) {
  const workspace = await openWorkspace(config);
  return work(workspace, workspace.agent("checker").files).finally(() => workspace.close());
}

async function count(iterable) {
  let items = 0;
  for await (const _ of iterable) items++;
  return items;
}

await inWorkspace((_, files) => Promise.all(shared.map((path) => files.write(path, END))));
const since = Date.now() + 1;
const started = performance.now();
await Promise.all([keepKilling(), keepRestarting(), ...Array.from({ length: Number(flags.servers) }, keepChanging)]);
const seconds = Math.round((performance.now() - started) / 1000);

await inWorkspace(async (workspace, files) => {
  const contents = () => Promise.all(shared.map((path) => files.readText(path)));
  const lines = (await contents()).flatMap((text) => text.replace(END, "").split("\n").slice(0, -1));
  const found = new Set(lines);
  const faults = {
    lost: [...acknowledged].filter((line) => !found.has(line)).length,
    doubled: lines.length - found.size,
    "refused but made": lines.filter((line) => refused.has(line)).length,
    torn: lines.filter((line) => ![acknowledged, inDoubt, refused].some((set) => set.has(line))).length,
    "missing from history": lines.length - (await count(workspace.history({ since }))),
    "missing from the audit log":
      lines.length - (await count(workspace.activity({ op: "write", status: "ok", since }))),
    "temporary files": (postgres ? await files.list() : fs.readdirSync(root)).length - shared.length,
    "not undone": lines.length - (await workspace.undo({ since })).undone.length,
    "files not restored": (await contents()).filter((text) => text !== END).length,
  };
  const made = lines.length - acknowledged.size;
  const outages = postgres && { restarts, "refused while the database was down": refused.size };
  console.table({
    seconds,
    acknowledged: acknowledged.size,
    kills,
    ...outages,
    "made but not acknowledged": made,
    ...faults,
  });
  assert.deepEqual(Object.values(faults).filter(Boolean), [], "The soak found a fault.");
}).finally(() => postgres?.remove());
