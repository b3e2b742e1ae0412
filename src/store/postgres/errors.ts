import pg from "pg";
import { type ErrorCode, messageOf, PinfoldError } from "../../errors.js";

/** The SQLSTATEs of a connection that is gone, refused for now, or to a server that no longer takes writes. */
const UNAVAILABLE = /^(08|57P0[1-35]|53300|25006|25P03)/;
/** A deadlock, or a lock wait that timed out. */
const CONTENDED = /^(40001|40P01|55P03)$/;

const ADVICE: [state: RegExp, code: ErrorCode, advice: string][] = [
  [/^28/, "storage", "Check the user and the password in `store`."],
  [/^3D000$/, "storage", "Create that database, or name another in `store`."],
  [/^42501$/, "storage", "Let that user create the schema `pinfold`, or make it the schema's owner."],
  [/^53100$/, "storage", "Free some space and try again."],
  [/^54000$/, "too_large", "Use a shorter path or name."],
  [/^XX00[12]$/, "damaged", "The database is damaged. Restore it from a backup."],
];

export function stateOf(error: unknown): string | undefined {
  const reported = error instanceof PinfoldError ? error.cause : error;
  return reported instanceof pg.DatabaseError ? reported.code : undefined;
}

/** Whether the driver's error is about the connection, and not about a statement. */
export function isUnavailable(error: unknown): boolean {
  const state = stateOf(error);
  return state === undefined || UNAVAILABLE.test(state);
}

/** The driver's error in words. `transient` holds only while nothing can have been committed. */
export function explain(cause: unknown, database: string): PinfoldError {
  // A host with several addresses fails with one error for each, and no message of its own.
  const reason = messageOf(cause instanceof AggregateError ? cause.errors[0] : cause);
  const state = stateOf(cause) ?? "";
  if (isUnavailable(cause)) {
    const message = `No connection to ${database} (${reason}). Check that the database is running, and try again.`;
    return new PinfoldError("storage", message, { cause, transient: true });
  }
  if (CONTENDED.test(state)) {
    const message = `Another change held what this one needs in ${database} (${reason}). Try again.`;
    return new PinfoldError("timeout", message, { cause, transient: true });
  }
  const [, code = "storage", advice = "See the database's log."] = ADVICE.find(([states]) => states.test(state)) ?? [];
  return new PinfoldError(code, `Refused by ${database}: ${reason}. ${advice}`, { cause });
}

export function outcomeUnknown(cause: unknown, database: string): PinfoldError {
  const message =
    `The connection to ${database} was lost while saving, so this call took effect either wholly or not at all. ` +
    "Once the database is back, look at the history before you repeat a change.";
  return new PinfoldError("storage", message, { cause });
}
