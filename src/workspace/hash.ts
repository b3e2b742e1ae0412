import type { Session } from "../store/store.js";
import { type ByteSource, chunksOf } from "../text/source.js";

/** The hash by which history and conversations know a content. */
export async function hashOf(session: Session, content: ByteSource, signal?: AbortSignal): Promise<string> {
  const digest = session.digest();
  for await (const chunk of chunksOf(content, signal)) digest.update(chunk);
  return digest.digest("hex");
}
