import type { ImagePart, ModelMessage, TextPart, ToolResultPart } from "ai";
import { captionFor, PICTURE_FOLLOWS, picturesOf, plainText } from "../../../../adapters/content.js";
import { toModelOutput } from "../../../../adapters/model-output.js";
import type { Reply } from "../../../../tools/reply.js";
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

function pictureParts({ toolCallId, reply }: Answered): (TextPart | ImagePart)[] {
  const parts = picturesOf(reply).map(
    ({ data, mimeType }): ImagePart => ({ type: "image", image: data, mediaType: mimeType }),
  );
  return parts.length > 0 ? [{ type: "text", text: captionFor(toolCallId) }, ...parts] : [];
}
