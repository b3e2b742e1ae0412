import { AgentHandle } from "../../api/agent.js";
import type { CallOptions } from "../../workspace/call.js";
import { type AnyAgent, fromJson, inOrder } from "../calls.js";
import { contentOf, dataUrl, type Spelling } from "../content.js";
import { type FunctionDefinition, type FunctionOptions, toFunction } from "./function.js";
import { answerPatch, offersPatch, type PatchOptions, type PatchResult } from "./patch.js";

type OutputPart = { type: "input_text"; text: string } | { type: "input_image"; image_url: string };

type CallItem =
  | { type: "function_call"; call_id: string; name: string; arguments: string }
  | { type: "apply_patch_call"; call_id: string; operation: unknown };

type OutputItem =
  | { type: "function_call_output"; call_id: string; output: string | OutputPart[] }
  | ({ type: "apply_patch_call_output"; call_id: string } & PatchResult);

interface ResponsesToolkit {
  /** For `client.responses.create`. */
  tools: (({ type: "function" } & FunctionDefinition) | { type: "apply_patch" })[];
  /** Runs the calls in a response's `output`, and gives the items for the next `input`. */
  answer(output: readonly { type: string }[], options?: CallOptions): Promise<OutputItem[]>;
}

const SPELLING: Spelling<OutputPart> = {
  text: (text) => ({ type: "input_text", text }),
  picture: (picture) => ({ type: "input_image", image_url: dataUrl(picture) }),
};

/** The agent's tools, for OpenAI's Responses API. */
export function responsesToolkit(agent: AnyAgent, options: FunctionOptions & PatchOptions = {}): ResponsesToolkit {
  const handle = AgentHandle.of(agent);
  const isCall = (item: { type: string }): item is CallItem =>
    item.type === "function_call" || (item.type === "apply_patch_call" && options.applyPatch === true);

  async function answerOne(call: CallItem, callOptions: CallOptions | undefined): Promise<OutputItem> {
    const { call_id } = call;
    if (call.type === "apply_patch_call") {
      return { type: "apply_patch_call_output", call_id, ...(await answerPatch(agent, call.operation, callOptions)) };
    }
    const reply = await handle.answer(call.name, fromJson(call.arguments), callOptions);
    return { type: "function_call_output", call_id, output: contentOf(reply, SPELLING) };
  }

  return {
    tools: [
      ...handle.tools.map((tool) => ({ type: "function" as const, ...toFunction(tool, options) })),
      ...(offersPatch(agent, options) ? [{ type: "apply_patch" as const }] : []),
    ],
    answer: (output, callOptions) => inOrder(output.filter(isCall), (call) => answerOne(call, callOptions)),
  };
}
