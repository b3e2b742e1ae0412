import fs from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type * as Driver from "@photostructure/sqlite";
import { messageOf, PinfoldError } from "../../../errors.js";
import { pace } from "../../../threads/pace.js";
import type { Sql, SqlValue } from "../../store.js";
import { flushFolder, thenFlush } from "../descriptor.js";
import { explain, stateRemoved } from "../errno.js";
import { Gatherer, sharedFlush } from "./sharing.js";

const BUSY_TIMEOUT_MS = 15_000;
const MAX_STATEMENTS = 200;
const SHRINK_PAGES = 2000;
const SETTINGS = [
  "auto_vacuum = INCREMENTAL",
  "journal_mode = WAL",
  "synchronous = NORMAL",
  "journal_size_limit = 8388608",
];

type Statement = Driver.StatementSyncInstance;

/** A transaction that was asked for. */
interface Job {
  work(sql: Sql): Promise<unknown>;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

const flushLog = sharedFlush(async (path) => thenFlush(fs.openSync(path, "r+"), () => {}));

/**
 * A SQLite database that several processes share. The only module that knows the driver. That cannot finalize a
 * statement, and so never closes its main file. The records are therefore attached to an empty one, and detached.
 */
export class Sqlite implements Sql {
  readonly #path: string;
  readonly #database: Driver.DatabaseSyncInstance;
  readonly #statements = new Map<string, Statement>();
  /** The last work in line. There is one connection, so nothing may slip into another's transaction. */
  #last: Promise<void> | undefined;
  readonly #jobs = new Gatherer<Job>((jobs) => void this.#alone(() => this.#commit(jobs)));
  #folderFlushed = false;
  #inode: number | undefined;

  readonly #direct: Sql = {
    get: <Row>(text: string, values: readonly SqlValue[] = []) =>
      this.#execute(text, (statement) => statement.get(...values) as Row | undefined),
    all: <Row>(text: string, values: readonly SqlValue[] = []) =>
      this.#execute(text, (statement) => statement.all(...values) as Row[]),
    run: (text, values = []) => this.#execute(text, (statement) => void statement.run(...values)),
    transaction: (work) => work(this.#direct),
    flush: () => this.flush(),
    awaitWriters: () => this.awaitWriters(),
  };

  private constructor(path: string) {
    const { DatabaseSync } = createRequire(import.meta.url)("@photostructure/sqlite") as typeof Driver;
    this.#path = path;
    this.#database = new DatabaseSync(":memory:");
  }

  static async open(path: string): Promise<Sqlite> {
    const sqlite = new Sqlite(path);
    await sqlite.#execute("ATTACH ? AS records", (statement) => statement.run(path));
    try {
      sqlite.#inode = fs.statSync(path).ino;
      for (const setting of SETTINGS) await sqlite.#script(`PRAGMA records.${setting}`);
      return sqlite;
    } catch (error) {
      await sqlite.close();
      throw error;
    }
  }

  get<Row>(text: string, values?: readonly SqlValue[]): Promise<Row | undefined> {
    return this.#alone(() => this.#direct.get<Row>(text, values));
  }

  all<Row>(text: string, values?: readonly SqlValue[]): Promise<Row[]> {
    return this.#alone(() => this.#direct.all<Row>(text, values));
  }

  /** A statement that finds the database busy stays open and fails every later commit, so `BEGIN` does the waiting. */
  run(text: string, values?: readonly SqlValue[]): Promise<void> {
    return this.transaction((sql) => sql.run(text, values));
  }

  transaction<T>(work: (sql: Sql) => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => this.#jobs.add({ work, resolve, reject }));
  }

  /** A commit only writes to the log. Flushing the log here keeps the wait off the event loop and out of the lock. */
  async flush(): Promise<void> {
    try {
      await flushLog(`${this.#path}-wal`);
      if (!this.#folderFlushed) await flushFolder(dirname(this.#path));
      this.#folderFlushed = true;
    } catch (error) {
      throw explain(error, this.#path);
    }
  }

  /** There is one writer at a time, so rows appear in the order of their numbers. */
  async awaitWriters(): Promise<void> {}

  /** Deleted rows linger in free space and in the log until both are written afresh. */
  async scrub(): Promise<void> {
    await this.#script("VACUUM records");
    await this.#execute("PRAGMA records.wal_checkpoint(TRUNCATE)", (statement) => {
      if ((statement.get() as { busy: number }).busy) throw new Error("database is locked");
    });
  }

  async shrink(): Promise<void> {
    for (let before = Infinity; ; await pace()) {
      const free = (await this.get<{ freelist_count: number }>("PRAGMA records.freelist_count"))?.freelist_count ?? 0;
      if (free === 0 || free >= before) return;
      await this.#script(`PRAGMA records.incremental_vacuum(${SHRINK_PAGES})`);
      before = free;
    }
  }

  async verify(): Promise<string[]> {
    const rows = await this.all<{ integrity_check: string }>("PRAGMA records.integrity_check(10)");
    return rows.map((row) => row.integrity_check).filter((finding) => finding !== "ok");
  }

  close(): Promise<void> {
    this.#jobs.handOn();
    return this.#alone(async () => {
      if (!this.#database.isOpen) return;
      this.#statements.clear();
      this.#database.exec("DETACH records");
      this.#database.close();
    });
  }

  /** Most of a small transaction's cost is the writing of its pages, and transactions at one time touch the same ones. */
  async #commit(jobs: readonly Job[]): Promise<void> {
    try {
      // SQLite would go on writing to a file that no name leads to.
      if (fs.statSync(this.#path, { throwIfNoEntry: false })?.ino !== this.#inode)
        throw stateRemoved(dirname(this.#path));
      await this.#direct.run("BEGIN IMMEDIATE");
      const results = new Map<Job, unknown>();
      for (const job of jobs) results.set(job, await (jobs.length > 1 ? this.#apart(job) : job.work(this.#direct)));
      await this.#direct.run("COMMIT");
      for (const [job, result] of results) job.resolve(result);
    } catch (error) {
      for (const job of jobs) job.reject(error);
      if (this.#database.isOpen && this.#database.isTransaction) this.#database.exec("ROLLBACK");
    }
  }

  /** A job that fails is taken back alone, unless the database has taken back everything. */
  async #apart(job: Job): Promise<unknown> {
    await this.#direct.run("SAVEPOINT job");
    const result = await (async () => job.work(this.#direct))().catch(async (error) => {
      job.reject(error);
      if (!this.#database.isTransaction) throw error;
      await this.#direct.run("ROLLBACK TO job");
    });
    await this.#direct.run("RELEASE job");
    return result;
  }

  /** Runs statements that are not worth preparing. */
  #script(text: string): Promise<void> {
    return this.#alone(() => this.#whenFree(() => this.#database.exec(text)));
  }

  #alone<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#last ? this.#last.then(work) : work();
    const leave = (): void => {
      if (this.#last === turn) this.#last = undefined;
    };
    const turn: Promise<void> = result.then(leave, leave);
    this.#last = turn;
    return result;
  }

  #execute<T>(text: string, use: (statement: Statement) => T): Promise<T> {
    return this.#whenFree(() => {
      if (this.#statements.size > MAX_STATEMENTS) this.#statements.clear();
      const statement = this.#statements.get(text) ?? this.#database.prepare(inRecords(text));
      // The driver does not reset a statement that failed, so only one that succeeded is used again.
      this.#statements.delete(text);
      const result = use(statement);
      this.#statements.set(text, statement);
      return result;
    });
  }

  /** SQLite's own wait for another process would block the event loop. */
  async #whenFree<T>(action: () => T): Promise<T> {
    const started = performance.now();
    for (;;) {
      try {
        return action();
      } catch (error) {
        const waited = performance.now() - started;
        if (!isBusy(error) || waited > BUSY_TIMEOUT_MS) throw explainSqlite(error, this.#path);
        await sleep(Math.random() * Math.min(2 + waited / 20, 20));
      }
    }
  }
}

/** A table is found in the attached database, but has to be made there by name. */
function inRecords(statement: string): string {
  return statement.replace(/^CREATE (?:TABLE|(?:UNIQUE )?INDEX) (?:IF NOT EXISTS )?/, "$&records.");
}

function isBusy(error: unknown): boolean {
  return /database is locked|locking protocol/.test(messageOf(error));
}

function explainSqlite(cause: unknown, path: string): PinfoldError {
  const reason = messageOf(cause);
  if (/malformed|not a database/.test(reason)) {
    const message = `The records in ${path} are damaged (${reason}). Restore that file, or use another state folder.`;
    return new PinfoldError("damaged", message, { cause });
  }
  const message = /disk is full/.test(reason)
    ? `No space left on the disk that holds the records in ${path}. Free some space and try again.`
    : `The records in ${path} could not be used (${reason}). Check that folder's disk and permissions.`;
  return new PinfoldError("storage", message, { cause, transient: isBusy(cause) });
}
