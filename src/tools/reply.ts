// A result or a failure as a model gets it: in MCP's content blocks, and within the reply limit.

import type { PinfoldError } from "../errors.js";
import type { Part } from "../formats/content.js";
import { withoutHalfPair } from "../text/characters.js";
import { count } from "../text/quantities.js";

export type Block =
  | { type: "text"; text: string }
  | { type: "image" | "audio"; data: string; mimeType: string }
  | { type: "resource"; resource: { uri: string; mimeType?: string; blob: string } };

export interface Reply {
  content: Block[];
  isError?: boolean;
  structuredContent?: Record<string, unknown>;
}

/** How much of a reply's room a text takes. */
type Measure = (text: string) => number;

/** What a tool that fills a reply leaves for its header and the notice of a cut. */
export const NOTICE_CHARS = 400;

export function toBlock(part: Part | Block): Block {
  if (typeof part === "string") return { type: "text", text: part };
  return "type" in part ? part : { type: "image", ...part };
}

export function failure({ message, verbatim }: PinfoldError, replyChars: number, sizeOf: Measure): Reply {
  const text = verbatim ? message : `Error: ${message}`;
  return { isError: true, content: fitBlocks([toBlock(text)], replyChars, sizeOf) };
}

/** The text of a reply's text blocks. */
export function textOf({ content }: Pick<Reply, "content">): string {
  return content.flatMap((block) => (block.type === "text" ? [block.text] : [])).join("\n");
}

/** The longest start of `text` within `room` that ends with a whole line, or with a whole character if none does. */
export function cutText(text: string, room: number): string {
  if (text.length <= room) return text;
  const lineEnd = text.lastIndexOf("\n", room);
  return lineEnd > 0 ? text.slice(0, lineEnd) : withoutHalfPair(text.slice(0, Math.max(0, room)));
}

/** The last resort for a tool that did not keep within the limit by itself. */
export function fitBlocks(blocks: Block[], replyChars: number, sizeOf: Measure): Block[] {
  const texts = blocks.flatMap((block) => (block.type === "text" ? block.text : []));
  if (texts.reduce((sum, text) => sum + sizeOf(text), 0) <= replyChars) return blocks;
  const fitted: Block[] = [];
  let [room, shown] = [replyChars - NOTICE_CHARS, 0];
  for (const block of blocks) {
    let text = block.type === "text" ? block.text : "";
    while (text && sizeOf(text) > room) text = cutText(text, Math.floor((text.length * room) / sizeOf(text)));
    fitted.push(block.type === "text" ? { type: "text", text } : block);
    room -= sizeOf(text);
    shown += text.length;
    if (block.type === "text" && text.length < block.text.length) break;
  }
  const total = count(texts.join("").length, "character");
  return [
    ...fitted,
    toBlock(`The reply was cut after ${shown} of ${total} (limits.replyChars). Ask for a part at a time.`),
  ];
}
