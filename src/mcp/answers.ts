// What the server says, on any transport and in either generation of the protocol.
import type { AgentHandle, AgentTool } from "../api/agent.js";
import { CLIENTS } from "../clients/index.js";
import { messageOf } from "../errors.js";
import { isRecord, parseJson } from "../text/json.js";
import { type Reply, textOf } from "../tools/reply.js";
import { VERSION } from "../version.js";
import type { Progress } from "../workspace/call.js";

export const SERVER_INFO = { name: "pinfold", version: VERSION };
export const CAPABILITIES = { tools: {} };
/** Codex wants the first 512 characters to stand alone. It names no tool, since an agent may have any. */
export const INSTRUCTIONS =
  "These tools reach only the folders that their descriptions name. Every change is recorded and can be undone. " +
  "Read a file before you change it, and edit it rather than write it anew. Calls that you send together take effect " +
  'in that order. A long reply is cut, and its last line says how to go on. A line that starts "Warning:" means that ' +
  "the call was carried out but looks like a slip: check it.";

/** JSON-RPC's own failure, as opposed to a tool's. */
export class RequestError extends Error {
  static readonly UNKNOWN_METHOD = -32601;
  static readonly INVALID_PARAMS = -32602;
  static readonly INTERNAL = -32603;
  readonly code: number;

  constructor(code: number, message: string) {
    super(message);
    this.code = code;
  }
}

/** What a JSON-RPC response holds beside its id. */
export function outcomeOf(answer: Promise<object>): Promise<{ result: object } | { error: object }> {
  return answer.then(
    (result) => ({ result }),
    (error) => ({
      error: { code: error instanceof RequestError ? error.code : RequestError.INTERNAL, message: messageOf(error) },
    }),
  );
}

export interface ToolCall {
  name: string;
  arguments?: unknown;
  _meta?: { progressToken?: string | number | undefined } | undefined;
}

export interface ProgressNotification {
  method: "notifications/progress";
  params: { progressToken: string | number; progress: number; total?: number; message?: string };
}

export function listTools({ tools }: AgentHandle): Omit<AgentTool, "run">[] {
  return tools.map(({ run, ...tool }) => tool);
}

export async function answerToolCall(
  agent: AgentHandle,
  { name, arguments: args, _meta: { progressToken } = {} }: ToolCall,
  clientInfo: unknown,
  signal: AbortSignal,
  notify: (notification: ProgressNotification) => void,
): Promise<Reply> {
  const onProgress = ({ done: progress, total, message }: Progress): void => {
    if (progressToken === undefined) return;
    notify({ method: "notifications/progress", params: { progressToken, progress, total, message } });
  };
  const client = CLIENTS.find(({ replies }) => replies?.from.test(Object(clientInfo).name))?.replies;
  const reply = await agent.answer(name, args, { signal, onProgress, client });
  if (!reply.isError || agent.knows(name)) return client?.needsObject ? withObject(reply) : reply;
  throw new RequestError(RequestError.INVALID_PARAMS, textOf(reply).replace("Error: ", ""));
}

/** Puts an object beside a first text that is JSON of another kind. */
function withObject(reply: Reply): Reply {
  const first = reply.content.find((block) => block.type === "text");
  const value = first && !reply.structuredContent ? parseJson(first.text) : undefined;
  return value === undefined || isRecord(value) ? reply : { ...reply, structuredContent: { result: value } };
}
