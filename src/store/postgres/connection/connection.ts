import type pg from "pg";
import type { PinfoldError } from "../../../errors.js";
import type { SqlValue } from "../../store.js";
import { explain, isUnavailable } from "../errors.js";
import { BEGIN_BEHIND_POOLER, claimSession } from "./settings.js";

/** Statements beyond these, and those with a long list of values, are planned afresh each time. */
const MAX_PREPARED = 200;
const MAX_PREPARED_PARAMETERS = 20;
const prepared = new Map<string, pg.QueryConfig>();
/** For each client that has been set up, whether it has a session of its own. */
const ownSessions = new WeakMap<pg.PoolClient, boolean>();

/** A connection on loan from the pool. It runs one statement at a time, and explains failures. */
export class Connection {
  readonly #client: pg.PoolClient;
  readonly #database: string;
  readonly #onRelease: () => void;
  #last: Promise<unknown> = Promise.resolve();
  #loss: PinfoldError | undefined;
  #released = false;

  constructor(client: pg.PoolClient, database: string, onRelease: () => void) {
    this.#client = client.on("error", this.#lose);
    this.#database = database;
    this.#onRelease = onRelease;
  }

  /** Why the connection is of no more use, once it is. */
  get loss(): PinfoldError | undefined {
    return this.#loss;
  }

  /** The statements that begin a transaction. */
  get opening(): string {
    return this.#isPooled ? BEGIN_BEHIND_POOLER : "BEGIN";
  }

  get #isPooled(): boolean {
    return !ownSessions.get(this.#client);
  }

  async setUp(): Promise<void> {
    if (ownSessions.has(this.#client)) return;
    ownSessions.set(this.#client, await this.#send(() => claimSession(this.#client)));
  }

  async query<Row>(text: string, values: readonly SqlValue[] = []): Promise<Row[]> {
    const statement = { ...statementFor(text), values: values.map(storable) };
    // A prepared statement belongs to a session.
    if (this.#isPooled) statement.name = undefined;
    return (await this.#send(() => this.#withSettings(() => this.#client.query(statement)))).rows;
  }

  /** Several statements without parameters, in one round trip. They are part of a transaction, or begin one. */
  async script(text: string): Promise<void> {
    await this.#send(() => this.#client.query(text));
  }

  /**
   * Runs `COPY … TO STDOUT`, which sends a message for each row. It is the one way to get bytes from the driver as they
   * are: a query's come in hex. A message is valid only during the call.
   */
  copyOut(text: string, onMessage: (message: Buffer, index: number) => void): Promise<number> {
    let messages = 0;
    const submit = (resolve: (messages: number) => void, reject: (error: Error) => void): void => {
      this.#client.query({
        submit: (connection: pg.Connection) => connection.query(text),
        handleCopyData: ({ chunk }: { chunk: Buffer }) => onMessage(chunk, messages++),
        handleCommandComplete() {},
        handleReadyForQuery: () => resolve(messages),
        handleError: reject,
      });
    };
    return this.#send(() => this.#withSettings(() => new Promise(submit)));
  }

  /** Hangs up, which fails the statement under way and rolls back the transaction. */
  abandon(): void {
    this.#lose(new Error("closed by this side"));
    this.release();
  }

  release(): void {
    if (this.#released) return;
    this.#released = true;
    // A lost connection may yet emit errors, which would end the process if nothing listened.
    if (!this.#loss) this.#client.off("error", this.#lose);
    this.#client.release(this.#loss);
    this.#onRelease();
  }

  readonly #lose = (error: unknown): void => {
    this.#loss ??= explain(error, this.#database);
  };

  /** Behind a pooler, a statement that stands alone needs a transaction to hold its settings. */
  async #withSettings<T>(request: () => Promise<T>): Promise<T> {
    const client = this.#client;
    if (!this.#isPooled || client.getTransactionStatus() !== "I") return request();
    try {
      await client.query(this.opening);
      const result = await request();
      await client.query("COMMIT");
      return result;
    } catch (error) {
      await client.query("ROLLBACK").catch(this.#lose);
      throw error;
    }
  }

  #send<T>(request: () => Promise<T>): Promise<T> {
    const result = this.#last.then(async () => {
      if (this.#loss) throw this.#loss;
      try {
        return await request();
      } catch (error) {
        if (isUnavailable(error)) this.#lose(error);
        throw explain(error, this.#database);
      }
    });
    this.#last = result.catch(() => {});
    return result;
  }
}

function statementFor(text: string): pg.QueryConfig {
  const known = prepared.get(text);
  if (known) return known;
  let parameters = 0;
  const numbered = text.replaceAll("?", () => `$${++parameters}`);
  if (prepared.size >= MAX_PREPARED || parameters > MAX_PREPARED_PARAMETERS) return { text: numbered };
  const statement = { text: numbered, name: `pinfold_${prepared.size}` };
  prepared.set(text, statement);
  return statement;
}

/** PostgreSQL's text cannot hold a NUL, and every number in the tables is an integer. */
function storable(value: SqlValue): SqlValue {
  if (typeof value === "number") return Math.round(value);
  return typeof value === "string" ? value.replaceAll("\0", "\uFFFD") : value;
}
