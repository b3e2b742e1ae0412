import type { Sql } from "../store.js";
import { fromJson, toJson } from "./hashes.js";

/** Lines from the first to the last, counted from 1. */
export type LineRange = [first: number, last: number];

/** What a conversation knows of one file. It is stored as JSON, so this shape is part of the format. */
export interface Reading {
  /** Of the content that it last read or wrote. */
  hash: string;
  /** The encoding that it asked to read the file in. */
  encoding?: string | undefined;
  /** The lines that it was shown. Absent, it has seen them all. */
  lines?: LineRange[] | undefined;
  /** The Reads of this content, and when each was last sent. */
  views?: Record<string, number> | undefined;
}

export interface Reader {
  agent: string;
  conversation: string;
}

export async function getReading(
  sql: Sql,
  { agent, conversation }: Reader,
  path: string,
): Promise<(Reading & { time: number }) | undefined> {
  const row = await sql.get<{ reading: string; time: number }>(
    "SELECT reading, time FROM readings WHERE conversation = ? AND agent = ? AND path = ?",
    [conversation, agent, path],
  );
  return row && { ...fromJson<Reading>(sql, row.reading), time: row.time };
}

export function putReading(sql: Sql, { agent, conversation }: Reader, path: string, reading: Reading): Promise<void> {
  const { hash, encoding, lines, views } = reading;
  return sql.run(
    `INSERT INTO readings (conversation, agent, path, time, reading) VALUES (?, ?, ?, ?, ?)
      ON CONFLICT (conversation, agent, path) DO UPDATE SET time = excluded.time, reading = excluded.reading`,
    [conversation, agent, path, Date.now(), toJson(sql, { hash, encoding, lines, views })],
  );
}
