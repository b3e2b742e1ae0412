import { setTimeout as sleep } from "node:timers/promises";
import { PinfoldError } from "../../errors.js";
import type { Sql, SqlValue } from "../store.js";
import type { Connection } from "./connection/connection.js";
import type { Pool } from "./connection/pool.js";
import { onlyReads } from "./connection/statements.js";
import { outcomeUnknown } from "./errors.js";
import { type Plan, type Transaction, transact } from "./transaction.js";

const WAIT = { timeoutMs: 30_000 };
const PLAIN: Plan = { lane: "queries", wait: WAIT };
/** After a restart every idle connection is dead, and may not know it yet. */
const READ_ATTEMPTS = 3;

/** Statements go to `transaction` while it lasts, and otherwise each commits by itself. */
export class PostgresSql implements Sql {
  readonly #pool: Pool;
  readonly #transaction: Transaction | undefined;

  constructor(pool: Pool, transaction?: Transaction) {
    this.#pool = pool;
    this.#transaction = transaction;
  }

  get isInTransaction(): boolean {
    return this.#transaction?.connection !== undefined;
  }

  async get<Row>(text: string, values?: readonly SqlValue[]): Promise<Row | undefined> {
    return (await this.all<Row>(text, values))[0];
  }

  all<Row>(text: string, values?: readonly SqlValue[]): Promise<Row[]> {
    return this.#use(text, (connection) => connection.query<Row>(text, values));
  }

  /** See `Connection.copyOut`. If the connection breaks, the messages start again. */
  copyOut(text: string, onMessage: (message: Buffer, index: number) => void): Promise<number> {
    return this.#use(text, (connection) => connection.copyOut(text, onMessage));
  }

  /** In a transaction it costs no round trip: it travels with the next query, or with the commit. */
  async run(text: string, values?: readonly SqlValue[]): Promise<void> {
    await (this.isInTransaction
      ? this.#use(text, (connection) => connection.post(text, values))
      : this.all(text, values));
  }

  transaction<T>(work: (sql: PostgresSql) => Promise<T>): Promise<T> {
    return this.together(async (sql) => {
      try {
        return await work(sql);
      } catch (error) {
        if (sql.#transaction) sql.#transaction.failure ??= error;
        throw error;
      }
    });
  }

  /** As `transaction`, for work that throws only before it has written, so that a session may catch that and go on. */
  together<T>(work: (sql: PostgresSql) => Promise<T>): Promise<T> {
    if (this.isInTransaction) return work(this);
    return transact(this.#pool, PLAIN, (transaction) => work(new PostgresSql(this.#pool, transaction)));
  }

  /** A commit is flushed before it returns. */
  async flush(): Promise<void> {}

  /** A writer takes its lock on the table before it draws a number, and keeps it until its rows are visible. */
  async awaitWriters(table: string): Promise<void> {
    const writers = async (): Promise<string[]> => {
      const rows = await this.all<{ writer: string }>(
        `SELECT virtualtransaction AS writer FROM pg_locks
          WHERE relation = to_regclass(?) AND mode = 'RowExclusiveLock' AND pid <> pg_backend_pid()
            AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`,
        [table],
      );
      return rows.map((row) => row.writer);
    };
    const started = performance.now();
    for (let awaited = await writers(); awaited.length > 0; ) {
      const waited = performance.now() - started;
      if (waited > WAIT.timeoutMs) {
        const message = `A server has stopped in the middle of a write to ${this.#pool.name}. End it, and try again.`;
        throw new PinfoldError("timeout", message, { transient: true });
      }
      await sleep(1 + Math.min(waited / 10, 100));
      awaited = (await writers()).filter((writer) => awaited.includes(writer));
    }
  }

  async #use<T>(text: string, send: (connection: Connection) => Promise<T>): Promise<T> {
    const transaction = this.#transaction;
    if (!transaction?.connection) return this.#alone(text, send);
    try {
      return await send(transaction.connection);
    } catch (error) {
      transaction.failure ??= error;
      throw error;
    }
  }

  async #alone<T>(text: string, send: (connection: Connection) => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      const connection = await this.#pool.borrow("queries", WAIT);
      try {
        return await send(connection);
      } catch (error) {
        if (!connection.loss) throw error;
        if (!onlyReads(text)) throw outcomeUnknown(error, this.#pool.name);
        if (attempt === READ_ATTEMPTS) throw error;
      } finally {
        connection.release();
      }
    }
  }
}
