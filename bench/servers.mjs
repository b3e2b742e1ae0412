// Changes a second with 1, 2 and 4 servers on one PostgreSQL that flushes every commit. Build first.
//   node bench/servers.mjs [--seconds 10] [--delay 5] [--build FOLDER] [--encrypted] [--store postgres://…]
// Without --store it starts a database of its own, which then shares this machine's cores with the servers. --delay puts
// a proxy before it, which adds that many milliseconds to each round trip and counts them. --build runs another checkout.
import { randomBytes, randomUUID } from "node:crypto";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import pg from "pg";
import { startPostgres } from "../test/support/postgres.js";
import { startRelay } from "../test/support/relay.js";
import { CLI, configFile, connect } from "./serve.mjs";
import { percentile } from "./timing.mjs";

const { values: flags } = parseArgs({
  options: {
    seconds: { type: "string", default: "10" },
    delay: { type: "string" },
    build: { type: "string" },
    encrypted: { type: "boolean" },
    store: { type: "string" },
  },
});
const cli = flags.build ? resolve(flags.build, "dist/cli.js") : CLI;
/** Each agent has one call under way. */
const TEAMS = [
  ...(flags.delay
    ? [
        { servers: 1, agents: 1 },
        { servers: 2, agents: 4 },
        { servers: 2, agents: 8 },
      ]
    : []),
  ...[1, 2, 4].map((servers) => ({ servers, agents: 16 })),
];
const WARM_UP_MS = 3000;
const FILLER = "a line that no edit touches\n".repeat(150);

const LOADS = {
  "a file each": (root, agent) => `${root}/${agent}.txt`,
  "one shared file": (root) => `${root}/shared.txt`,
};

/** Asks the database again and again how many changes wait for another's lock or row, and gives the mean. */
async function waitersDuring(database, work) {
  const client = new pg.Client(database);
  await client.connect();
  const counts = [];
  do {
    const { rowCount } = await client.query(
      "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'",
    );
    counts.push(rowCount);
  } while (await Promise.race([sleep(50, true), work.then(() => false)]));
  await client.end();
  return counts.reduce((sum, count) => sum + count) / counts.length;
}

async function measure(database, team, fileOf) {
  const relay = flags.delay && (await startRelay(database, Number(flags.delay)));
  const store = relay ? relay.url : database;
  const root = `/bench-${randomUUID()}`;
  const encryption = flags.encrypted ? { key: randomBytes(32).toString("base64") } : undefined;
  // The loop check stays on, with room for the run.
  const config = configFile({
    store,
    roots: [root],
    encryption,
    limits: { writesPerMinute: 100_000, lockTimeout: "1m" },
  });
  const servers = await Promise.all(
    Array.from({ length: team.servers }, () => connect([cli, "serve", "--config", config])),
  );
  const agents = Array.from({ length: team.agents }, (_, id) => ({
    ...{ id, edits: 0, server: servers[id % team.servers] },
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
  const tripsBefore = relay?.roundTrips;
  const editing = editFor(1000 * Number(flags.seconds));
  const [{ rate, latencies }, waiters] = await Promise.all([editing, waitersDuring(database, editing)]);
  const trips = (relay?.roundTrips - tripsBefore) / latencies.length;

  for (const agent of agents) {
    const text = await agent.server.call("Read", { filePath: agent.filePath, force: true });
    if (!text.includes(markOf(agent, agent.edits))) throw new Error(`An edit was lost in ${agent.filePath}.`);
  }
  await Promise.all(servers.map((server) => server.close()));
  relay?.close();
  return {
    ...team,
    "changes a second": Math.round(rate),
    "median ms": Math.round(percentile(latencies, 0.5)),
    "99% ms": Math.round(percentile(latencies, 0.99)),
    "waiting for a lock": Number(waiters.toFixed(2)),
    ...(relay && { "round trips": Number(trips.toFixed(1)) }),
  };
}

const postgres = flags.store ? undefined : await startPostgres({ durable: true });
const rows = [];
for (const [load, fileOf] of Object.entries(LOADS)) {
  for (const team of TEAMS) {
    rows.push({ load, ...(await measure(flags.store ?? (await postgres.newDatabase()), team, fileOf)) });
  }
}
await postgres?.remove();
console.table(rows);
