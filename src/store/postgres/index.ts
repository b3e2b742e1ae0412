import { createHash } from "node:crypto";
import { isAbsolute } from "node:path";
import { LockQueue } from "../lock-queue.js";
import type { Session, Sql, Store } from "../store.js";
import { dropRetired } from "./bodies.js";
import { Pool } from "./connection/pool.js";
import { postgresContents } from "./contents.js";
import { postgresFiles } from "./files.js";
import { takeLocks } from "./locks.js";
import { PostgresSql } from "./sql.js";
import { prepareTables } from "./tables.js";
import { type Plan, type Transaction, transact } from "./transaction.js";

const SWEEP_EVERY_MS = 60_000;

/** Files and records in one database, which any number of servers may share. A session is a transaction. */
export async function openPostgresStore(url: string): Promise<Store> {
  const pool = new Pool(url);
  try {
    await prepareTables(pool);
  } catch (error) {
    await pool.close();
    throw error;
  }
  const store = sessionOf(pool, new LockQueue());
  // A sweep that fails is made up for by the next one.
  const sweepQuietly = (): Promise<void> => sweep(store.sql).catch(() => {});
  let sweeping = sweepQuietly();
  const sweeper = setInterval(() => {
    sweeping = sweeping.then(sweepQuietly);
  }, SWEEP_EVERY_MS).unref();
  return {
    ...store,
    scrub: () => dropRetired(store.sql, 0),
    // The server does both by itself.
    shrink: async () => {},
    verify: async () => [],
    async close() {
      clearInterval(sweeper);
      await sweeping;
      await pool.close();
    },
  };
}

function sessionOf(pool: Pool, queue: LockQueue, transaction?: Transaction, locks: readonly string[] = []): Session {
  const sql = new PostgresSql(pool, transaction);
  const session: Session = {
    files: postgresFiles(sql, locks.find(isAbsolute)),
    contents: postgresContents(sql),
    sql,
    digest: () => createHash("sha256"),
    async locked(names, wait, work) {
      const held = transaction?.connection;
      if (held) {
        // These last until the commit too, since only then can the next holder see what they guarded.
        await sql.transaction(() => takeLocks(held, names, wait));
        return work(session);
      }
      const plan: Plan = { lane: "changes", wait, locks: names };
      return queue.run(names, wait, () =>
        transact(pool, plan, (opened) => work(sessionOf(pool, queue, opened, names))),
      );
    },
  };
  return session;
}

async function sweep(sql: Sql): Promise<void> {
  await dropRetired(sql);
  await sql.run(
    `DELETE FROM receipts WHERE id IN (
      SELECT id FROM receipts WHERE time < now() - interval '10 minutes' FOR UPDATE SKIP LOCKED)`,
  );
}
