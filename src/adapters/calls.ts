// A model's calls, from the provider's form to the agent's tools.

import { type Agent, AgentHandle } from "../api/agent.js";
import { parseJson } from "../text/json.js";
import type { Editor } from "../tools/editors/editor.js";
import type { Reply } from "../tools/reply.js";
import { answerCall } from "../tools/runner.js";
import type { CallOptions } from "../workspace/call.js";

/** What `workspace.agent()` gives, whatever tools of its own the workspace has. */
export type AnyAgent = Pick<Agent, "name" | "tools">;

/** OpenAI sends arguments as JSON text. What is not JSON goes on as it is, for the tool to refuse on the record. */
export function fromJson(text: string): unknown {
  const args = parseJson(text.trim() || "{}");
  return args === undefined ? text : args;
}

export function answerEditor(agent: AnyAgent, editor: Editor, args: unknown, options?: CallOptions): Promise<Reply> {
  return answerCall(AgentHandle.of(agent).caller, editor.toolFor(args), args, options);
}

/** One at a time, since a model that asks for a Read and an Edit in one turn means them in that order. */
export async function inOrder<Item, Result>(
  items: readonly Item[],
  answer: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) results.push(await answer(item));
  return results;
}
