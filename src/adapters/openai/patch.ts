import { AgentHandle } from "../../api/agent.js";
import { applyPatch } from "../../tools/editors/apply-patch.js";
import type { CallOptions } from "../../workspace/call.js";
import { type AnyAgent, answerEditor } from "../calls.js";
import { plainText } from "../content.js";

export interface PatchOptions {
  /** Adds OpenAI's apply_patch tool, if the agent may write. */
  applyPatch?: boolean | undefined;
}

export interface PatchResult {
  status: "completed" | "failed";
  output: string;
}

export function offersPatch(agent: AnyAgent, options: PatchOptions): boolean {
  return options.applyPatch === true && AgentHandle.of(agent).caller.policy.has("write");
}

export async function answerPatch(agent: AnyAgent, operation: unknown, options?: CallOptions): Promise<PatchResult> {
  const reply = await answerEditor(agent, applyPatch, operation, options);
  return { status: reply.isError ? "failed" : "completed", output: plainText(reply) };
}
