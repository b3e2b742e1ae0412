import { createMcpHandler, type McpHttpHandler, ProtocolErrorCode } from "@modelcontextprotocol/server";
import type { AgentHandle } from "../../api/agent.js";
import type { WorkspaceHandle } from "../../api/workspace.js";
import { hasCode } from "../../errors.js";
import { createServer, type ServerParts } from "../server.js";
import { readText, whenSent } from "./body.js";
import { refusal, tooLarge, unauthorized } from "./refusal.js";
import { type Exchange, Traffic } from "./traffic.js";

/** Names the agent that a request is from, or nothing if it is from none. */
export type Authenticate = (request: Request) => string | undefined | Promise<string | undefined>;

interface Message {
  id?: unknown;
  method?: unknown;
  params?: { requestId?: unknown };
}

/** MCP over HTTP. It keeps nothing between requests, so any server on the same store can take the next one. */
export class Endpoint {
  readonly #workspace: WorkspaceHandle;
  readonly #authenticate: Authenticate;
  readonly #traffic: Traffic;
  readonly #protocol: McpHttpHandler;
  #closing: Promise<void> | undefined;

  constructor(workspace: WorkspaceHandle, authenticate: Authenticate) {
    this.#workspace = workspace;
    this.#authenticate = authenticate;
    this.#traffic = new Traffic(workspace.core.settings.http.maxCalls);
    this.#protocol = createMcpHandler(({ authInfo }) => createServer(authInfo?.extra?.parts as ServerParts));
  }

  /** `parsed` is the body, if a framework has already read it. */
  async answer(request: Request, parsed?: unknown): Promise<Response> {
    const name = await this.#authenticate(request);
    if (!name) return unauthorized('The token is missing or wrong. Send an agent\'s as "Authorization: Bearer TOKEN".');
    if (request.method !== "POST") return refusal(405, "This server keeps no sessions. Use POST.", { Allow: "POST" });
    if (this.#closing) return refusal(503, "The server is shutting down. Try again shortly.", { "Retry-After": "1" });

    const agent = this.#agentFor(name, request);
    if (agent instanceof Response) return agent;
    const exchange = this.#traffic.enter(name);
    if (!exchange) {
      const message = `The agent "${name}" has as many calls under way as http.maxCalls allows. Wait for one to end.`;
      return refusal(429, message, { "Retry-After": "1" });
    }
    const leave = (): void => this.#traffic.leave(exchange);
    request.signal.addEventListener("abort", leave);
    try {
      return whenSent(await this.#serve(request, parsed, agent, exchange), leave);
    } catch (error) {
      leave();
      throw error;
    }
  }

  /** Refuses new requests, and lets those under way finish. */
  close(): Promise<void> {
    this.#closing ??= this.#traffic.drain().then(() => this.#protocol.close());
    return this.#closing;
  }

  #agentFor(name: string, { headers }: Request): AgentHandle | Response {
    const conversation = headers.get("pinfold-conversation");
    try {
      return conversation ? this.#workspace.agent(name, { conversation }) : this.#workspace.standingAgent(name);
    } catch (error) {
      if (hasCode(error, "invalid", "denied")) return refusal(error.code === "denied" ? 403 : 400, error.message);
      throw error;
    }
  }

  async #serve(request: Request, parsed: unknown, agent: AgentHandle, exchange: Exchange): Promise<Response> {
    const body = parsed ?? (await this.#readJson(request));
    if (body instanceof Response) return body;
    const { id, method, params }: Message = body ?? {};
    const keyOf = (id: unknown): string => JSON.stringify([agent.conversation, id]);
    if (method === "tools/call") exchange.key = keyOf(id);
    // A client of 2025 cancels by a request of its own, which the SDK cannot tie to the call.
    if (method === "notifications/cancelled") this.#traffic.cancel(agent.name, keyOf(params?.requestId));
    // A subscription never ends, and the SDK limits those itself.
    if (method === "subscriptions/listen") this.#traffic.leave(exchange);

    const parts: ServerParts = { agent: () => agent, signal: exchange.controller.signal };
    const authInfo = { token: "", clientId: agent.name, scopes: [], extra: { parts } };
    return this.#protocol.fetch(request, { parsedBody: body, authInfo });
  }

  async #readJson(request: Request): Promise<unknown> {
    try {
      const text = await readText(request, this.#workspace.core.settings.http.maxBodySize);
      return text === undefined ? tooLarge() : JSON.parse(text);
    } catch {
      const error = { code: ProtocolErrorCode.ParseError, message: "The body is not JSON, or did not arrive whole." };
      return Response.json({ jsonrpc: "2.0", id: null, error }, { status: 400 });
    }
  }
}
