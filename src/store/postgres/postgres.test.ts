// What a database has and a disk does not: connections that run out or break, and servers that start at once.
import { randomBytes, randomUUID } from "node:crypto";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { postgresMissing, query, startPostgres } from "../../../test/support/postgres.js";
import { put, read } from "../../../test/support/stores.js";
import { readAll } from "../../text/source.js";
import { getFact, setFact } from "../records/facts.js";
import { openPostgresStore } from "./index.js";

const WAIT = { timeoutMs: 30_000 };

describe.skipIf(postgresMissing)("PostgreSQL", () => {
  let postgres: Awaited<ReturnType<typeof startPostgres>>;
  let url: string;
  const cleanups = [];
  const newPath = () => `/${randomUUID()}`;

  async function open(at = url) {
    const store = await openPostgresStore(at);
    cleanups.push(() => store.close());
    return store;
  }

  /** A relay to the database, which hands the next COMMIT of a change to `interfere`. */
  async function relay(interfere) {
    let armed = false;
    const server = createServer((client) => {
      const database = connect(postgres.port, "127.0.0.1");
      for (const socket of [client, database]) socket.on("error", () => {});
      const hangUp = () => database.end();
      database.pipe(client);
      client.on("close", hangUp).on("data", (data) => {
        if (!armed || !data.includes("COMMIT")) return database.write(data);
        armed = false;
        client.off("close", hangUp);
        interfere(client, database.unpipe().resume(), data);
      });
    }).listen(0, "127.0.0.1");
    await once(server, "listening");
    cleanups.push(() => server.close());
    const store = await open(url.replace(`:${postgres.port}/`, `:${server.address().port}/`));
    armed = true;
    return store;
  }

  beforeAll(async () => {
    postgres = await startPostgres();
    url = await postgres.newDatabase();
  });
  afterEach(async () => {
    for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
  });
  afterAll(() => postgres.remove());

  test("servers that start at once make the tables once, beside an application's own", async () => {
    const fresh = await postgres.newDatabase();
    await query(fresh, "CREATE TABLE audit (mine TEXT)");
    await Promise.all(Array.from({ length: 8 }, () => open(fresh)));
    expect(await query(fresh, "SELECT version FROM pinfold.format")).toEqual([{ version: "2" }]);
  });

  test("a user needs nothing but a schema of their own", async () => {
    const fresh = await postgres.newDatabase();
    await query(fresh, "CREATE ROLE modest LOGIN");
    const asModest = fresh.replace("pinfold@", "modest@");
    await expect(open(asModest)).rejects.toThrow("create the schema");
    await query(fresh, "CREATE SCHEMA pinfold AUTHORIZATION modest");
    await put(await open(asModest), "/a", "x");
  });

  test("a wrong URL is named at once, without its password", async () => {
    const wrong = [
      [url.replace("pinfold@", "nobody:hunter2@"), "user and the password"],
      [`${url.replace("@", ":hunter2@")}_not`, "Create that database"],
      ["postgres://me:hunter2@[oops/db", "not a usable URL"],
    ];
    for (const [at, advice] of wrong) {
      const error = await open(at).catch((error) => error);
      expect(error.message).toContain(advice);
      expect(error.message).not.toContain("hunter2");
    }
  });

  test("a change and its records appear together, or not at all", async () => {
    const [store, path] = [await open(), newPath()];
    const change = (ending) =>
      store.locked([path], WAIT, async (session) => {
        await put(session, path, "x");
        await setFact(session.sql, path, "done");
        expect(await store.files.stat(path)).toBeUndefined();
        await ending(session);
      });
    await expect(change(() => Promise.reject(new Error("mine")))).rejects.toThrow("mine");
    await expect(change(({ sql }) => sql.run("SELECT nonsense").catch(() => {}))).rejects.toThrow("nonsense");
    expect([await store.files.stat(path), await getFact(store.sql, path)]).toEqual([undefined, undefined]);
    await change(() => {});
    expect([String(await read(store, path)), await getFact(store.sql, path)]).toEqual(["x", "done"]);
  });

  test("a write that nobody waited for fails the next query with its own error", async () => {
    const change = (await open()).locked([newPath()], WAIT, async ({ sql }) => {
      await sql.run("UPDATE nonsense SET a = 1");
      await expect(sql.get("SELECT 1")).rejects.toThrow("nonsense");
    });
    await expect(change).rejects.toThrow("nonsense");
  });

  test("a change sees what it did to the file that it locked, and afterwards what others did", async () => {
    const [store, path] = [await open(), newPath()];
    await put(store, path, "one");
    await store.locked([path], WAIT, async (session) => {
      expect(String(await read(session, path))).toBe("one");
      await put(session, path, "two");
      expect(String(await read(session, path))).toBe("two");
    });
    const ended = await store.locked([path], WAIT, async (session) => session);
    await put(store, path, "three");
    expect(String(await read(ended, path))).toBe("three");
  });

  test("a commit whose answer is lost is found to have happened", async () => {
    const store = await relay((client, database, commit) => database.once("data", () => client.destroy()).end(commit));
    const path = newPath();
    await store.locked([path], WAIT, (session) => put(session, path, "x"));
    expect(String(await read(store, path))).toBe("x");
  });

  test("a commit that is held up on its way is reported as transient, and cannot happen afterwards", async () => {
    let deliver: () => void;
    const store = await relay((client, database, commit) => {
      client.destroy();
      deliver = () => database.end(commit);
    });
    const path = newPath();
    const change = store.locked([path], WAIT, (session) => put(session, path, "x"));
    await expect(change).rejects.toMatchObject({ transient: true });
    deliver();
    expect(await store.locked([path], WAIT, ({ files }) => files.stat(path))).toBeUndefined();
  });

  test("a crash of the database fails a change as transient, and the store goes on by itself", async () => {
    const [store, path] = [await open(), newPath()];
    await put(store, path, "before");
    const interrupted = store.locked([path], WAIT, async (session) => {
      await put(session, path, "lost");
      await postgres.stop("crash");
    });
    await expect(interrupted).rejects.toMatchObject({ code: "storage", transient: true });
    await expect(read(store, path)).rejects.toThrow("Check that the database is running");
    await postgres.start();
    expect(String(await read(store, path))).toBe("before");
    await store.locked([path], WAIT, (session) => put(session, path, "after"));
    expect(String(await read(store, path))).toBe("after");
  });

  test("changes that start changes of their own do not use up the connections", async () => {
    const store = await open();
    const nested = () => store.locked([newPath()], WAIT, () => store.locked([newPath()], WAIT, async () => 1));
    expect(await Promise.all(Array.from({ length: 30 }, nested))).toHaveLength(30);
  });

  test("a folder is not removed from under a file that is being added", async () => {
    const [store, folder] = [await open(), newPath()];
    await store.files.makeFolder(folder, {});
    let removal: Promise<unknown>;
    await store.locked([`${folder}/a`], WAIT, async (session) => {
      await put(session, `${folder}/a`, "x");
      removal = store.files.remove(folder).catch((error) => error);
      await sleep(50);
    });
    expect(await removal).toMatchObject({ code: "conflict" });
  });

  test("a replaced file's chunks go, and a reader that is too late is told to try again", async () => {
    const fresh = await postgres.newDatabase();
    const store = await open(fresh);
    await put(store, "/a", randomBytes(200_000));
    const file = await store.files.open("/a");
    await put(store, "/a", randomBytes(70_000));
    await store.scrub();
    expect(await query(fresh, "SELECT count(*) FROM pinfold.chunks")).toEqual([{ count: "1" }]);
    await expect(readAll(file)).rejects.toMatchObject({ code: "conflict", transient: true });
  });
});
