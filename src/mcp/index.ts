// `pinfold/mcp`: the MCP server inside a program of your own.
import type { IncomingMessage, ServerResponse } from "node:http";
import { getRequestListener } from "@hono/node-server";
import type { Transport } from "@modelcontextprotocol/server";
import { type Agent, AgentHandle } from "../api/agent.js";
import { type Workspace, WorkspaceHandle } from "../api/workspace.js";
import { PinfoldError } from "../errors.js";
import { Endpoint, type NodeParts } from "./http/endpoint.js";
import { hostGuard } from "./http/hosts.js";
import { configuredTokens, Tokens } from "./http/tokens.js";
import { createServer } from "./server.js";
import { STDIO_STUB_MS, serveOnStdio } from "./stdio/index.js";

export interface HttpOptions {
  /** Names the agent that a request is from; nothing gets 401. By default `agents.NAME.token` decides. */
  authenticate?: ((request: Request) => string | undefined | Promise<string | undefined>) | undefined;
}

/** Mount it at any path. Its functions work apart from the object. */
export interface HttpHandler {
  /** For Hono, Next.js and whatever else takes a `Request`. */
  fetch(request: Request): Promise<Response>;
  /** For `node:http` and Express. */
  listener(request: IncomingMessage, response: ServerResponse): Promise<void>;
  /** Refuses new requests, and lets those under way finish. The workspace stays open. */
  close(): Promise<void>;
}

/** A workspace's agents over HTTP, with the checks and limits of `pinfold serve --http`. */
export function createHttpHandler(workspace: Pick<Workspace, "roots">, options: HttpOptions = {}): HttpHandler {
  const handle = WorkspaceHandle.of(workspace);
  const { settings } = handle.core;
  const configured = configuredTokens(settings);
  if (configured.length === 0 && !options.authenticate) {
    throw new PinfoldError("invalid", "Nobody could connect. Give an agent a token, or pass { authenticate }.");
  }
  const tokens = new Tokens(configured);
  const endpoint = new Endpoint(handle, options.authenticate ?? ((request) => tokens.senderOf(request)));
  const guard = hostGuard({ names: settings.http.hosts });
  const answer = async (request: Request, node?: NodeParts): Promise<Response> =>
    guard(request) ?? endpoint.answer(request, node);
  return {
    fetch: (request) => answer(request),
    // Express's JSON parser has read the stream, and left the result in `body`.
    listener: getRequestListener(
      (request, { incoming, outgoing }) =>
        answer(request, { parsed: incoming.readableEnded && "body" in incoming ? incoming.body : undefined, outgoing }),
      { overrideGlobalObjects: false },
    ),
    close: () => endpoint.close(),
  };
}

/** One agent's tools on this process's standard input and output, until the input ends or `signal` aborts. */
export function serveStdio(agent: Pick<Agent, "name">, { signal }: { signal?: AbortSignal } = {}): Promise<void> {
  const handle = AgentHandle.of(agent).withStubMs(STDIO_STUB_MS);
  const stop = signal ?? new AbortController().signal;
  return serveOnStdio(handle, stop, () => handle.caller.workspace.idle());
}

/** Any transport of the MCP SDK. */
export interface McpTransport {
  start(): Promise<void>;
  send(message: never): Promise<void>;
  close(): Promise<void>;
}

export interface McpServer {
  connect(transport: McpTransport): Promise<void>;
  close(): Promise<void>;
}

/** One agent's tools for one connection, over a transport of your choice. */
export function createMcpServer(agent: Pick<Agent, "name">): McpServer {
  const handle = AgentHandle.of(agent);
  const server = createServer({ agent: () => handle });
  return { connect: (transport) => server.connect(transport as Transport), close: () => server.close() };
}
