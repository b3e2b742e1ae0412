import pg from "pg";
import type { PinfoldError } from "../../../errors.js";
import type { SqlValue } from "../../store.js";
import { explain, isUnavailable } from "../errors.js";
import { BEGIN_BEHIND_POOLER, claimSession } from "./settings.js";
import { onlyReads, statementFor, weightOf } from "./statements.js";

/** A large write waits for the database at least this often, so that it is not piled up in memory. */
const MOST_BYTES_AHEAD = 256 * 1024;

/** For each client that has been set up, whether it has a session of its own. */
const ownSessions = new WeakMap<pg.PoolClient, boolean>();

/**
 * A connection on loan from the pool, for one statement or one transaction. Statements are sent without waiting for
 * the answers to earlier ones, and run in order. Once one has failed, all that follow fail with its error, explained.
 */
export class Connection {
  readonly #client: pg.PoolClient;
  readonly #database: string;
  readonly #onRelease: () => void;
  #last: Promise<unknown> = Promise.resolve();
  #bytesAhead = 0;
  #failure: PinfoldError | undefined;
  #loss: PinfoldError | undefined;
  #hasBegun = false;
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

  get #isPooled(): boolean {
    return !ownSessions.get(this.#client);
  }

  async setUp(): Promise<void> {
    if (ownSessions.has(this.#client)) return;
    const isOwn = await claimSession(this.#client).catch((error) => Promise.reject(this.#fail(error)));
    ownSessions.set(this.#client, isOwn);
  }

  /** Several statements without parameters, as part of a transaction. The first call begins it. */
  async script(statements: readonly string[] = []): Promise<void> {
    const opening = this.#hasBegun ? [] : [this.#isPooled ? BEGIN_BEHIND_POOLER : "BEGIN"];
    this.#hasBegun = true;
    await this.#send({ text: [...opening, ...statements].join(";") });
  }

  async query<Row>(text: string, values: readonly SqlValue[] = []): Promise<Row[]> {
    return (await this.#withSettings(text, () => this.#send(this.#statementFor(text, values)))).rows;
  }

  /** Sends a statement of a transaction, and as a rule does not wait for it. If it fails, so does the commit. */
  async post(text: string, values: readonly SqlValue[] = []): Promise<void> {
    const answer = this.#send(this.#statementFor(text, values));
    this.#bytesAhead += weightOf(text, values);
    if (this.#bytesAhead < MOST_BYTES_AHEAD && !this.#failure) return;
    this.#bytesAhead = 0;
    await answer;
  }

  /**
   * Runs `COPY … TO STDOUT`, which sends a message for each row. It is the one way to get bytes from the driver as they
   * are: a query's come in hex. A message is valid only during the call.
   */
  async copyOut(text: string, onMessage: (message: Buffer, index: number) => void): Promise<number> {
    let messages = 0;
    const handleCopyData = ({ chunk }: { chunk: Buffer }): void => onMessage(chunk, messages++);
    await this.#withSettings(text, () => this.#send({ text }, { handleCopyData }));
    return messages;
  }

  /** It never fails: where the database cannot be told, hanging up does the same. */
  async rollBack(): Promise<void> {
    await this.#last;
    this.#failure = this.#loss;
    await this.#send({ text: "ROLLBACK" }).catch(this.#lose);
  }

  /** Hangs up, which fails the statements under way and rolls back the transaction. */
  abandon(): void {
    this.#lose(new Error("closed by this side"));
    this.release();
  }

  release(): void {
    if (this.#released) return;
    this.#released = true;
    // The driver would wait for its answers first. And it may yet emit errors, which end a process if nothing listens.
    if (this.#loss) this.#client.connection.stream.destroy();
    else this.#client.off("error", this.#lose);
    this.#client.release(this.#loss);
    this.#onRelease();
  }

  /** A prepared statement belongs to a session. */
  #statementFor(text: string, values: readonly SqlValue[]): pg.QueryConfig {
    return statementFor(text, values, !this.#isPooled);
  }

  /** Behind a pooler, a statement that stands alone needs a transaction to hold its settings. */
  async #withSettings<T>(text: string, request: () => Promise<T>): Promise<T> {
    if (!this.#isPooled || this.#hasBegun) return request();
    try {
      const begun = this.script();
      // Without the settings, a write could reach another application's table of the same name.
      if (!onlyReads(text)) await begun;
      const [, result] = await Promise.all([begun, request(), this.script(["COMMIT"])]);
      return result;
    } catch (error) {
      await this.rollBack();
      throw error;
    }
  }

  /** The values are copied before it returns. */
  #send(statement: pg.QueryConfig, handlers?: object): Promise<pg.QueryResult> {
    const answer = new Promise<pg.QueryResult>((resolve, reject) => {
      if (this.#failure) return reject(this.#failure);
      // What is sent in one turn of the event loop leaves in one packet.
      const { stream } = this.#client.connection;
      stream.cork();
      process.nextTick(() => stream.uncork());
      // By a callback, a statement that the driver cannot send is known to have failed before the next is sent.
      const query = new pg.Query(statement, (error, result) => (error ? reject(this.#fail(error)) : resolve(result)));
      this.#client.query(Object.assign(query, handlers));
    });
    this.#last = answer.catch(() => {});
    return answer;
  }

  #fail(error: unknown): PinfoldError {
    if (isUnavailable(error)) this.#lose(error);
    this.#failure ??= explain(error, this.#database);
    return this.#failure;
  }

  readonly #lose = (error: unknown): void => {
    this.#loss ??= explain(error, this.#database);
    this.#failure ??= this.#loss;
  };
}
