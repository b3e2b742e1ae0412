// A reply within what its client passes on whole.
import type { ReplyLimit } from "../clients/client.js";
import type { Call } from "../workspace/call.js";
import type { Block } from "./reply.js";

const MOST_ATTEMPTS = 4;
const LEAST_CHARS = 500;
/** A smaller reply is seldom of just the same make-up as the larger one. */
const MARGIN = 0.95;

/** How many of `chars` a text takes up. That is its length, unless it is closer to the limit on bytes or on lines. */
export function measureFor(chars: number, { bytes, lines }: ReplyLimit): (text: string) => number {
  return (text) =>
    Math.max(
      text.length,
      bytes ? Math.ceil((Buffer.byteLength(text) * chars) / bytes) : 0,
      lines ? Math.ceil(((text.split("\n").length - 1) * chars) / lines) : 0,
    );
}

/**
 * Tools count characters. If what `make` gives is too large in another way, it is made again with less room, so that
 * the tool itself says what it shows and how to go on. `make` changes nothing.
 */
export async function refit<T>(
  call: Call,
  room: number,
  make: (chars: number) => Promise<T>,
  textOf: (made: T) => string,
): Promise<T> {
  for (let attempt = 1, chars = room; ; attempt++) {
    const made = await make(chars);
    const text = textOf(made);
    const size = call.sizeOf(text);
    if (size <= Math.max(room, text.length) || attempt === MOST_ATTEMPTS) return made;
    chars = Math.max(Math.min(LEAST_CHARS, chars), Math.floor((Math.min(chars, text.length) * room * MARGIN) / size));
    call.notices.length = 0;
    call.onSuccess.length = 0;
    call.shown.clear();
  }
}

/** Makes the pictures smaller if together they take more than `room` characters of base64. */
export async function fitPictures(call: Call, blocks: Block[], room: number): Promise<Block[]> {
  const sizes = blocks.flatMap((block) => (block.type === "image" ? block.data.length : [])).sort((a, b) => a - b);
  let left = room;
  // Small pictures stay as they are, and the others share what those leave.
  while (sizes[0] !== undefined && sizes[0] <= left / sizes.length) left -= sizes.shift() ?? 0;
  if (sizes.length === 0) return blocks;
  const share = left / sizes.length;
  const { shrinkPicture } = await import("../formats/image/shrink.js");
  const fitted: Block[] = [];
  for (const block of blocks) {
    const isLarge = block.type === "image" && block.data.length > share;
    fitted.push(isLarge ? { type: "image", ...(await shrinkPicture(block, share, call.signal)) } : block);
  }
  const subject = sizes.length > 1 ? "The pictures were" : "The picture was";
  call.notices.push(`(${subject} made smaller to fit this client, so fine detail may be lost.)`);
  return fitted;
}
