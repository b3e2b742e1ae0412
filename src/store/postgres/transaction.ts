// Running a transaction, and finding out how it ended when the connection is lost at the last moment.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { LockWait } from "../store.js";
import type { Connection } from "./connection/connection.js";
import type { Lane, Pool } from "./connection/pool.js";
import { outcomeUnknown } from "./errors.js";
import { takeLocks } from "./locks.js";

const INQUIRY_MS = 20_000;
const INQUIRY_PAUSE_MS = 100;

export interface Transaction {
  /** Absent once the work is over. */
  connection: Connection | undefined;
  /** A part that failed cannot be rolled back alone, so it fails the whole, even if the error was caught. */
  failure?: unknown;
}

export interface Plan {
  lane: Lane;
  wait: LockWait;
  /** Taken in the round trip that begins the transaction. */
  locks?: readonly string[];
}

/** If the error is `transient`, nothing was committed. */
export async function transact<T>(pool: Pool, plan: Plan, work: (transaction: Transaction) => Promise<T>): Promise<T> {
  const connection = await pool.borrow(plan.lane, plan.wait);
  const transaction: Transaction = { connection };
  const receipt = randomUUID();
  let result: T;
  try {
    await (plan.locks ? takeLocks(connection, plan.locks, plan.wait) : connection.script());
    result = await work(transaction);
    if (transaction.failure ?? connection.loss) throw transaction.failure ?? connection.loss;
  } catch (error) {
    transaction.connection = undefined;
    await rollBack(connection);
    throw error;
  }
  transaction.connection = undefined;
  try {
    // If a write that nobody waited for has failed, the insert fails too, and the commit is not reached.
    await connection.script([`INSERT INTO receipts (id, committed) VALUES ('${receipt}', true)`, "COMMIT"]);
    connection.release();
  } catch (error) {
    const inDoubt = connection.loss !== undefined;
    await rollBack(connection);
    if (!inDoubt || !(await hasCommitted(pool, receipt))) throw error;
  }
  return result;
}

async function rollBack(connection: Connection): Promise<void> {
  await connection.rollBack();
  connection.release();
}

/**
 * Claims the receipt for "not committed". That waits for a commit under way, and rules out one that has yet to arrive.
 * `txid_status` could not do this job: after a crash, the number of a lost transaction may be given to another.
 */
async function hasCommitted(pool: Pool, receipt: string): Promise<boolean> {
  const giveUp = performance.now() + INQUIRY_MS;
  for (;;) {
    let connection: Connection | undefined;
    try {
      connection = await pool.borrow("queries", { timeoutMs: INQUIRY_MS });
      const [row] = await connection.query<{ committed: boolean }>(
        `INSERT INTO receipts (id, committed) VALUES (?, false)
          ON CONFLICT (id) DO UPDATE SET committed = receipts.committed RETURNING committed`,
        [receipt],
      );
      return row?.committed === true;
    } catch (error) {
      if (performance.now() > giveUp) throw outcomeUnknown(error, pool.name);
    } finally {
      connection?.release();
    }
    await sleep(INQUIRY_PAUSE_MS);
  }
}
