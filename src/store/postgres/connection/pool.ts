import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { PinfoldError } from "../../../errors.js";
import type { LockWait } from "../../store.js";
import { explain, isUnavailable } from "../errors.js";
import { addressOf } from "./address.js";
import { Connection } from "./connection.js";
import { Gate } from "./gate.js";

/** How long a call waits for a database that has gone away, before each of its attempts fails. */
const RECONNECT_MS = 3000;
const RECONNECT_PAUSE_MS = 100;

/** Changes hold a connection while they wait for locks, so queries have a lane of their own. */
export type Lane = "changes" | "queries";

export class Pool {
  /** The database in words, without the password. */
  readonly name: string;
  readonly #clients: pg.Pool;
  readonly #gates: Record<Lane, Gate> = { changes: new Gate(6, 16), queries: new Gate(3, 6) };
  /** Until one connection has worked, a failure is more likely a wrong URL than a restart. */
  #reached = false;

  constructor(url: string) {
    const types = new pg.TypeOverrides();
    types.setTypeParser(pg.types.builtins.INT8, Number);
    const { name, options } = addressOf(url);
    this.name = name;
    this.#clients = new pg.Pool({
      ...options,
      fallback_application_name: "pinfold",
      types,
      pipeline: true,
      max: Number.POSITIVE_INFINITY,
      allowExitOnIdle: true,
      connectionTimeoutMillis: 10_000,
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
    });
    // The pool discards an idle connection that breaks. There is nothing more to do about it.
    this.#clients.on("error", () => {});
  }

  /** The caller releases it. */
  async borrow(lane: Lane, wait: LockWait): Promise<Connection> {
    const giveUp = performance.now() + RECONNECT_MS;
    const gate = this.#gates[lane];
    if (!(await gate.enter(wait))) {
      const message = `Every connection to ${this.name} is taken by a call that is not finishing. Try again.`;
      throw new PinfoldError("timeout", message, { transient: true });
    }
    let client: pg.PoolClient;
    try {
      client = await this.#connect(giveUp);
    } catch (error) {
      gate.leave();
      throw explain(error, this.name);
    }
    const connection = new Connection(client, this.name, () => gate.leave());
    try {
      await connection.setUp();
    } catch (error) {
      connection.abandon();
      throw error;
    }
    this.#reached = true;
    return connection;
  }

  /** Waits for the connections that are on loan. */
  async close(): Promise<void> {
    if (!this.#clients.ending) await this.#clients.end();
  }

  async #connect(giveUp: number): Promise<pg.PoolClient> {
    for (;;) {
      try {
        return await this.#clients.connect();
      } catch (error) {
        const hopeful = this.#reached && !this.#clients.ending && isUnavailable(error);
        if (!hopeful || performance.now() > giveUp) throw error;
        await sleep(RECONNECT_PAUSE_MS);
      }
    }
  }
}
