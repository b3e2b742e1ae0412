import {
  type CallToolResult,
  type InputRequiredResult,
  type Tool as McpTool,
  ProtocolError,
  ProtocolErrorCode,
  Server,
  type ServerContext,
} from "@modelcontextprotocol/server";
import type { AgentHandle } from "../api/agent.js";
import { textOf } from "../tools/reply.js";
import { VERSION } from "../version.js";
import type { Progress } from "../workspace/call.js";

export interface ServerParts {
  /** Asked at each request, since a client can change its roots. */
  agent(server: Server): AgentHandle | Promise<AgentHandle>;
  /** Adds to a server before it is connected. */
  attach?(server: Server): void;
  /** May send a call back to the client, for something that it lacks. */
  beforeCall?(server: Server, context: ServerContext): Promise<InputRequiredResult | undefined>;
  /** Ends a call besides the protocol's own cancellation. */
  signal?: AbortSignal | undefined;
}

/** An MCP server for one connection or one request, in either generation of the protocol. */
export function createServer(parts: ServerParts): Server {
  const server = new Server({ name: "pinfold", version: VERSION }, { capabilities: { tools: {} } });

  server.setRequestHandler("tools/list", async () => {
    const { tools } = await parts.agent(server);
    return { tools: tools.map(({ run, ...tool }) => tool as McpTool) };
  });

  server.setRequestHandler("tools/call", async ({ params }, context) => {
    const question = await parts.beforeCall?.(server, context);
    if (question) return question;
    const agent = await parts.agent(server);
    const signal = parts.signal ? AbortSignal.any([context.mcpReq.signal, parts.signal]) : context.mcpReq.signal;
    const reply = await agent.answer(params.name, params.arguments, { signal, onProgress: reporterFor(context) });
    if (reply.isError && !agent.knows(params.name)) {
      throw new ProtocolError(ProtocolErrorCode.InvalidParams, textOf(reply).replace("Error: ", ""));
    }
    return reply as CallToolResult;
  });

  parts.attach?.(server);
  return server;
}

function reporterFor({ mcpReq }: ServerContext): ((progress: Progress) => void) | undefined {
  const progressToken = mcpReq._meta?.progressToken;
  if (progressToken === undefined) return undefined;
  return ({ done, total, message }) => {
    const params = { progressToken, progress: done, total, message };
    // A client that has gone needs no progress.
    mcpReq.notify({ method: "notifications/progress", params }).catch(() => {});
  };
}
