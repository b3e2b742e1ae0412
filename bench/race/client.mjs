// A bare MCP client on stdio, so that what is timed is the server and not an SDK's checks of its replies.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";

export async function connect(argv) {
  // As clients do, it passes on little of its environment. NODE_EXTRA_CA_CERTS alone would add to every start.
  const server = spawn(process.execPath, argv, { stdio: ["pipe", "pipe", "ignore"], env: { PATH: process.env.PATH } });
  const closed = once(server, "close");
  const replies = createInterface({ input: server.stdout })[Symbol.asyncIterator]();
  const send = (message) => server.stdin.write(`${JSON.stringify({ jsonrpc: "2.0", ...message })}\n`);
  let lastId = 0;

  async function request(method, params) {
    send({ id: ++lastId, method, params });
    const { value } = await replies.next();
    const { result, error } = JSON.parse(value ?? '{"error": {"message": "the server ended"}}');
    if (error || result.isError)
      throw new Error(`${params.name ?? method}: ${error?.message ?? result.content[0].text}`);
    return result;
  }

  const clientInfo = { name: "bench", version: "1" };
  await request("initialize", { protocolVersion: "2025-06-18", capabilities: {}, clientInfo });
  send({ method: "notifications/initialized" });
  return {
    tools: async () => (await request("tools/list", {})).tools,
    call: async (name, args) => (await request("tools/call", { name, arguments: args })).content[0].text,
    close() {
      server.kill();
      return closed;
    },
  };
}
