// Telling encrypted bytes from plain ones. This is the only part that loads when no key is configured.
import { PinfoldError } from "../../errors.js";
import type { OpenContent } from "../store.js";

/** The NUL makes other programs take the file for binary. */
export const MARK = Buffer.from("\x89PINFOLD\x00\xd3\x1e\xa7\x5c\xf0\x0b\x96", "latin1");

/** A mark with this many bytes altered, or cut down to more than this, is a damaged one and not plain content. */
const TOLERANCE = 4;

/** What an error calls a content that history keeps. */
export const HISTORY = "The content that history keeps for this change";

/** Takes the first bytes of a file. */
export function isMarked(start: Buffer): boolean {
  const matching = MARK.reduce((sum, byte, index) => sum + Number(start[index] === byte), 0);
  return matching >= MARK.length - TOLERANCE || (matching === start.length && matching > TOLERANCE);
}

export function keyMissing(subject: string): PinfoldError {
  const message = `${subject} is encrypted, and no key is configured. Set encryption.key or encryption.keyCommand.`;
  return new PinfoldError("locked", message);
}

/** Makes one open thing of another. If that fails, the first is closed. */
export async function adapt<From extends OpenContent, To>(
  opened: From,
  make: (opened: From) => Promise<To>,
): Promise<To> {
  try {
    return await make(opened);
  } catch (error) {
    await opened.close();
    throw error;
  }
}
