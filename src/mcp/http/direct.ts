// A plain tool call, answered straight on Node's response. For each request the SDK builds a server, a transport and
// several web streams, which cost more than a Read. All else, and all that it would refuse, is left to it. A test holds
// the two to each other.
import type { ServerResponse } from "node:http";
import {
  CLIENT_INFO_META_KEY,
  classifyInboundRequest,
  isJsonContentType,
  SERVER_INFO_META_KEY,
  SUPPORTED_PROTOCOL_VERSIONS,
} from "@modelcontextprotocol/server";
import type { AgentHandle } from "../../api/agent.js";
import { isRecord } from "../../text/json.js";
import { answerToolCall, outcomeOf, SERVER_INFO, type ToolCall } from "../answers.js";
import { Responder } from "./responder.js";

const MODERN_VERSION = "2026-07-28";
const MODERN_MARKS = { resultType: "complete", _meta: { [SERVER_INFO_META_KEY]: SERVER_INFO } };
const PLAIN_PARAMS = ["name", "arguments", "_meta"];

export interface PlainCall {
  id: unknown;
  params: ToolCall & { _meta?: { [CLIENT_INFO_META_KEY]?: unknown } };
  /** It is in the protocol of 2026. */
  isModern: boolean;
}

export function asPlainCall({ headers }: Request, body: unknown): PlainCall | undefined {
  const { id, method, params } = Object(body);
  if (method !== "tools/call" || id === undefined || !arePlain(params)) return undefined;
  if (!isJsonContentType(headers.get("content-type"))) return undefined;
  const version = headers.get("mcp-protocol-version") ?? undefined;
  const { kind } = classifyInboundRequest({ httpMethod: "POST", protocolVersionHeader: version, body });
  const isInOrder =
    kind === "modern"
      ? version === MODERN_VERSION && headers.get("mcp-method") === method && headers.get("mcp-name") === params.name
      : kind === "legacy" &&
        (version === undefined || SUPPORTED_PROTOCOL_VERSIONS.includes(version)) &&
        ["application/json", "text/event-stream"].every((type) => headers.get("accept")?.includes(type));
  return isInOrder ? { id, params, isModern: kind === "modern" } : undefined;
}

/** `clientInfo` is what a client of 2025 said of itself earlier. */
export async function answerDirectly(
  { id, params, isModern }: PlainCall,
  { agent, clientInfo, signal }: { agent: AgentHandle; clientInfo: unknown; signal: AbortSignal },
  outgoing: ServerResponse,
): Promise<void> {
  const responder = new Responder(outgoing, { alwaysStreams: !isModern });
  const client = (isModern ? params._meta?.[CLIENT_INFO_META_KEY] : undefined) ?? clientInfo;
  const reply = answerToolCall(agent, params, client, signal, (progress) => responder.notify(progress));
  responder.end({
    id,
    ...(await outcomeOf(isModern ? reply.then((reply) => ({ ...reply, ...MODERN_MARKS })) : reply)),
  });
}

function arePlain(params: unknown): params is ToolCall {
  if (!isRecord(params) || !Object.keys(params).every((key) => PLAIN_PARAMS.includes(key))) return false;
  return typeof params.name === "string" && (params.arguments === undefined || isRecord(params.arguments));
}
