import { AgentHandle, type AgentTool } from "../../api/agent.js";
import { type AnyAgent, fromJson } from "../calls.js";
import { contentOf, dataUrl, type Spelling } from "../content.js";
import { type FunctionOptions, toFunction } from "./function.js";
import { answerPatch, offersPatch, type PatchOptions, type PatchResult } from "./patch.js";

type OutputPart = { type: "text"; text: string } | { type: "image"; image: string };

interface FunctionTool {
  type: "function";
  name: string;
  description: string;
  parameters: {
    type: "object";
    properties: Record<string, object>;
    required: string[];
    additionalProperties: false;
  };
  strict: boolean;
  invoke(context: unknown, input: string, details?: { signal?: AbortSignal }): Promise<string | OutputPart[]>;
  needsApproval(): Promise<boolean>;
  isEnabled(): Promise<boolean>;
}

interface PatchTool {
  type: "apply_patch";
  name: string;
  editor: Record<"createFile" | "updateFile" | "deleteFile", (operation: unknown) => Promise<PatchResult>>;
  needsApproval(): Promise<boolean>;
}

const SPELLING: Spelling<OutputPart> = {
  text: (text) => ({ type: "text", text }),
  picture: (picture) => ({ type: "image", image: dataUrl(picture) }),
};

/** The agent's tools, as `tools` for an `Agent` of `@openai/agents`. */
export function agentsSdkTools(
  agent: AnyAgent,
  options: FunctionOptions & PatchOptions = {},
): (FunctionTool | PatchTool)[] {
  const functions = AgentHandle.of(agent).tools.map((tool) => functionTool(tool, options));
  return offersPatch(agent, options) ? [...functions, patchTool(agent)] : functions;
}

function functionTool(tool: AgentTool, options: FunctionOptions): FunctionTool {
  const { parameters, ...definition } = toFunction(tool, options);
  return {
    type: "function",
    ...definition,
    // The SDK's type demands keywords that its code does not.
    parameters: parameters as FunctionTool["parameters"],
    invoke: async (_context, input, details) =>
      contentOf(await tool.run(fromJson(input), { signal: details?.signal }), SPELLING),
    needsApproval: async () => false,
    isEnabled: async () => true,
  };
}

function patchTool(agent: AnyAgent): PatchTool {
  const apply = (operation: unknown): Promise<PatchResult> => answerPatch(agent, operation);
  return {
    type: "apply_patch",
    name: "apply_patch",
    editor: { createFile: apply, updateFile: apply, deleteFile: apply },
    needsApproval: async () => false,
  };
}
