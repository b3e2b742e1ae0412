// The protocol as it was until 2025, which most clients speak, for a server that has only tools. That is five kinds of
// message, and loading the SDK and its schemas was a large part of the start. A test holds the two to each other.
import type { AgentHandle } from "../../api/agent.js";
import {
  answerToolCall,
  CAPABILITIES,
  INSTRUCTIONS,
  listTools,
  outcomeOf,
  RequestError,
  SERVER_INFO,
  type ToolCall,
} from "../answers.js";
import type { Connection, Message, Send } from "./connection.js";

export const VERSIONS: readonly unknown[] = ["2025-11-25", "2025-06-18", "2025-03-26", "2024-11-05", "2024-10-07"];

export function opensDirectly({ method, params }: Message): boolean {
  return method === "initialize" && VERSIONS.includes(params?.protocolVersion);
}

export function connectDirectly(agent: AgentHandle, send: Send): Connection {
  const running = new Map<unknown, AbortController>();
  let clientInfo: unknown;
  const say = (message: object): void => void send({ jsonrpc: "2.0", ...message });

  async function resultOf({ method, params }: Message, signal: AbortSignal): Promise<object> {
    switch (method) {
      case "initialize":
        clientInfo = params?.clientInfo;
        return {
          protocolVersion: params?.protocolVersion,
          capabilities: CAPABILITIES,
          serverInfo: SERVER_INFO,
          instructions: INSTRUCTIONS,
        };
      case "ping":
        return {};
      case "tools/list":
        return { tools: listTools(agent) };
      case "tools/call":
        return answerToolCall(agent, toToolCall(params), clientInfo, signal, say);
      default:
        throw new RequestError(RequestError.UNKNOWN_METHOD, "Method not found");
    }
  }

  async function answer(request: Message): Promise<void> {
    const { id } = request;
    const controller = new AbortController();
    running.set(id, controller);
    const outcome = await outcomeOf(resultOf(request, controller.signal));
    running.delete(id);
    if (!controller.signal.aborted) say({ id, ...outcome });
  }

  return {
    receive(message) {
      const { id, method, params } = message;
      if (method === "notifications/cancelled") running.get(params?.requestId)?.abort();
      else if (typeof method === "string" && (typeof id === "string" || typeof id === "number")) void answer(message);
    },
    close: async () => {},
  };
}

function toToolCall(params: Message["params"]): ToolCall {
  if (typeof params?.name !== "string")
    throw new RequestError(RequestError.INVALID_PARAMS, "params.name must name a tool.");
  return { name: params.name, arguments: params.arguments, _meta: params._meta ?? undefined };
}
