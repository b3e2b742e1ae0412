import { PinfoldError } from "../../errors.js";
import type { Sql } from "../store.js";
import { adoptOldLimits } from "./pruning/old-limits.js";

/** The longest path that fits in an entry of a PostgreSQL index, with room for the columns beside it. */
export const MAX_INDEXED_BYTES = 2048;

/** What differs between the databases. */
export interface Dialect {
  /** A primary key that grows and is never reused. */
  serial: string;
  /** 64 bits. */
  integer: string;
  /** Ordered by bytes, so that the paths in a folder form a range. */
  text: string;
  blob: string;
  /** The statements for the store's own tables, by format version from 1. */
  ownTables: string[][];
}

/** Entry N takes the records from format N to N + 1. A released entry is never edited: add another. */
function migrations({ serial, integer, text, blob }: Dialect): string[][] {
  return [
    [
      `CREATE TABLE changes (
        seq ${serial}, id ${text} NOT NULL UNIQUE, time ${integer} NOT NULL, agent ${text} NOT NULL,
        conversation ${text} NOT NULL, tool ${text} NOT NULL, op ${text} NOT NULL, action ${text} NOT NULL,
        path ${text} NOT NULL, target ${text}, undoes ${text}, undone_by ${text}, phase ${integer},
        locks ${text} NOT NULL, steps ${text} NOT NULL)`,
      "CREATE INDEX changes_path ON changes (path, time, agent, action)",
      "CREATE INDEX changes_target ON changes (target, time) WHERE target IS NOT NULL",
      "CREATE INDEX changes_conversation ON changes (conversation, seq)",
      "CREATE INDEX changes_pending ON changes (phase) WHERE phase IS NOT NULL",
      `CREATE TABLE kept (
        change_id ${text} NOT NULL, hash ${text} NOT NULL, size ${integer} NOT NULL, PRIMARY KEY (change_id, hash))`,
      "CREATE INDEX kept_hash ON kept (hash)",
      `CREATE TABLE released (hash ${text} PRIMARY KEY)`,
      `CREATE TABLE audit (
        seq ${serial}, time ${integer} NOT NULL, agent ${text} NOT NULL, op ${text} NOT NULL, status ${text} NOT NULL,
        place ${text} NOT NULL, size ${integer} NOT NULL, conversation ${text} NOT NULL, tool ${text} NOT NULL,
        path ${text}, target ${text}, micros ${integer} NOT NULL, bytes ${integer}, change_id ${text}, message ${text})`,
      "CREATE INDEX audit_agent ON audit (agent, seq, op, status)",
      "CREATE INDEX audit_op ON audit (op, seq, agent, status)",
      "CREATE INDEX audit_status ON audit (status, seq, agent, op) WHERE status <> 'ok'",
      "CREATE INDEX audit_place ON audit (place, seq, agent, op, status)",
      `CREATE TABLE readings (
        agent ${text} NOT NULL, conversation ${text} NOT NULL, path ${text} NOT NULL, time ${integer} NOT NULL,
        reading ${text} NOT NULL, PRIMARY KEY (conversation, agent, path))`,
      `CREATE TABLE usage (root ${text} PRIMARY KEY, bytes ${integer} NOT NULL, expires ${integer} NOT NULL)`,
      `CREATE TABLE owners (
        path ${text} PRIMARY KEY, agent ${text} NOT NULL, size ${integer} NOT NULL, time ${integer} NOT NULL)`,
      `CREATE TABLE segments (hash ${text} PRIMARY KEY, root ${text} NOT NULL, time ${integer} NOT NULL)`,
      `CREATE TABLE facts (name ${text} PRIMARY KEY, value ${text} NOT NULL)`,
    ],
    // A server of format 1 may still have the records open. So its tables and its whole contents stay as they are.
    [
      ...["archive_chunks", "archive_lists"].flatMap((table) => [
        `CREATE TABLE ${table} (name ${text} NOT NULL, size ${integer} NOT NULL, bytes ${blob} NOT NULL)`,
        `CREATE INDEX ${table}_name ON ${table} (name, size)`,
      ]),
      `CREATE TABLE litter (seq ${serial}, time ${integer} NOT NULL)`,
      `CREATE TABLE notes (
        change_id ${text} PRIMARY KEY, turn ${text}, prompt ${text}, label ${text}, unkept ${text}, made_in ${text})`,
      "CREATE INDEX notes_turn ON notes (turn)",
      "CREATE INDEX notes_made_in ON notes (made_in) WHERE made_in IS NOT NULL",
      `CREATE TABLE gaps (
        id ${text}, time ${integer} NOT NULL, agent ${text} NOT NULL, conversation ${text} NOT NULL, turn ${text},
        path ${text} NOT NULL, target ${text}, cause ${text} NOT NULL, undone ${integer} NOT NULL,
        changes ${integer} NOT NULL)`,
      "CREATE INDEX gaps_time ON gaps (time)",
      `CREATE TABLE terms (
        root ${text} PRIMARY KEY, pool ${text} NOT NULL, given ${text} NOT NULL, defaults ${integer} NOT NULL)`,
      `CREATE TABLE shown (entry ${integer} NOT NULL, path ${text} NOT NULL)`,
      "CREATE INDEX shown_entry ON shown (entry)",
      "CREATE INDEX shown_path ON shown (path, entry)",
      `CREATE TABLE baseline (
        folder ${text} NOT NULL, leaf ${text} NOT NULL, hash ${text}, size ${integer} NOT NULL, entry ${text} NOT NULL,
        PRIMARY KEY (folder, leaf))`,
      "CREATE INDEX baseline_hash ON baseline (hash)",
      `CREATE TABLE baseline_folders (folder ${text} PRIMARY KEY, fingerprint ${text} NOT NULL)`,
      `CREATE TABLE baseline_roots (
        root ${text} PRIMARY KEY, seen ${integer} NOT NULL, set_up ${integer} NOT NULL, rules ${text})`,
      `CREATE TABLE open_calls (
        seq ${serial}, root ${text} NOT NULL, agent ${text} NOT NULL, conversation ${text} NOT NULL,
        id ${text} NOT NULL, files ${text}, since ${integer} NOT NULL, time ${integer} NOT NULL,
        lasting ${integer} NOT NULL)`,
      `CREATE TABLE chats (
        agent ${text} NOT NULL, conversation ${text} NOT NULL, root ${text} NOT NULL, turn ${text}, prompt ${text},
        time ${integer} NOT NULL, PRIMARY KEY (agent, conversation))`,
      // Never filled. It makes that server's query for pruning ambiguous, so its own limits prune no more history.
      `ALTER TABLE kept ADD COLUMN seq ${integer}`,
    ],
  ];
}

/** Brings the records up to the current format. `subject` names them in an error. */
export async function migrate(sql: Sql, dialect: Dialect, subject: string): Promise<void> {
  const steps = migrations(dialect);
  async function versionIn(sql: Sql): Promise<number> {
    const version = (await sql.get<{ version: number }>("SELECT version FROM format"))?.version ?? 0;
    if (version <= steps.length) return version;
    throw new PinfoldError(
      "unsupported",
      `${subject} has format ${version}, which is newer than this Pinfold's ${steps.length}. Upgrade Pinfold to use it.`,
    );
  }

  await sql.run(`CREATE TABLE IF NOT EXISTS format (version ${dialect.integer} NOT NULL)`);
  if ((await versionIn(sql)) === steps.length) return;
  await sql.transaction(async (sql) => {
    for (let version = await versionIn(sql); version < steps.length; version++) {
      for (const statement of [...(steps[version] ?? []), ...(dialect.ownTables[version] ?? [])]) {
        await sql.run(statement);
      }
      if (version === 1) await adoptOldLimits(sql);
    }
    await sql.run("DELETE FROM format");
    await sql.run("INSERT INTO format (version) VALUES (?)", [steps.length]);
  });
}
