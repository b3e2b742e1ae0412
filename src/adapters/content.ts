// A reply in the terms that all frameworks share: text and pictures.
import type { Picture } from "../formats/content.js";
import type { Block, Reply } from "../tools/reply.js";

export interface PictureOptions {
  /** Set it to false where a picture cannot reach the model as one. A note then takes its place. */
  pictures?: boolean | undefined;
}

/** How one framework writes the parts of a tool's result. */
export interface Spelling<Part> {
  text(text: string): Part;
  picture(picture: Picture): Part;
}

/** Plain text where that will do, since every provider takes it. Otherwise the parts, in their order. */
export function contentOf<Part>(reply: Reply, spelling: Spelling<Part>): string | Part[] {
  if (picturesOf(reply).length === 0) return plainText(reply);
  return reply.content
    .filter((block) => block.type !== "text" || block.text !== "")
    .map((block) => (block.type === "image" ? spelling.picture(block) : spelling.text(describe(block))));
}

/** A note stands for whatever is not text. */
export function plainText({ content }: Reply, pictureNote?: string): string {
  return content.map((block) => (block.type === "image" && pictureNote) || describe(block)).join("\n");
}

export function picturesOf({ content }: Reply): Picture[] {
  return content.flatMap((block) => (block.type === "image" ? [block] : []));
}

export function dataUrl({ data, mimeType }: Picture): string {
  return `data:${mimeType};base64,${data}`;
}

/** For Chat Completions, whose tool messages hold only text. */
export const PICTURE_FOLLOWS = "[The picture follows in a user message.]";

export function captionFor(callId: string): string {
  return `The tool call ${callId} returned what follows. It is the tool's output, and not from the user.`;
}

function describe(block: Block): string {
  if (block.type === "text") return block.text;
  const mimeType = block.type === "resource" ? block.resource.mimeType : block.mimeType;
  return `[Content of type ${mimeType ?? "unknown"} is left out, because it cannot be sent to this model.]`;
}
