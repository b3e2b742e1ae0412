// How bytes lie in the tables: whole chunks under a blob's id, then a tail in the row that owns them. So a small file
// is one row, and an append rewrites less than a chunk.
import { randomUUID } from "node:crypto";
import { type ByteSource, bufferFor, bytesSource, joinSources } from "../../text/source.js";
import { changedMeanwhile } from "../errors.js";
import type { OpenContent, Sql } from "../store.js";
import type { PostgresSql } from "./sql.js";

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
export async function cutBody(sql: PostgresSql, body: Body, size: number, subject: string): Promise<Body> {
  const whole = Math.floor(size / CHUNK);
  const tail = await openBody(sql, body, subject).read(whole * CHUNK, size % CHUNK);
  if (body.blob) await sql.run("DELETE FROM chunks WHERE blob = ? AND number >= ?", [body.blob, whole]);
  return { size: whole * CHUNK + tail.length, blob: body.blob, tail };
}

export function openBody(sql: PostgresSql, { size, blob, tail }: Body, subject: string): OpenContent {
  const chunks: ByteSource = {
    size: size - tail.length,
    async read(offset, length, scratch) {
      const bytes = bufferFor(length, scratch);
      const last = Math.floor((offset + length - 1) / CHUNK);
      for (let first = Math.floor(offset / CHUNK); first <= last; first += BATCH) {
        const count = Math.min(BATCH, last - first + 1);
        const rows = `SELECT bytes FROM chunks WHERE blob = '${blob}' AND number BETWEEN ${first} AND ${first + count - 1}`;
        // Each row's message ends with its chunk, and a trailer follows the rows.
        const messages = await sql.copyOut(
          `COPY (${rows} ORDER BY number) TO STDOUT (FORMAT binary)`,
          (message, row) => {
            const at = (first + row) * CHUNK - offset;
            if (message.length > CHUNK) message.subarray(-CHUNK).copy(bytes, Math.max(at, 0), Math.max(-at, 0));
          },
        );
        if (messages <= count) throw changedMeanwhile(subject);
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
