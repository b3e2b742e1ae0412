import { basename, dirname, join } from "node:path";
import { changedMeanwhile, missing, notAFile } from "../errors.js";
import { oneOf, within } from "../records/where.js";
import type { EntryKind, Files, Guard } from "../store.js";
import { type Body, cutBody, EMPTY, extendBody, openBody, retire } from "./bodies.js";
import { addEntry, makeRoom, saveBody, statEntry, toStat } from "./entries.js";
import { Lookup } from "./lookup.js";
import { realPath } from "./real-path.js";
import type { PostgresSql } from "./sql.js";

/**
 * A tree of files in tables. It has modes and links, so that a folder comes out as it went in, but no owners. `locked`
 * is a path whose lock the transaction holds.
 */
export function postgresFiles(sql: PostgresSql, locked?: string): Files {
  const lookup = new Lookup(sql, locked);
  /** Every write goes through this. */
  function writing(): PostgresSql {
    lookup.forget();
    return sql;
  }
  const changeBody = (
    path: string,
    guard: Guard,
    change: (sql: PostgresSql, body: Body) => Promise<Body>,
  ): Promise<void> =>
    writing().transaction(async (sql) => {
      const body = await sql.get<Body>("SELECT size, blob, tail FROM entries WHERE path = ? FOR UPDATE", [path]);
      if (!body) throw missing(path);
      await saveBody(sql, path, guard.version, await change(sql, body));
    });

  return {
    plainDisk: false,
    realPath: async (path, options) =>
      options?.keepLink ? join(await realPath(sql, dirname(path)), basename(path)) : realPath(sql, path),
    foldsCase: async () => false,
    stat: (path) => lookup.stat(path),

    async versions(folder, names) {
      const paths = names.map((name) => join(folder, name));
      const { text, values } = oneOf("path", paths);
      const rows = await sql.all<{ path: string; version: string }>(
        `SELECT path, version FROM entries WHERE kind <> 'folder' AND ${text}`,
        values,
      );
      const versions = new Map(rows.map(({ path, version }) => [path, version]));
      return paths.map((path) => versions.get(path));
    },

    async isWritable(path) {
      const stat = await lookup.stat(path);
      if (!stat) throw missing(path);
      return (stat.mode & 0o222) !== 0;
    },

    async list(folder) {
      const rows = await sql.all<{ path: string; kind: EntryKind }>("SELECT path, kind FROM entries WHERE parent = ?", [
        folder,
      ]);
      if (rows.length === 0 && (await statEntry(sql, folder))?.kind !== "folder") throw missing(folder, "Directory");
      return rows.map(({ path, kind }) => ({ name: basename(path), kind }));
    },

    async open(path) {
      const row = await lookup.load(path);
      if (!row) throw missing(path);
      if (row.kind !== "file") throw notAFile(path, row.kind);
      return { ...openBody(sql, row, path), stat: toStat(row) };
    },

    write: (path, content, { mode, modified }, { version }) =>
      writing().transaction(async (sql) => {
        const body = await extendBody(sql, EMPTY, content, path);
        if (version === undefined) await addEntry(sql, path, { ...body, kind: "file", mode: mode ?? 0o644, modified });
        else await retire(sql, [await saveBody(sql, path, version, body, { mode, modified })]);
      }),

    append: (path, content, guard) => changeBody(path, guard, (sql, body) => extendBody(sql, body, content, path)),
    truncate: (path, size, guard) => changeBody(path, guard, (sql, body) => cutBody(sql, body, size, path)),

    makeFolder: (path, { mode = 0o755 }) =>
      writing().together((sql) => addEntry(sql, path, { ...EMPTY, kind: "folder", mode })),
    setFolderMode: (path, mode) => writing().run("UPDATE entries SET mode = ? WHERE path = ?", [mode, path]),
    makeLink: (path, target) =>
      writing().together((sql) => addEntry(sql, path, { ...EMPTY, kind: "link", mode: 0o777, target })),

    remove: (path) =>
      writing().together(async (sql) => {
        // This waits for whoever is adding to a folder, so that the next statement sees what they added.
        const body = await sql.get<Pick<Body, "blob">>("SELECT blob FROM entries WHERE path = ? FOR UPDATE", [path]);
        if (!body) throw missing(path);
        const removed = await sql.get(
          "DELETE FROM entries WHERE path = ? AND NOT EXISTS (SELECT 1 FROM entries WHERE parent = ?) RETURNING 1",
          [path, path],
        );
        if (!removed) throw changedMeanwhile(path);
        await retire(sql, [body]);
      }),

    move: (from, to) =>
      writing().together(async (sql) => {
        await makeRoom(sql, to);
        if (!(await statEntry(sql, from))) throw missing(from);
        if (await statEntry(sql, to)) throw changedMeanwhile(to);
        const { text, values } = within("path", [from]);
        await sql.run(
          `UPDATE entries SET path = ? || substr(path, length(?::text) + 1), version = gen_random_uuid(),
            parent = CASE WHEN path = ? THEN ? ELSE ? || substr(parent, length(?::text) + 1) END WHERE ${text}`,
          [to, from, from, dirname(to), to, from, ...values],
        );
      }),

    // A transaction is durable once it commits, and leaves nothing behind if it does not.
    flush: async () => {},
    recover: async () => "whole",
  };
}
