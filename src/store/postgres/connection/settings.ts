// What every statement counts on. A connection that is a session of its own is set up once. Behind a pooler, each
// transaction may get another session and hand it on to another application, so nothing there outlasts a transaction.
import type pg from "pg";

export const SCHEMA = "pinfold";

const ISOLATION = "read committed";

/** The probes make the database notice a machine that has vanished, and free its locks, in about 25 seconds. */
const SETTINGS = `(VALUES
  ('search_path', '${SCHEMA}'),
  ('default_transaction_isolation', '${ISOLATION}'),
  ('bytea_output', 'hex'),
  ('jit', 'off'),
  ('tcp_keepalives_idle', '10'),
  ('tcp_keepalives_interval', '5'),
  ('tcp_keepalives_count', '3'),
  ('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'))) AS settings (name, value)`;

export const BEGIN_BEHIND_POOLER = `BEGIN ISOLATION LEVEL ${ISOLATION}; SELECT set_config(name, value, true) FROM ${SETTINGS}`;

/** Sets the session up if it is the client's own, and says so. A pooler makes up the process id that it greets with. */
export async function claimSession(client: pg.PoolClient): Promise<boolean> {
  const greeted = Number(Reflect.get(client, "processID"));
  const { rows } = await client.query(
    `SELECT set_config(name, value, false) FROM ${SETTINGS} WHERE pg_backend_pid() = ${greeted || 0}`,
  );
  return rows.length > 0;
}
