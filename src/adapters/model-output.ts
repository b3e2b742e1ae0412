// A reply as the AI SDK gives it to a model.
import type { Reply } from "../tools/reply.js";
import { contentOf, plainText, type Spelling } from "./content.js";

/** Version 7 prefers another spelling of a picture, but this is the one that both take. */
type OutputPart = { type: "text"; text: string } | { type: "image-data"; data: string; mediaType: string };

export type ModelOutput = { type: "text" | "error-text"; value: string } | { type: "content"; value: OutputPart[] };

const SPELLING: Spelling<OutputPart> = {
  text: (text) => ({ type: "text", text }),
  picture: ({ data, mimeType }) => ({ type: "image-data", data, mediaType: mimeType }),
};

export function toModelOutput(reply: Reply, pictures: boolean): ModelOutput {
  const value = pictures ? contentOf(reply, SPELLING) : plainText(reply);
  if (typeof value !== "string") return { type: "content", value };
  return { type: reply.isError ? "error-text" : "text", value };
}
