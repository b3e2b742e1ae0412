import {
  type CallToolResult,
  CLIENT_INFO_META_KEY,
  type InputRequiredResult,
  type Tool as McpTool,
  Server,
  type ServerContext,
} from "@modelcontextprotocol/server";
import type { AgentHandle } from "../api/agent.js";
import { answerToolCall, CAPABILITIES, INSTRUCTIONS, listTools, SERVER_INFO } from "./answers.js";

export interface ServerParts {
  /** Asked at each request, since a client can change its roots. */
  agent(server: Server): AgentHandle | Promise<AgentHandle>;
  /** Adds to a server before it is connected. */
  attach?(server: Server): void;
  /** May send a call back to the client, for something that it lacks. */
  beforeCall?(server: Server, context: ServerContext): Promise<InputRequiredResult | undefined>;
  /** What the client said of itself to an earlier server, if this one is for a single request. */
  clientInfo?: unknown;
  /** Ends a call besides the protocol's own cancellation. */
  signal?: AbortSignal | undefined;
}

/** An MCP server for one connection or one request, in either generation of the protocol. */
export function createServer(parts: ServerParts): Server {
  const server = new Server(SERVER_INFO, { capabilities: CAPABILITIES, instructions: INSTRUCTIONS });

  server.setRequestHandler("tools/list", async () => ({ tools: listTools(await parts.agent(server)) as McpTool[] }));

  server.setRequestHandler("tools/call", async ({ params }, context) => {
    const question = await parts.beforeCall?.(server, context);
    if (question) return question;
    const agent = await parts.agent(server);
    const signal = parts.signal ? AbortSignal.any([context.mcpReq.signal, parts.signal]) : context.mcpReq.signal;
    const envelope: Record<string, unknown> | undefined = context.mcpReq.envelope;
    const clientInfo = envelope?.[CLIENT_INFO_META_KEY] ?? server.getClientVersion() ?? parts.clientInfo;
    const reply = await answerToolCall(agent, params, clientInfo, signal, (progress) => {
      // A client that has gone needs no progress.
      context.mcpReq.notify(progress).catch(() => {});
    });
    return reply as CallToolResult;
  });

  parts.attach?.(server);
  return server;
}
