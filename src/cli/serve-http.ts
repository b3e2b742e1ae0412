import { once } from "node:events";
import { DEFAULT_AGENT, type WorkspaceHandle } from "../api/workspace.js";
import { Endpoint } from "../mcp/http/endpoint.js";
import { hostGuard } from "../mcp/http/hosts.js";
import { listen } from "../mcp/http/listen.js";
import { refusal } from "../mcp/http/refusal.js";
import { newToken, Tokens } from "../mcp/http/tokens.js";
import type { Address } from "./address.js";
import { note, onInterrupt } from "./terminal.js";

export async function serveHttp(workspace: WorkspaceHandle, { host, port }: Address, agent?: string): Promise<void> {
  const { settings, secrets } = workspace.core;
  const given = Object.entries(settings.agents ?? {}).flatMap(([name, { token }]) =>
    token ? [[name, token] as const] : [],
  );
  const own = process.env.PINFOLD_TOKEN;
  if (own) given.push([workspace.agent(agent).name, own]);
  const made = given.length > 0 ? [] : [[workspace.agent(agent ?? DEFAULT_AGENT).name, newToken()] as const];
  const tokens = new Tokens([...given, ...made]);
  secrets.add(...[...given, ...made].map(([, token]) => token));
  const endpoint = new Endpoint(workspace, (request) => tokens.senderOf(request));
  const guard = hostGuard({ names: settings.http.hosts, bound: host });
  const stopped = once(onInterrupt(), "abort");
  const listener = await listen(
    (request) => {
      const { pathname } = new URL(request.url);
      if (pathname === "/health") return Response.json({ status: "ok" });
      return guard(request) ?? (pathname === "/mcp" ? endpoint.answer(request) : refusal(404, "MCP is at /mcp."));
    },
    host,
    port,
  );
  note([`MCP: ${listener.url}/mcp`, ...made.map(([name, token]) => `Token of ${name}: ${token}`)].join("\n"));
  await stopped;
  await listener.close(() => endpoint.close());
}
