// What the server says, on any transport and in either generation of the protocol.
import type { AgentHandle, AgentTool } from "../api/agent.js";
import { type Reply, textOf } from "../tools/reply.js";
import { VERSION } from "../version.js";
import type { Progress } from "../workspace/call.js";

export const SERVER_INFO = { name: "pinfold", version: VERSION };
export const CAPABILITIES = { tools: {} };

/** JSON-RPC's own failure, as opposed to a tool's. */
export class RequestError extends Error {
  static readonly UNKNOWN_METHOD = -32601;
  static readonly INVALID_PARAMS = -32602;
  readonly code: number;

  constructor(code: number, message: string) {
    super(message);
    this.code = code;
  }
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
  signal: AbortSignal,
  notify: (notification: ProgressNotification) => void,
): Promise<Reply> {
  const onProgress = ({ done: progress, total, message }: Progress): void => {
    if (progressToken === undefined) return;
    notify({ method: "notifications/progress", params: { progressToken, progress, total, message } });
  };
  const reply = await agent.answer(name, args, { signal, onProgress });
  if (!reply.isError || agent.knows(name)) return reply;
  throw new RequestError(RequestError.INVALID_PARAMS, textOf(reply).replace("Error: ", ""));
}
