import type { ImagePart, ModelMessage, TextPart, ToolResultPart } from "ai";
import { captionFor, PICTURE_FOLLOWS, picturesOf, plainText } from "../../../../adapters/content.js";
import { toModelOutput } from "../../../../adapters/model-output.js";
import type { Reply } from "../../../../tools/reply.js";
import type { Turn } from "./ask.js";
import type { ModelChoice } from "./model.js";

export interface Answered {
  toolCallId: string;
  toolName: string;
  reply: Reply;
}

/** The messages that give the model one step's replies. */
export function toMessages(answered: Answered[], { provider }: ModelChoice, pictures: boolean): ModelMessage[] {
  // A tool message of Chat Completions holds only text.
  const following = pictures && provider === "openai-compatible" ? answered.flatMap(pictureParts) : [];
  const results = answered.map(
    ({ reply, ...call }): ToolResultPart => ({
      type: "tool-result",
      ...call,
      output:
        following.length > 0
          ? { type: "text", value: plainText(reply, PICTURE_FOLLOWS) }
          : toModelOutput(reply, pictures),
    }),
  );
  const message: ModelMessage = { role: "tool", content: results };
  return following.length > 0 ? [message, { role: "user", content: following }] : [message];
}

/** The calls are left out: half a call is not valid in any API, and is long. */
export function toCutOffMessages({ text, begun, cutOff }: Turn): ModelMessage[] {
  const cause = cutOff === "length" ? "at the token limit" : `(${cutOff})`;
  const content =
    `Your reply was cut off ${cause}, so none of its tool calls (${begun.join(", ")}) was run, and nothing changed. ` +
    "Make fewer calls at a time, and write long content in parts.";
  return [
    { role: "assistant", content: text.trim() || "…" },
    { role: "user", content },
  ];
}

function pictureParts({ toolCallId, reply }: Answered): (TextPart | ImagePart)[] {
  const parts = picturesOf(reply).map(
    ({ data, mimeType }): ImagePart => ({ type: "image", image: data, mediaType: mimeType }),
  );
  return parts.length > 0 ? [{ type: "text", text: captionFor(toolCallId) }, ...parts] : [];
}
