// Changes a second with 1, 2 and 4 servers on one PostgreSQL that flushes every commit. Build first.
//   node bench/servers.mjs [--seconds 10] [--encrypted] [--store postgres://…]
// Without --store it starts a database of its own, which then shares this machine's cores with the servers.
import { randomBytes, randomUUID } from "node:crypto";
import { parseArgs } from "node:util";
import { startPostgres } from "../test/support/postgres.js";
import { serve } from "./serve.mjs";
import { percentile } from "./timing.mjs";

const { values: flags } = parseArgs({
  options: { seconds: { type: "string", default: "10" }, encrypted: { type: "boolean" }, store: { type: "string" } },
});
/** Each has one call under way, however many servers there are. */
const AGENTS = 16;
const WARM_UP_MS = 3000;
const FILLER = "a line that no edit touches\n".repeat(150);

const LOADS = {
  "a file each": (root, agent) => `${root}/${agent}.txt`,
  "one shared file": (root) => `${root}/shared.txt`,
};

async function measure(store, count, fileOf) {
  const root = `/bench-${randomUUID()}`;
  const encryption = flags.encrypted ? { key: randomBytes(32).toString("base64") } : undefined;
  const config = { store, roots: [root], encryption, limits: { writesPerMinute: 0 } };
  const servers = await Promise.all(Array.from({ length: count }, () => serve(config)));
  const agents = Array.from({ length: AGENTS }, (_, id) => ({
    ...{ id, edits: 0, server: servers[id % count] },
    filePath: fileOf(root, id),
  }));
  const markOf = ({ id }, edits) => `<${id}:${edits}>`;
  const content = agents.map((agent) => `${markOf(agent, 0)}\n`).join("") + FILLER;
  for (const filePath of new Set(agents.map((agent) => agent.filePath)))
    await servers[0].call("Write", { filePath, content });
  for (const { server, filePath } of agents) await server.call("Read", { filePath });

  async function editFor(ms) {
    const [started, latencies] = [performance.now(), []];
    async function work(agent) {
      for (let sent = started; sent < started + ms; sent = performance.now()) {
        const [old_string, new_string] = [markOf(agent, agent.edits), markOf(agent, ++agent.edits)];
        await agent.server.call("Edit", { filePath: agent.filePath, old_string, new_string });
        latencies.push(performance.now() - sent);
      }
    }
    await Promise.all(agents.map(work));
    return {
      rate: (1000 * latencies.length) / (performance.now() - started),
      latencies,
    };
  }
  await editFor(WARM_UP_MS);
  const { rate, latencies } = await editFor(1000 * Number(flags.seconds));

  for (const agent of agents) {
    const text = await agent.server.call("Read", { filePath: agent.filePath, force: true });
    if (!text.includes(markOf(agent, agent.edits))) throw new Error(`An edit was lost in ${agent.filePath}.`);
  }
  await Promise.all(servers.map((server) => server.close()));
  return {
    servers: count,
    "changes a second": Math.round(rate),
    "median ms": Math.round(percentile(latencies, 0.5)),
    "99% ms": Math.round(percentile(latencies, 0.99)),
  };
}

const postgres = flags.store ? undefined : await startPostgres({ durable: true });
const rows = [];
for (const [load, fileOf] of Object.entries(LOADS)) {
  for (const count of [1, 2, 4]) {
    rows.push({ load, ...(await measure(flags.store ?? (await postgres.newDatabase()), count, fileOf)) });
  }
}
await postgres?.remove();
console.table(rows);
