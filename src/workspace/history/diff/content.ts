import { hasCode } from "../../../errors.js";
import type { Session } from "../../../store/store.js";
import { type Body, contentOf, storedItem } from "../../change/item.js";
import { bytesOf } from "../take-out.js";

/** A larger content is described, not compared. */
export const MOST_COMPARED = 32 << 20;

/** History does not keep what a copy added, but the file at `path` may still hold it. */
export async function loadContent(session: Session, path: string, body: Body): Promise<Buffer | undefined> {
  if (body.size > MOST_COMPARED) return undefined;
  const unlessGone = (error: unknown): undefined => {
    if (!hasCode(error, "not_found", "conflict")) throw error;
  };
  async function fromFile(): Promise<Buffer | undefined> {
    const stored = (await storedItem(session, path))?.body;
    const isSame = stored?.size === body.size && (await contentOf(session, stored)).hash === body.hash;
    return isSame ? bytesOf(stored) : undefined;
  }
  return (await bytesOf(body).catch(unlessGone)) ?? fromFile().catch(unlessGone);
}
