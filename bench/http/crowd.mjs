// Agents on one HTTP server. Each calls without a pause: three Reads, then an Edit of its own line. Half speak each
// generation of the protocol. The server's memory and processor time are read from Linux's /proc.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { temporarySite } from "../site.mjs";

const VERSION = "2026-07-28";
const META = { "io.modelcontextprotocol/protocolVersion": VERSION, "io.modelcontextprotocol/clientCapabilities": {} };

const lineOf = ({ name }, edits) => `${name} has made ${edits} edits.\n`;

/** `sharers` agents work on each file, and each adds `filler` to it. */
export async function startCrowd({ count, sharers, filler, cli }) {
  const { root, state, serve } = temporarySite(cli);
  const clients = Array.from({ length: count }, (_, index) => ({
    name: `agent-${index}`,
    token: randomUUID(),
    isModern: index % 2 === 0,
    filePath: join(root, `${Math.floor(index / sharers)}.txt`),
    edits: 0,
  }));
  for (const client of clients) fs.appendFileSync(client.filePath, lineOf(client, 0) + filler);
  const agents = Object.fromEntries(clients.map(({ name, token }) => [name, { read: ["**"], write: ["**"], token }]));
  const server = await serve({ agents, limits: { writesPerMinute: 0 } });
  const fromProc = (name) => fs.readFileSync(`/proc/${server.pid}/${name}`, "utf8");
  function cpuMs() {
    const [user, system] = fromProc("stat").split(" ").slice(13, 15).map(Number);
    return 10 * (user + system);
  }

  async function work(client, until, times) {
    const { filePath } = client;
    async function timedCall(name, args) {
      const started = performance.now();
      const text = await call(server.origin, client, name, args);
      times[name].push(performance.now() - started);
      return text;
    }
    while (performance.now() < until) {
      const [old_string, new_string] = [lineOf(client, client.edits), lineOf(client, client.edits + 1)];
      for (let reads = 0; reads < 3; reads++) {
        const page = await timedCall("Read", { filePath, force: true });
        if (!page.includes(old_string)) throw new Error(`${client.name} did not find its last edit.`);
      }
      await timedCall("Edit", { filePath, old_string, new_string });
      client.edits++;
    }
  }

  return {
    root,
    state,
    stop: server.stop,
    megabytes: () => /VmRSS:\s+(\d+)/.exec(fromProc("status"))[1] / 1024,
    /** The agents whose last edit is not in their file. */
    losers: () =>
      clients.filter((client) => !fs.readFileSync(client.filePath, "utf8").includes(lineOf(client, client.edits))),
    /** Any error ends the run. */
    async run(seconds) {
      const [started, cpuBefore, times] = [performance.now(), cpuMs(), { Read: [], Edit: [] }];
      await Promise.all(clients.map((client) => work(client, started + seconds * 1000, times)));
      const calls = times.Read.length + times.Edit.length;
      return { times, calls, ms: performance.now() - started, cpuMs: cpuMs() - cpuBefore };
    },
  };
}

/** Plain requests, so that the clients leave the processor to the server. */
async function call(origin, { name: agent, token, isModern }, name, args) {
  const headers = {
    Authorization: `Bearer ${token}`,
    "Pinfold-Conversation": agent,
    "Content-Type": "application/json",
    Accept: "application/json, text/event-stream",
    "MCP-Protocol-Version": isModern ? VERSION : "2025-11-25",
    ...(isModern && { "Mcp-Method": "tools/call", "Mcp-Name": name }),
  };
  const params = { name, arguments: args, ...(isModern && { _meta: META }) };
  const outgoing = request(`${origin}/mcp`, { method: "POST", headers });
  outgoing.end(JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/call", params }));
  const [response] = await once(outgoing, "response");
  const body = Buffer.concat(await response.toArray()).toString();
  const { result } = JSON.parse(body.slice(body.indexOf("{")));
  if (!result || result.isError) throw new Error(body);
  return result.content[0].text;
}
