// What recording keeps between two looks: the calls that are under way, and each chat's turn. It is for SQLite only.
import { overlap } from "../../paths.js";
import type { Sql } from "../../store.js";
import type { Change } from "../changes.js";
import { plainText, storedText } from "../hashes.js";
import { within } from "../where.js";

/** A call or a chat that has been silent this long is over. */
const STALE_MS = 30 * 86_400_000;

export type Chat = Pick<Change, "agent" | "conversation">;

export interface OpenCall extends Chat {
  root: string;
  /** Where a client gives its calls no ids, several may share one. */
  id: string;
  /** The only files that it may change. */
  files?: string[] | undefined;
  /** The end of its chat's turn does not end it. */
  lasting?: boolean | undefined;
}

export interface StoredCall extends OpenCall {
  seq: number;
  /** The number of the last change before it. */
  since: number;
}

export async function addCall(sql: Sql, { root, agent, conversation, id, files, lasting }: OpenCall): Promise<void> {
  await sql.run("DELETE FROM open_calls WHERE time < ?", [Date.now() - STALE_MS]);
  await sql.run(
    "INSERT INTO open_calls (root, agent, conversation, id, files, since, time, lasting) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
    [
      root,
      agent,
      conversation,
      id,
      files ? JSON.stringify(files) : null,
      await lastSeq(sql),
      Date.now(),
      lasting ? 1 : 0,
    ],
  );
}

/** The calls that may change something in the folder, newest first. */
export async function callsAround(sql: Sql, folder: string): Promise<StoredCall[]> {
  const rows = await sql.all<Omit<StoredCall, "files"> & { files: string | null }>(
    "SELECT seq, root, agent, conversation, id, files, since FROM open_calls ORDER BY seq DESC",
  );
  return rows
    .filter(({ root }) => overlap(root, folder))
    .map((row) => ({ ...row, files: row.files === null ? undefined : JSON.parse(row.files) }));
}

export function dropCall(sql: Sql, { seq }: StoredCall): Promise<void> {
  return sql.run("DELETE FROM open_calls WHERE seq = ?", [seq]);
}

export async function dropCallsOf(sql: Sql, { agent, conversation }: Chat): Promise<number> {
  const statement = "DELETE FROM open_calls WHERE agent = ? AND conversation = ? AND lasting = 0 RETURNING id";
  return (await sql.transaction((sql) => sql.all(statement, [agent, conversation]))).length;
}

export interface ChatState extends Pick<Change, "turn" | "prompt"> {
  root: string;
}

export async function loadChat(sql: Sql, { agent, conversation }: Chat): Promise<ChatState | undefined> {
  const row = await sql.get<{ root: string; turn: string | null; prompt: string | null }>(
    "SELECT root, turn, prompt FROM chats WHERE agent = ? AND conversation = ?",
    [agent, conversation],
  );
  return (
    row && { root: row.root, turn: row.turn ?? undefined, prompt: row.prompt ? plainText(sql, row.prompt) : undefined }
  );
}

export function saveChat(sql: Sql, { agent, conversation }: Chat, { root, turn, prompt }: ChatState): Promise<void> {
  return sql.transaction(async (sql) => {
    await sql.run("DELETE FROM chats WHERE time < ?", [Date.now() - STALE_MS]);
    await sql.run("REPLACE INTO chats (agent, conversation, root, turn, prompt, time) VALUES (?, ?, ?, ?, ?, ?)", [
      ...[agent, conversation, root, turn ?? null],
      prompt ? storedText(sql, prompt) : null,
      Date.now(),
    ]);
  });
}

/** The number of the newest change that there ever was. */
export async function lastSeq(sql: Sql): Promise<number> {
  return (await sql.get<{ seq: number }>("SELECT seq FROM sqlite_sequence WHERE name = 'changes'"))?.seq ?? 0;
}

/** The changes through Pinfold that concern a folder, oldest first. */
export async function changesSince(sql: Sql, seq: number, folder: string): Promise<string[]> {
  const rows = await sql.all<{ id: string; locks: string }>(
    "SELECT id, locks FROM changes WHERE seq > ? AND phase IS NULL AND action <> 'record' ORDER BY seq",
    [seq],
  );
  return rows
    .filter(({ locks }) => JSON.parse(locks).some((lock: string) => overlap(lock, folder)))
    .map(({ id }) => id);
}

/** Makes a change the newest, so that one that was found late can stand before it. */
export async function moveToEnd(sql: Sql, id: string): Promise<void> {
  await sql.run("UPDATE sqlite_sequence SET seq = seq + 1 WHERE name = 'changes'");
  await sql.run("UPDATE changes SET seq = ? WHERE id = ?", [await lastSeq(sql), id]);
}

/** One agent's changes in the call's root since the call began, as far as they are in no turn. */
export async function turnlessSince(sql: Sql, { since, root }: StoredCall, agent: string): Promise<string[]> {
  const { text, values } = within("path || ''", [root]);
  const rows = await sql.all<{ id: string }>(
    `SELECT id FROM changes LEFT JOIN notes ON change_id = id
      WHERE seq > ? AND phase IS NULL AND agent = ? AND turn IS NULL AND ${text} ORDER BY seq`,
    [since, agent, ...values],
  );
  return rows.map(({ id }) => id);
}

type Turn = Pick<Change, "conversation" | "turn" | "prompt" | "label">;

export async function joinTurn(sql: Sql, id: string, { conversation, turn, prompt, label }: Turn): Promise<void> {
  await sql.run(
    `INSERT INTO notes (change_id, turn, prompt, label, made_in)
      SELECT id, ?, ?, ?, CASE WHEN action <> 'record' THEN conversation END FROM changes WHERE id = ?
      ON CONFLICT (change_id) DO UPDATE
        SET turn = excluded.turn, prompt = excluded.prompt, label = excluded.label, made_in = excluded.made_in`,
    [turn ?? null, ...[prompt, label].map((text) => (text ? storedText(sql, text) : null)), id],
  );
  await sql.run("UPDATE changes SET conversation = ? WHERE id = ?", [conversation, id]);
}

export function setAuthor(sql: Sql, id: string, { agent, tool }: Pick<Change, "agent" | "tool">): Promise<void> {
  return sql.run("UPDATE changes SET agent = ?, tool = ? WHERE id = ?", [agent, tool, id]);
}
