// How bytes lie in the tables: whole chunks under a blob's id, then a tail in the row that owns them. So a small file
// is one row, and an append rewrites less than a chunk.
import { randomUUID } from "node:crypto";
import { type ByteSource, bytesSource, joinSources } from "../../text/source.js";
import { changedMeanwhile } from "../errors.js";
import type { OpenContent, Sql } from "../store.js";

const CHUNK = 64 * 1024;
/** How many chunks one statement carries. */
const BATCH = 16;
/** How long the chunks of a replaced file stay, for whoever is still reading it. */
const GRACE_SECONDS = 600;

export interface Body {
  size: number;
  blob: string | null;
  tail: Buffer;
}

export const EMPTY: Body = { size: 0, blob: null, tail: Buffer.alloc(0) };

/** Stores the chunks of `body` followed by `content`. The caller saves the result. */
export async function extendBody(sql: Sql, body: Body, content: ByteSource, subject: string): Promise<Body> {
  const first = Math.floor(body.size / CHUNK);
  const rest = joinSources(bytesSource(body.tail), content);
  const whole = Math.floor(rest.size / CHUNK);
  const blob = body.blob ?? (whole > 0 ? randomUUID() : null);
  const scratch = whole > BATCH ? Buffer.allocUnsafeSlow(BATCH * CHUNK) : undefined;
  async function readExactly(offset: number, length: number, scratch?: Buffer): Promise<Buffer> {
    const bytes = await rest.read(offset, length, scratch);
    if (bytes.length < length) throw changedMeanwhile(subject);
    return bytes;
  }
  for (let done = 0; done < whole; done += BATCH) {
    const count = Math.min(BATCH, whole - done);
    await sql.run(
      `INSERT INTO chunks (blob, number, bytes)
        SELECT ?, ? + n, substr(?::bytea, n * ${CHUNK} + 1, ${CHUNK}) FROM generate_series(0, ?::integer) AS n`,
      [blob, first + done, await readExactly(done * CHUNK, count * CHUNK, scratch), count - 1],
    );
  }
  return { size: body.size + content.size, blob, tail: await readExactly(whole * CHUNK, rest.size % CHUNK) };
}

/** Removes the chunks past `size`. The caller saves the result. */
export async function cutBody(sql: Sql, body: Body, size: number, subject: string): Promise<Body> {
  const whole = Math.floor(size / CHUNK);
  const tail = await openBody(sql, body, subject).read(whole * CHUNK, size % CHUNK);
  if (body.blob) await sql.run("DELETE FROM chunks WHERE blob = ? AND number >= ?", [body.blob, whole]);
  return { size: whole * CHUNK + tail.length, blob: body.blob, tail };
}

export function openBody(sql: Sql, { size, blob, tail }: Body, subject: string): OpenContent {
  const chunks: ByteSource = {
    size: size - tail.length,
    async read(offset, length, scratch) {
      const bytes = scratch && scratch.length >= length ? scratch.subarray(0, length) : Buffer.allocUnsafe(length);
      const last = Math.floor((offset + length - 1) / CHUNK);
      for (let filled = 0; filled < length; ) {
        const first = Math.floor((offset + filled) / CHUNK);
        const count = Math.min(BATCH, last - first + 1);
        // As text, it decodes straight into the result. The driver would allocate a buffer for each chunk.
        const rows = await sql.all<{ base64: string }>(
          "SELECT encode(bytes, 'base64') AS base64 FROM chunks WHERE blob = ? AND number BETWEEN ? AND ? ORDER BY number",
          [blob, first, first + count - 1],
        );
        if (rows.length < count) throw changedMeanwhile(subject);
        for (const { base64 } of rows) {
          const skip = (offset + filled) % CHUNK;
          filled += skip
            ? Buffer.from(base64, "base64").copy(bytes, filled, skip)
            : bytes.write(base64, filled, "base64");
        }
      }
      return bytes;
    },
  };
  return { ...joinSources(chunks, bytesSource(tail)), close: async () => {} };
}

/** Marks chunks that no row owns any more. */
export async function retire(sql: Sql, owners: readonly Pick<Body, "blob">[]): Promise<void> {
  for (const { blob } of owners) if (blob) await sql.run("INSERT INTO retired (blob) VALUES (?)", [blob]);
}

export function dropRetired(sql: Sql, graceSeconds = GRACE_SECONDS): Promise<void> {
  return sql.run(
    `WITH due AS (
        DELETE FROM retired WHERE blob IN (
          SELECT blob FROM retired WHERE time <= now() - make_interval(secs => ?) FOR UPDATE SKIP LOCKED)
        RETURNING blob)
      DELETE FROM chunks WHERE blob = ANY (ARRAY(SELECT blob FROM due))`,
    [graceSeconds],
  );
}
