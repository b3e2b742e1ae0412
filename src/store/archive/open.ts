// Getting a content back, whole and checked.
import { createHash, hash } from "node:crypto";
import { hasCode, PinfoldError } from "../../errors.js";
import { type ByteSource, bufferFor, bytesSource, chunksOf, readAll } from "../../text/source.js";
import { storedHash } from "../records/hashes.js";
import type { Content } from "../records/steps.js";
import type { OpenContent, Session, Sql } from "../store.js";
import { SMALL_BYTES } from "./boundaries.js";
import { type Part, unpackChunk } from "./packing.js";
import { bytesOf, partsOf } from "./rows.js";

/** A larger content is read twice: once to check it, and once for the caller. */
const IN_MEMORY_BYTES = 8 << 20;

/** Gives nothing if the content is not kept, and fails with `damaged` if it does not match its hash. */
export async function openKept(session: Session, content: Content): Promise<OpenContent | undefined> {
  const found = (await openChunked(session.sql, content)) ?? (await session.contents.open(content.hash));
  if (!found) return undefined;
  const close = async (): Promise<void> => found.close?.();
  try {
    return { ...(await checked(found, content)), close };
  } catch (error) {
    await close();
    throw error;
  }
}

/** Many small contents at once, by hash. Any that is left out needs `openKept`, which finds it or says why not. */
export async function readSmallKept({ sql }: Session, contents: readonly Content[]): Promise<Map<string, Buffer>> {
  const small = contents.filter(({ size }) => size <= SMALL_BYTES);
  const named = new Map(small.map((content) => [storedHash(sql, content.hash), content]));
  const found = new Map<string, Buffer>();
  for (const [name, stored] of await bytesOf(sql, "archive_chunks", named.keys())) {
    const [content, bytes] = [named.get(name), unpackChunk(stored, sql.veil)];
    if (content && bytes && isSound(bytes, content)) found.set(content.hash, bytes);
  }
  return found;
}

/** The state of a kept content. It is read whole to tell. */
export async function inspectKept(session: Session, content: Content): Promise<"sound" | "missing" | "damaged"> {
  try {
    const kept = await openKept(session, content);
    await kept?.close();
    return kept ? "sound" : "missing";
  } catch (error) {
    if (hasCode(error, "damaged")) return "damaged";
    throw error;
  }
}

export function isSound(bytes: Uint8Array | undefined, content: Content): boolean {
  return bytes !== undefined && hash("sha256", bytes) === content.hash;
}

async function openChunked(sql: Sql, content: Content): Promise<(ByteSource & Partial<OpenContent>) | undefined> {
  for (const name of sql.veil?.aliases(content.hash) ?? [content.hash]) {
    if (content.size > SMALL_BYTES) {
      const parts = await partsOf(sql, name);
      if (parts) return joined(sql, parts);
    } else {
      const stored = (await bytesOf(sql, "archive_chunks", [name])).get(name);
      if (stored) return bytesSource(unpacked(sql, stored, content.size));
    }
  }
  return undefined;
}

function joined(sql: Sql, parts: readonly Part[]): ByteSource {
  let size = 0;
  const placed = parts.map((part) => {
    size += part.size;
    return { ...part, start: size - part.size, end: size };
  });
  return {
    size,
    async read(offset, wanted, scratch) {
      const bytes = bufferFor(Math.max(0, Math.min(wanted, size - offset)), scratch);
      const needed = placed.filter(({ start, end }) => end > offset && start < offset + bytes.length);
      const stored = await bytesOf(sql, "archive_chunks", new Set(needed.map((part) => part.name)));
      for (const { name, size, start } of needed) {
        unpacked(sql, stored.get(name), size).copy(bytes, Math.max(start - offset, 0), Math.max(offset - start, 0));
      }
      return bytes;
    },
  };
}

function unpacked({ veil }: Sql, stored: Uint8Array | undefined, size: number): Buffer {
  const bytes = stored && unpackChunk(stored, veil);
  if (bytes?.length !== size) throw damaged();
  return bytes;
}

async function checked(found: ByteSource, content: Content): Promise<ByteSource> {
  if (found.size !== content.size) throw damaged();
  const source = found.size > IN_MEMORY_BYTES ? found : bytesSource(await readAll(found));
  const digest = createHash("sha256");
  for await (const chunk of chunksOf(source)) digest.update(chunk);
  if (digest.digest("hex") !== content.hash) throw damaged();
  return { size: source.size, read: (...range) => source.read(...range) };
}

function damaged(): PinfoldError {
  const message =
    "The content that history keeps for this change is damaged, so it was not used. " +
    "Run `pinfold check` to see what else is, and restore the records from a backup.";
  return new PinfoldError("damaged", message);
}
