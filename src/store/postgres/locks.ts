import { toPinfoldError } from "../../errors.js";
import { lockTimedOut } from "../errors.js";
import { lockKeys } from "../lock-keys.js";
import type { LockWait } from "../store.js";
import type { Connection } from "./connection/connection.js";
import { stateOf } from "./errors.js";

const LOCK_NOT_AVAILABLE = "55P03";
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

/** Takes advisory locks, which end with their transaction or their connection. */
export async function takeLocks(
  connection: Connection,
  names: readonly string[],
  { timeoutMs, signal }: LockWait,
): Promise<void> {
  signal?.throwIfAborted();
  const statements = [
    // To PostgreSQL, 0 would mean for ever.
    `SET LOCAL lock_timeout = ${Math.min(Math.max(1, Math.ceil(timeoutMs)), MAX_TIMEOUT_MS)}`,
    ...lockKeys(names).map(({ key, shared }) => `SELECT pg_advisory_xact_lock${shared ? "_shared" : ""}(${key})`),
  ];
  const cancel = (): void => connection.abandon();
  signal?.addEventListener("abort", cancel);
  try {
    await connection.script(statements);
  } catch (error) {
    if (signal?.aborted) throw toPinfoldError(signal.reason);
    throw stateOf(error) === LOCK_NOT_AVAILABLE ? lockTimedOut(names, timeoutMs) : error;
  } finally {
    signal?.removeEventListener("abort", cancel);
  }
}
