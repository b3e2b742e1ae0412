// `pinfold/langchain`. It needs the optional peer @langchain/core.
import { type ContentBlock, ToolMessage } from "@langchain/core/messages";
import { DynamicStructuredTool, type ToolRunnableConfig } from "@langchain/core/tools";
import { AgentHandle, type AgentTool } from "../api/agent.js";
import type { Reply } from "../tools/reply.js";
import type { AnyAgent } from "./calls.js";
import { contentOf, dataUrl, type PictureOptions, plainText, type Spelling } from "./content.js";

/** What `createAgent` and LangGraph's `ToolNode` add to a tool's config. */
interface Runtime extends ToolRunnableConfig {
  state?: { messages?: { response_metadata?: Record<string, unknown> }[] };
}

const STANDARD: Spelling<ContentBlock> = {
  text: (text) => ({ type: "text", text }),
  picture: (picture) => ({ type: "image_url", image_url: { url: dataUrl(picture) } }),
};

const OPENAI_RESPONSES: Spelling<ContentBlock> = {
  text: (text) => ({ type: "input_text", text }),
  picture: (picture) => ({ type: "input_image", image_url: dataUrl(picture) }),
};

/** The agent's tools, for `createAgent`, `bindTools` and LangGraph's `ToolNode`. */
export function langChainTools(agent: AnyAgent, { pictures = true }: PictureOptions = {}): DynamicStructuredTool[] {
  return AgentHandle.of(agent).tools.map((tool) => new UncheckedTool(tool, pictures));
}

/** Shows its schema, but leaves the check to the tool: it is more lenient, says what is wrong, and audits a refusal. */
class UncheckedTool extends DynamicStructuredTool {
  constructor({ name, description, inputSchema, run }: AgentTool, pictures: boolean) {
    super({
      name,
      description,
      // LangChain writes into the schema that it is given.
      schema: structuredClone(inputSchema),
      async func(args, _manager, runtime: Runtime = {}): Promise<unknown> {
        const reply = await run(args, { signal: runtime.signal });
        const content = pictures ? contentFor(reply, runtime) : plainText(reply);
        const id = runtime.toolCall?.id;
        const status = reply.isError ? "error" : "success";
        return id ? new ToolMessage({ name, content, status, tool_call_id: id }) : content;
      },
    });
  }

  override call(...args: Parameters<DynamicStructuredTool["call"]>): ReturnType<DynamicStructuredTool["call"]> {
    return super.call.apply(Object.create(this, { schema: { value: {} } }), args);
  }
}

/** LangChain passes a tool's pictures to OpenAI untranslated, so they are spelt for the API that made the call. */
function contentFor(reply: Reply, { state }: Runtime): string | ContentBlock[] {
  const caller = state?.messages?.findLast((message) => message.response_metadata?.model_provider)?.response_metadata;
  if (caller?.model_provider !== "openai") return contentOf(reply, STANDARD);
  // Chat Completions refuses a picture in a tool message.
  return caller.object === "response" ? contentOf(reply, OPENAI_RESPONSES) : plainText(reply);
}
