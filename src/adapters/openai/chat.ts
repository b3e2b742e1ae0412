import { AgentHandle } from "../../api/agent.js";
import type { Reply } from "../../tools/reply.js";
import type { CallOptions } from "../../workspace/call.js";
import { type AnyAgent, fromJson, inOrder } from "../calls.js";
import { captionFor, dataUrl, PICTURE_FOLLOWS, type PictureOptions, picturesOf, plainText } from "../content.js";
import { type FunctionDefinition, type FunctionOptions, toFunction } from "./function.js";

type UserPart = { type: "text"; text: string } | { type: "image_url"; image_url: { url: string } };
type Message = { role: "tool"; tool_call_id: string; content: string } | { role: "user"; content: UserPart[] };

interface ToolCall {
  id: string;
  function: { name: string; arguments: string };
}

interface ChatToolkit {
  /** For `client.chat.completions.create`. */
  tools: { type: "function"; function: FunctionDefinition }[];
  /** Runs a message's `tool_calls`, and gives the messages that follow it. */
  answer(toolCalls: readonly { id: string }[] | null | undefined, options?: CallOptions): Promise<Message[]>;
}

/** The agent's tools, for Chat Completions: OpenAI's, or any server that speaks it. */
export function chatToolkit(agent: AnyAgent, options: FunctionOptions & PictureOptions = {}): ChatToolkit {
  const handle = AgentHandle.of(agent);
  const { pictures = true } = options;
  return {
    tools: handle.tools.map((tool) => ({ type: "function", function: toFunction(tool, options) })),

    async answer(toolCalls, callOptions): Promise<Message[]> {
      const answered = await inOrder(toolCalls?.filter(isFunctionCall) ?? [], async ({ id, function: called }) => ({
        id,
        reply: await handle.answer(called.name, fromJson(called.arguments), callOptions),
      }));
      const note = pictures ? PICTURE_FOLLOWS : undefined;
      const results = answered.map(
        ({ id, reply }): Message => ({ role: "tool", tool_call_id: id, content: plainText(reply, note) }),
      );
      // A tool message holds only text, and no other message may come between two of them.
      const content = pictures ? answered.flatMap(({ id, reply }) => pictureParts(id, reply)) : [];
      return content.length > 0 ? [...results, { role: "user", content }] : results;
    },
  };
}

function isFunctionCall(call: { id: string }): call is ToolCall {
  return "function" in call;
}

function pictureParts(id: string, reply: Reply): UserPart[] {
  const parts = picturesOf(reply).map(
    (picture): UserPart => ({ type: "image_url", image_url: { url: dataUrl(picture) } }),
  );
  return parts.length > 0 ? [{ type: "text", text: captionFor(id) }, ...parts] : [];
}
