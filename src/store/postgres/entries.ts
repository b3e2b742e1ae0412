// The rows that stand for files, folders and links.
import { basename, dirname } from "node:path";
import { PinfoldError } from "../../errors.js";
import { changedMeanwhile, missing } from "../errors.js";
import { MAX_INDEXED_BYTES } from "../records/schema.js";
import type { Attributes, EntryKind, Sql, Stat } from "../store.js";
import type { Body } from "./bodies.js";

/** As on most disks, so that whatever is stored can be exported. */
const MAX_NAME_BYTES = 255;

const STAT_COLUMNS = "kind, mode, target, version, created, modified, size";

export interface EntryRow {
  kind: EntryKind;
  mode: number;
  target: string | null;
  version: string;
  created: number;
  modified: number;
  size: number;
}

export function toStat({ kind, mode, target, version, created, modified, size }: EntryRow): Stat {
  // A folder's row is left alone when its entries change, or changes in one folder would wait for each other.
  const stat = { kind, size, mode, hardLinks: 1, version, settled: kind !== "folder", created, modified };
  return { ...stat, accessed: modified, ...(target !== null && { target }) };
}

export async function statEntry(sql: Sql, path: string): Promise<Stat | undefined> {
  const row = await sql.get<EntryRow>(`SELECT ${STAT_COLUMNS} FROM entries WHERE path = ?`, [path]);
  return row && toStat(row);
}

export function loadEntry(sql: Sql, path: string): Promise<(EntryRow & Body) | undefined> {
  return sql.get(`SELECT ${STAT_COLUMNS}, blob, tail FROM entries WHERE path = ?`, [path]);
}

/** Checks that an entry could be made at `path`, and keeps its folder from being removed until the commit. */
export async function makeRoom(sql: Sql, path: string): Promise<void> {
  if (Buffer.byteLength(basename(path)) > MAX_NAME_BYTES || Buffer.byteLength(path) > MAX_INDEXED_BYTES) {
    const limits = `${MAX_NAME_BYTES} bytes for a name and ${MAX_INDEXED_BYTES} for a path`;
    throw new PinfoldError("invalid", `The name is too long for the store: ${path}. The limits are ${limits}.`);
  }
  const folder = dirname(path);
  const found = await sql.get("SELECT 1 FROM entries WHERE path = ? AND kind = 'folder' FOR KEY SHARE", [folder]);
  if (!found) throw missing(folder, "Directory");
}

export type NewEntry = Body & Pick<EntryRow, "kind" | "mode"> & { target?: string; modified?: number | undefined };

/** Whatever is there already is a conflict, except a folder where a folder is wanted. */
export async function addEntry(sql: Sql, path: string, entry: NewEntry): Promise<void> {
  const { kind, mode, target = null, size, blob, tail, modified = Date.now() } = entry;
  await makeRoom(sql, path);
  const added = await sql.get(
    `INSERT INTO entries (path, parent, kind, mode, target, size, blob, tail, created, modified, version)
      VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, gen_random_uuid()) ON CONFLICT DO NOTHING RETURNING 1`,
    [path, dirname(path), kind, mode, target, size, blob, tail, Date.now(), modified],
  );
  if (!added && (kind !== "folder" || (await statEntry(sql, path))?.kind !== "folder")) throw changedMeanwhile(path);
}

/** Gives a file a new body, if it still has that version. Returns the blob that it had. */
export async function saveBody(
  sql: Sql,
  path: string,
  version: string | undefined,
  { size, blob, tail }: Body,
  { mode, modified = Date.now() }: Attributes = {},
): Promise<Pick<Body, "blob">> {
  const before = await sql.get<Pick<Body, "blob">>(
    `UPDATE entries SET size = ?, blob = ?, tail = ?, mode = coalesce(?, mode), modified = ?, version = gen_random_uuid()
      WHERE path = ? AND kind = 'file' AND version::text = ? RETURNING (SELECT blob FROM entries WHERE path = ?)`,
    [size, blob, tail, mode ?? null, modified, path, version ?? null, path],
  );
  if (!before) throw changedMeanwhile(path);
  return before;
}
