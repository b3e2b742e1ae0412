// The folders that are recorded, as they were at the last look. Rows go by absolute path, so nested roots share them.
import { noteLitter } from "../../archive/collect.js";
import { ancestorsOf } from "../../paths.js";
import type { Attributes, Sql, SqlValue } from "../../store.js";
import { isVeiled, keyWanted, storedHash } from "../hashes.js";
import type { Node } from "../steps.js";
import { allOf, anyOf, insertRows, oneOf, within } from "../where.js";

/** Why an entry is not recorded. "unseen" is one that came from elsewhere, until the next look. */
export type Omission = "ignored" | "excluded" | "git" | "own" | "large" | "unreadable" | "special" | "unseen";

export interface Recorded {
  node: Node;
  /** While the entry has this version, it need not be read again. */
  version?: string | undefined;
}

/** Of what is not recorded, enough is known to tell that it was removed, replaced or moved. */
export interface Omitted {
  node?: undefined;
  omission: Omission;
  isFolder: boolean;
  size?: number | undefined;
  identity?: string | undefined;
  /** An ignored folder's. */
  attributes?: Attributes | undefined;
}

export type Known = Recorded | Omitted;

interface Row {
  name: string;
  hash: string | null;
  entry: string;
}

export async function loadEntries(sql: Sql, folder: string): Promise<Map<string, Known>> {
  const rows = await sql.all<Row>("SELECT leaf AS name, hash, entry FROM baseline WHERE folder = ?", [folder]);
  return new Map(
    rows.map(({ name, hash, entry }) => {
      const known = JSON.parse(entry);
      if (hash !== null) known.node.hash = revealed(sql, hash, folder);
      return [name, known];
    }),
  );
}

/** Without the key, every file would seem to have changed, and new ones would be kept plain. */
export async function checkKey(sql: Sql, top: string): Promise<void> {
  const { text, values } = within("folder", [top]);
  const row = await sql.get<{ hash: string }>(
    `SELECT hash FROM baseline WHERE ${text} AND hash || '' <> '' LIMIT 1`,
    values,
  );
  if (row) revealed(sql, row.hash, top);
}

function revealed(sql: Sql, stored: string, folder: string): string {
  const hash = sql.veil?.reveal(stored) ?? stored;
  if (isVeiled(hash)) throw keyWanted(sql, `The baseline of ${folder}`);
  return hash;
}

/** An entry that is `undefined` is removed. */
export async function saveEntries(
  sql: Sql,
  entries: [folder: string, name: string, known: Known | undefined][],
): Promise<void> {
  const rows: SqlValue[][] = [];
  for (const [folder, name, known] of entries) {
    if (!known) await sql.run("DELETE FROM baseline WHERE folder = ? AND leaf = ?", [folder, name]);
    else if (known.node?.kind !== "file") rows.push([folder, name, null, 0, JSON.stringify(known)]);
    else {
      const { hash, ...node } = known.node;
      rows.push([folder, name, storedHash(sql, hash), node.size, JSON.stringify({ ...known, node })]);
    }
  }
  const replace =
    "ON CONFLICT (folder, leaf) DO UPDATE SET hash = excluded.hash, size = excluded.size, entry = excluded.entry";
  await insertRows(sql, "baseline (folder, leaf, hash, size, entry)", rows, replace);
}

/** Forgets what is in a folder, at every depth. */
export async function dropFolder(sql: Sql, folder: string): Promise<void> {
  const { text, values } = within("folder", [folder]);
  for (const table of ["baseline", "baseline_folders"]) await sql.run(`DELETE FROM ${table} WHERE ${text}`, values);
}

/** The fingerprint of a folder that is no longer recorded, but whose entries are kept as they were last seen. */
export const FROZEN = "frozen";

/** The folders whose entries are all known. A fingerprint is empty if the folder must be compared again. */
export async function loadFingerprints(sql: Sql, top: string): Promise<Map<string, string>> {
  const { text, values } = within("folder", [top]);
  const rows = await sql.all<{ folder: string; fingerprint: string }>(
    `SELECT folder, fingerprint FROM baseline_folders WHERE ${text}`,
    values,
  );
  return new Map(rows.map(({ folder, fingerprint }) => [folder, fingerprint]));
}

export function saveFingerprints(sql: Sql, rows: [folder: string, fingerprint: string][]): Promise<void> {
  const replace = "ON CONFLICT (folder) DO UPDATE SET fingerprint = excluded.fingerprint";
  return insertRows(sql, "baseline_folders (folder, fingerprint)", rows, replace);
}

export interface RecordedRoot {
  root: string;
  /** The number of the last change that the baseline follows. Of nested roots, only the outermost one's counts. */
  seen: number;
  /** Whether `setup` was run for it. */
  set_up: number;
  /** As JSON, the settings that it was last looked at with. */
  rules: string | null;
}

/** The recorded roots that hold the folder or lie in it, outermost first. */
export function rootsAround(sql: Sql, folder: string): Promise<RecordedRoot[]> {
  const { text, values } = anyOf(within("root", [folder]), oneOf("root", ancestorsOf(folder)));
  return sql.all(`SELECT root, seen, set_up, rules FROM baseline_roots WHERE ${text} ORDER BY root`, values);
}

export function saveRoot(sql: Sql, root: string, seen: number, rules: string | null = null): Promise<void> {
  return sql.run(
    `INSERT INTO baseline_roots (root, seen, set_up, rules) VALUES (?, ?, 0, ?)
      ON CONFLICT (root) DO UPDATE SET seen = excluded.seen, rules = coalesce(excluded.rules, rules)`,
    [root, seen, rules],
  );
}

export function markSetUp(sql: Sql, root: string, isSetUp: boolean): Promise<void> {
  return sql.run("UPDATE baseline_roots SET set_up = ? WHERE root = ?", [Number(isSetUp), root]);
}

/** Forgets the baseline of a folder, and of the roots in it. */
export function dropBaseline(sql: Sql, folder: string): Promise<void> {
  const { text, values } = within("root", [folder]);
  return sql.transaction(async (sql) => {
    await dropFolder(sql, folder);
    await sql.run(`DELETE FROM baseline_roots WHERE ${text}`, values);
    await noteLitter(sql);
  });
}

export interface Coverage {
  files: number;
  bytes: number;
  omitted: (Omitted & { folder: string; name: string })[];
}

export async function coverageOf(sql: Sql, root: string): Promise<Coverage> {
  const { text, values } = allOf(within("folder", [root]), {
    text: "folder NOT IN (SELECT folder FROM baseline_folders WHERE fingerprint = ?)",
    values: [FROZEN],
  });
  const totals = await sql.get<{ files: number; bytes: number }>(
    `SELECT count(*) AS files, coalesce(sum(size), 0) AS bytes FROM baseline
      WHERE ${text} AND hash IS NOT NULL`,
    values,
  );
  const rows = await sql.all<Row & { folder: string }>(
    `SELECT folder, leaf AS name, entry FROM baseline WHERE ${text} AND entry ->> 'omission' IS NOT NULL ORDER BY folder, name`,
    values,
  );
  const omitted = rows.map(({ folder, name, entry }) => ({ folder, name, ...JSON.parse(entry) }));
  return { files: totals?.files ?? 0, bytes: totals?.bytes ?? 0, omitted };
}
