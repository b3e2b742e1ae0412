// `pinfold/ai-sdk`. Versions 6 and 7 take these plain objects, so nothing of `ai` is imported.
import { AgentHandle, type AgentTool } from "../api/agent.js";
import type { Reply } from "../tools/reply.js";
import type { AnyAgent } from "./calls.js";
import type { PictureOptions } from "./content.js";
import { type ModelOutput, toModelOutput } from "./model-output.js";

/** A Standard Schema that also gives its JSON Schema. */
interface InputSchema {
  "~standard": {
    version: 1;
    vendor: string;
    validate(value: unknown): { value: unknown };
    jsonSchema: Record<"input" | "output", () => Record<string, unknown>>;
  };
}

interface AiSdkTool {
  description: string;
  inputSchema: InputSchema;
  strict: false;
  execute(args: unknown, options?: { abortSignal?: AbortSignal | undefined }): Promise<Reply>;
  toModelOutput(result: { output: Reply }): ModelOutput;
}

/**
 * The agent's tools, as `tools` for `generateText`, `streamText` and `ToolLoopAgent`.
 * With a Chat Completions provider, set `pictures: false`: the SDK would send a picture's base64 as text.
 */
export function aiSdkTools(agent: AnyAgent, { pictures = true }: PictureOptions = {}): Record<string, AiSdkTool> {
  const adapt = (tool: AgentTool): AiSdkTool => ({
    description: tool.description,
    inputSchema: uncheckedSchema(tool),
    // OpenAI's Responses API would otherwise make every optional argument a required one.
    strict: false,
    execute: (args, options) => tool.run(args, { signal: options?.abortSignal }),
    toModelOutput: ({ output }) => toModelOutput(output, pictures),
  });
  return Object.fromEntries(AgentHandle.of(agent).tools.map((tool) => [tool.name, adapt(tool)]));
}

/** The tool checks its own arguments: it is more lenient, says what is wrong, and audits a refusal. */
function uncheckedSchema({ inputSchema }: AgentTool): InputSchema {
  // The SDK writes into the schema that it is given.
  const copy = (): Record<string, unknown> => structuredClone(inputSchema);
  return {
    "~standard": {
      version: 1,
      vendor: "pinfold",
      validate: (value) => ({ value }),
      jsonSchema: { input: copy, output: copy },
    },
  };
}
