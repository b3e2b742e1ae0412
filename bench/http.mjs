// node bench/http.mjs [CLIENTS] [SECONDS]: many clients at once on one HTTP server. It reads memory from Linux's /proc.
// Each client is an agent of its own that calls without a pause: three Reads, then an Edit of its own line in a file
// that it shares with nine others. Half speak each generation of the protocol.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { openWorkspace } from "../dist/index.js";
import { temporarySite } from "./site.mjs";
import { percentile } from "./timing.mjs";

const [CLIENTS = 100, SECONDS = 60] = process.argv.slice(2).map(Number);
const SHARERS = 10;
/** Memory rises and falls with garbage collection, so peaks are compared: the last third's with the highest before. */
const FLAT = 1.1;
const VERSION = "2026-07-28";
const META = { "io.modelcontextprotocol/protocolVersion": VERSION, "io.modelcontextprotocol/clientCapabilities": {} };

const { root, state, serve } = temporarySite();
const clients = Array.from({ length: CLIENTS }, (_, index) => ({
  name: `agent-${index}`,
  token: randomUUID(),
  isModern: index % 2 === 0,
  filePath: join(root, `${Math.floor(index / SHARERS)}.txt`),
  edits: 0,
}));
const lineOf = ({ name }, edits) => `${name} has made ${edits} edits.\n`;
for (const client of clients) fs.appendFileSync(client.filePath, lineOf(client, 0) + "Some other line.\n".repeat(10));

const agents = Object.fromEntries(clients.map(({ name, token }) => [name, { read: ["**"], write: ["**"], token }]));
const server = await serve({ agents, limits: { writesPerMinute: 0 } });
const times = { Read: [], Edit: [] };
const errors = [];

/** Plain requests, so that the clients leave the processor to the server. */
async function call({ name: agent, token, isModern }, name, args) {
  const headers = {
    Authorization: `Bearer ${token}`,
    "Pinfold-Conversation": agent,
    "Content-Type": "application/json",
    Accept: "application/json, text/event-stream",
    "MCP-Protocol-Version": isModern ? VERSION : "2025-11-25",
    ...(isModern && { "Mcp-Method": "tools/call", "Mcp-Name": name }),
  };
  const params = { name, arguments: args, ...(isModern && { _meta: META }) };
  const started = performance.now();
  const outgoing = request(`${server.origin}/mcp`, { method: "POST", headers });
  outgoing.end(JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/call", params }));
  const body = await text((await once(outgoing, "response"))[0]);
  times[name].push(performance.now() - started);
  const { result } = JSON.parse(body.slice(body.indexOf("{")));
  if (!result || result.isError) throw new Error(body);
}

async function work(client, until) {
  const { filePath } = client;
  while (performance.now() < until) {
    for (let reads = 0; reads < 3; reads++) await call(client, "Read", { filePath, force: true });
    const [old_string, new_string] = [lineOf(client, client.edits), lineOf(client, client.edits + 1)];
    await call(client, "Edit", { filePath, old_string, new_string });
    client.edits++;
  }
}

const fromProc = (name) => fs.readFileSync(`/proc/${server.pid}/${name}`, "utf8");
const cpuMs = () =>
  10 *
  fromProc("stat")
    .split(" ")
    .slice(13, 15)
    .reduce((sum, ticks) => sum + Number(ticks), 0);
const memory = [];
const sampler = setInterval(() => memory.push(/VmRSS:\s+(\d+)/.exec(fromProc("status"))[1] / 1024), 500);
const [started, cpuBefore] = [performance.now(), cpuMs()];
await Promise.all(clients.map((client) => work(client, started + SECONDS * 1000).catch((error) => errors.push(error))));
const [seconds, cpu] = [(performance.now() - started) / 1000, cpuMs() - cpuBefore];
clearInterval(sampler);
await server.stop();

const all = [...times.Read, ...times.Edit];
const lost = clients.filter(
  (client) => !fs.readFileSync(client.filePath, "utf8").includes(lineOf(client, client.edits)),
);
const workspace = await openWorkspace({ roots: [root], state });
let audited = 0;
for await (const _ of workspace.activity()) audited++;
await workspace.close();
const third = memory.length / 3;
const thirds = [0, 1, 2].map((index) => Math.max(...memory.slice(index * third, (index + 1) * third)));

console.log(
  `${CLIENTS} clients for ${seconds.toFixed(0)} s: ${all.length} calls, ${(all.length / seconds).toFixed(0)} a second`,
);
for (const [name, values] of Object.entries({ ...times, All: all })) {
  console.log(
    `${name}: median ${percentile(values, 0.5).toFixed(0)} ms, p99 ${percentile(values, 0.99).toFixed(0)} ms`,
  );
}
console.log(
  `Server: ${(cpu / all.length).toFixed(2)} ms of CPU a call; ${thirds.map(Math.round).join(", ")} MB at the peak of each third`,
);
console.log(`Errors: ${errors.length}. Clients with a lost edit: ${lost.length}. Audit entries: ${audited}.`);
if (errors.length > 0) console.error(errors[0]);
if (errors.length + lost.length > 0 || audited !== all.length || thirds[2] > Math.max(thirds[0], thirds[1]) * FLAT)
  process.exitCode = 1;
