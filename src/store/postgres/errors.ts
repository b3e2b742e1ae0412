import pg from "pg";
import { type ErrorCode, messageOf, PinfoldError } from "../../errors.js";

/** The SQLSTATEs of a connection that is gone, refused for now, or to a server that no longer takes writes. */
const UNAVAILABLE = /^(08|57P0[1-35]|53300|25006|25P03)/;
/** A deadlock, or a lock wait that timed out. */
const CONTENDED = /^(40001|40P01|55P03)$/;

const CHECK_LOGIN = "Check the user and the password in `store`.";

const ADVICE: [state: RegExp, code: ErrorCode, advice: string][] = [
  [/^28/, "storage", CHECK_LOGIN],
  [/^3D000$/, "storage", "Create that database, or name another in `store`."],
  [/^42501$/, "storage", "Let that user create the schema `pinfold`, or make it the schema's owner."],
  [/^53100$/, "storage", "Free some space and try again."],
  [/^54000$/, "too_large", "Use a shorter path or name."],
  [/^XX00[12]$/, "damaged", "The database is damaged. Restore it from a backup."],
];

/** The driver, TLS and poolers give these no SQLSTATE of their own. Each is found by its error's code or its words. */
const WRONG_SETUP: [found: RegExp, advice: string][] = [
  [
    /ERR_TLS_CERT_ALTNAME_INVALID/,
    "Use a host name that its certificate holds. To check only who signed it, as psql does, give `store` the " +
      "parameters uselibpqcompat=true&sslmode=verify-ca&sslrootcert=FILE.",
  ],
  [/CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/, "Renew its certificate, or check this machine's clock."],
  [
    /SELF_SIGNED_CERT|UNABLE_TO_(GET_ISSUER|VERIFY_LEAF)|CERT_SIGNATURE_FAILURE/,
    "Its certificate is checked, also under sslmode=require. To trust it, add sslrootcert=FILE to `store`, with the " +
      "certificate of the authority that signed it, or sslrootcert=system if this machine trusts that authority.",
  ],
  [/does not support SSL/, "Turn TLS on there, or set sslmode=disable in `store`."],
  [
    /no encryption$|SSL required|SSL off$/,
    "Add sslmode=verify-full to `store`, or let this machine in by pg_hba.conf.",
  ],
  [/password must be a|authentication failed|no such user/i, CHECK_LOGIN],
  [/no such database/, "Add that database to the pooler, or name another in `store`."],
  [
    /statement pooling mode/,
    "Pinfold needs transactions. Set the pooler's pool_mode to transaction, or connect directly.",
  ],
  [/unsupported startup parameter/, "Remove that parameter from `store`, or connect directly."],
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
  // An error in a statement may quote an agent's words.
  const isOfSetup = state === "" || /^(08P01|28)/.test(state);
  const remedy = isOfSetup && WRONG_SETUP.find(([found]) => found.test(`${Object(cause).code} ${reason}`))?.[1];
  if (remedy) return new PinfoldError("storage", `No connection to ${database} (${reason}). ${remedy}`, { cause });
  if (isUnavailable(cause)) {
    const pool = reason === "query_wait_timeout" ? " and that the pooler has connections to spare" : "";
    const message = `No connection to ${database} (${reason}). Check that the database is running${pool}, and try again.`;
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
