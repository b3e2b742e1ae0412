import { ServerResponse } from "node:http";
import { RESPONSE_ALREADY_SENT } from "@hono/node-server/utils/response";
import { createMcpHandler, type McpHttpHandler } from "@modelcontextprotocol/server";
import { LRUCache } from "lru-cache";
import type { WorkspaceHandle } from "../../api/workspace.js";
import { createServer, type ServerParts } from "../server.js";
import { readJson, whenSent } from "./body.js";
import { answerDirectly, asPlainCall } from "./direct.js";
import { refusal, refusalFor, unauthorized } from "./refusal.js";
import { type Exchange, Traffic } from "./traffic.js";

/** Names the agent that a request is from, or nothing if it is from none. */
type Authenticate = (request: Request) => string | undefined | Promise<string | undefined>;

interface Message {
  id?: unknown;
  method?: unknown;
  params?: { requestId?: unknown; clientInfo?: { name?: unknown } };
}

/** What Node's adapter has beside a request. */
export interface NodeParts {
  /** The body, if a framework has already read it. */
  parsed?: unknown;
  outgoing?: unknown;
}

const SOON = { "Retry-After": "1" };

/** MCP over HTTP. It needs nothing from earlier requests, so any server on the same store can take the next one. */
export class Endpoint {
  readonly #workspace: WorkspaceHandle;
  readonly #authenticate: Authenticate;
  readonly #traffic: Traffic;
  readonly #protocol: McpHttpHandler;
  readonly #clientNames = new LRUCache<string, string>({ max: 1000 });
  #closing: Promise<void> | undefined;

  constructor(workspace: WorkspaceHandle, authenticate: Authenticate) {
    this.#workspace = workspace;
    this.#authenticate = authenticate;
    this.#traffic = new Traffic(workspace.core.settings.http.maxCalls);
    this.#protocol = createMcpHandler(({ authInfo }) => createServer(authInfo?.extra?.parts as ServerParts));
  }

  async answer(request: Request, node: NodeParts = {}): Promise<Response> {
    const name = await this.#authenticate(request);
    if (!name) return unauthorized('The token is missing or wrong. Send an agent\'s as "Authorization: Bearer TOKEN".');
    if (request.method !== "POST") return refusal(405, "This server keeps no sessions. Use POST.", { Allow: "POST" });
    if (this.#closing) return refusal(503, "The server is shutting down. Try again shortly.", SOON);

    const exchange = this.#traffic.enter(name);
    if (!exchange) return tooManyCalls(name);
    const leave = (): void => this.#traffic.leave(exchange);
    const giveUp = (): void => {
      exchange.controller.abort();
      leave();
    };
    if (request.signal.aborted) giveUp();
    else request.signal.addEventListener("abort", giveUp);
    return whenSent(await this.#serve(request, node, exchange).catch(refusalFor), leave);
  }

  /** Refuses new requests, and lets those under way finish. */
  close(): Promise<void> {
    this.#closing ??= this.#traffic.drain().then(() => this.#protocol.close());
    return this.#closing;
  }

  async #serve(request: Request, { parsed, outgoing }: NodeParts, exchange: Exchange): Promise<Response> {
    const workspace = this.#workspace;
    const conversation = request.headers.get("pinfold-conversation");
    const agent = conversation
      ? workspace.agent(exchange.agent, { conversation })
      : workspace.standingAgent(exchange.agent);
    const body = parsed ?? (await readJson(request, workspace.core.settings.http.maxBodySize));
    const calls = ([body].flat() as (Message | null)[]).filter((message) => message?.id !== undefined);
    if (!this.#traffic.admit(exchange, calls.length)) return tooManyCalls(agent.name);

    const { id, method, params }: Message = body ?? {};
    const keyOf = (id: unknown): string => JSON.stringify([agent.conversation, id]);
    if (method === "tools/call") exchange.key = keyOf(id);
    // A client of 2025 cancels by a request of its own, which the SDK cannot tie to the call.
    if (method === "notifications/cancelled") this.#traffic.cancel(agent.name, keyOf(params?.requestId));
    // A subscription never ends, and the SDK limits those itself.
    if (method === "subscriptions/listen") this.#traffic.leave(exchange);

    // A client of 2025 names itself only in its first request.
    const client = JSON.stringify([agent.name, request.headers.get("user-agent")]);
    if (method === "initialize") this.#clientNames.set(client, String(params?.clientInfo?.name).slice(0, 100));
    const clientInfo = { name: this.#clientNames.get(client) };

    const { signal } = exchange.controller;
    const plain = outgoing instanceof ServerResponse && asPlainCall(request, body);
    if (plain) {
      await answerDirectly(plain, { agent, clientInfo, signal }, outgoing);
      return RESPONSE_ALREADY_SENT;
    }
    const parts: ServerParts = { agent: () => agent, clientInfo, signal };
    const authInfo = { token: "", clientId: agent.name, scopes: [], extra: { parts } };
    return this.#protocol.fetch(request, { parsedBody: body, authInfo });
  }
}

function tooManyCalls(agent: string): Response {
  return refusal(429, `The agent "${agent}" has too many calls under way (http.maxCalls). Wait for one to end.`, SOON);
}
