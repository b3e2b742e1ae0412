// `pinfold/anthropic`. The SDK takes these plain objects, so nothing of it is imported.
import { AgentHandle, type AgentTool } from "../api/agent.js";
import { textEditor } from "../tools/editors/text-editor.js";
import type { Reply } from "../tools/reply.js";
import type { CallOptions } from "../workspace/call.js";
import { type AnyAgent, answerEditor, inOrder } from "./calls.js";
import { contentOf, plainText, type Spelling } from "./content.js";

export { memoryHandlers } from "./backends/memory.js";

type MediaType = "image/jpeg" | "image/png" | "image/gif" | "image/webp";
type ResultPart =
  { type: "text"; text: string } | { type: "image"; source: { type: "base64"; media_type: MediaType; data: string } };

type Definition =
  | { name: string; description: string; input_schema: AgentTool["inputSchema"] }
  | { type: "text_editor_20250728"; name: "str_replace_based_edit_tool" };

/** What the SDK's `toolRunner` calls. Functions are left out of a request. */
interface Runnable {
  parse(input: unknown): unknown;
  run(input: unknown, context?: { signal?: AbortSignal | null | undefined }): Promise<string | ResultPart[]>;
}

interface ToolUse {
  type: "tool_use";
  id: string;
  name: string;
  input: unknown;
}

interface ToolResult {
  type: "tool_result";
  tool_use_id: string;
  content: string | ResultPart[];
  is_error: boolean;
}

interface AnthropicOptions {
  /** Adds Anthropic's text editor tool. */
  textEditor?: boolean | undefined;
}

interface AnthropicToolkit {
  /** For `client.beta.messages.toolRunner`, and for `client.messages.create`. */
  tools: (Definition & Runnable)[];
  /** For a loop of your own: runs the calls in a message's `content`, and gives the next user message's. */
  answer(content: readonly { type: string }[], options?: CallOptions): Promise<ToolResult[]>;
}

const TEXT_EDITOR: Definition = { type: "text_editor_20250728", name: "str_replace_based_edit_tool" };

const SPELLING: Spelling<ResultPart> = {
  text: (text) => ({ type: "text", text }),
  picture: ({ data, mimeType }) => ({
    type: "image",
    source: { type: "base64", media_type: mimeType as MediaType, data },
  }),
};

/** The agent's tools, for Anthropic's Messages API. */
export function anthropicToolkit(agent: AnyAgent, options: AnthropicOptions = {}): AnthropicToolkit {
  const handle = AgentHandle.of(agent);
  const reply = (name: string, input: unknown, callOptions?: CallOptions): Promise<Reply> =>
    options.textEditor && name === textEditor.name
      ? answerEditor(agent, textEditor, input, callOptions)
      : handle.answer(name, input, callOptions);
  const definitions = handle.tools.map(
    ({ name, description, inputSchema }): Definition => ({ name, description, input_schema: inputSchema }),
  );

  return {
    tools: [...definitions, ...(options.textEditor ? [TEXT_EDITOR] : [])].map((definition) => ({
      ...definition,
      parse: (input) => input,
      run: async (input, context) =>
        forToolRunner(await reply(definition.name, input, { signal: context?.signal ?? undefined })),
    })),
    answer: (content, callOptions) =>
      inOrder(content.filter(isToolUse), async ({ id, name, input }) =>
        toResult(id, await reply(name, input, callOptions)),
      ),
  };
}

function isToolUse(block: { type: string }): block is ToolUse {
  return block.type === "tool_use";
}

function toResult(id: string, reply: Reply): ToolResult {
  return { type: "tool_result", tool_use_id: id, content: contentOf(reply, SPELLING), is_error: !!reply.isError };
}

/** The runner sets `is_error` only for what is thrown, and puts "Error: " before its message. */
function forToolRunner(reply: Reply): string | ResultPart[] {
  if (reply.isError) throw new Error(plainText(reply).replace(/^Error: /, ""));
  return contentOf(reply, SPELLING);
}
