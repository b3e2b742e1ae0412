import type { Session } from "../store/store.js";
import { type ByteSource, CHUNK_BYTES, chunksOf, readAll } from "../text/source.js";

/** The hash by which history and conversations know a content. */
export async function hashOf(session: Session, content: ByteSource, signal?: AbortSignal): Promise<string> {
  const digest = session.digest();
  if (content.size <= CHUNK_BYTES) digest.update(await readAll(content));
  else for await (const chunk of chunksOf(content, signal)) digest.update(chunk);
  return digest.digest("hex");
}
