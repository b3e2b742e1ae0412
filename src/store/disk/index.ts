import { createHash } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { denied, messageOf, PinfoldError } from "../../errors.js";
import { LockQueue } from "../lock-queue.js";
import { type Dialect, migrate } from "../records/schema.js";
import type { Files, Store } from "../store.js";
import { addon } from "./addon.js";
import { explain } from "./errno.js";
import { diskFiles, filesThrough } from "./files.js";
import { Pins } from "./paths/pin.js";
import { diskContents } from "./state/contents.js";
import { takeLocks } from "./state/locks.js";
import { Sqlite } from "./state/sqlite.js";

const SQLITE: Dialect = {
  serial: "INTEGER PRIMARY KEY AUTOINCREMENT",
  integer: "INTEGER",
  text: "TEXT",
  blob: "BLOB",
  ownTables: [["CREATE TABLE contents (hash TEXT PRIMARY KEY, bytes BLOB)"]],
};

/** Files on the machine's disk, with their records in the state folder. */
export async function openDiskStore(state: string): Promise<Store> {
  // A system without locks is refused now, and not at its first write.
  addon();
  const { locks, contents, database } = layOut(state);
  const sql = await Sqlite.open(database);
  try {
    await migrate(sql, SQLITE, `The state folder ${state}`);
  } catch (error) {
    await sql.close();
    throw error;
  }
  const queue = new LockQueue();
  const store: Store = {
    files: sparing(diskFiles, database),
    contents: diskContents(sql, contents),
    sql,
    digest: () => createHash("sha256"),
    locked: (names, wait, work) =>
      queue.run(names, wait, async () => {
        const release = await takeLocks(locks, names, wait);
        const pins = new Pins({ held: true });
        try {
          return await work({ ...store, files: sparing(filesThrough(pins), database) });
        } finally {
          pins.letGo();
          release();
        }
      }),
    scrub: () => sql.scrub(),
    shrink: () => sql.shrink(),
    verify: () => sql.verify(),
    close: () => sql.close(),
  };
  return store;
}

/** Closing any descriptor of the database would drop the locks that SQLite holds on it, so none is ever opened. */
function sparing(files: Files, database: string): Files {
  const own = new Set(["", "-shm", "-wal"].map((suffix) => database + suffix));
  return {
    ...files,
    async open(path) {
      if (own.has(path)) throw denied(`${path} holds Pinfold's own records.`);
      return files.open(path);
    },
  };
}

function layOut(state: string): Record<"locks" | "contents" | "database", string> {
  try {
    fs.mkdirSync(state, { recursive: true, mode: 0o700 });
    const real = fs.realpathSync.native(state);
    const paths = { locks: join(real, "locks"), contents: join(real, "contents"), database: join(real, "records.db") };
    if (fs.readdirSync(real).length === 0) fs.chmodSync(real, 0o700);
    for (const folder of [paths.locks, paths.contents]) fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    // Only when it is new: see `sparing`.
    if (!fs.existsSync(paths.database)) fs.writeFileSync(paths.database, "", { flag: "a", mode: 0o600 });
    return paths;
  } catch (cause) {
    const message = `The state folder cannot be used. ${messageOf(explain(cause, state))} Or name another with --state.`;
    throw new PinfoldError("storage", message, { cause });
  }
}
