// What a change waits for: the network, and other changes.
import pg from "pg";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { poolerMissing, startPooler } from "../../../test/support/pooler.js";
import { postgresMissing, query, startPostgres } from "../../../test/support/postgres.js";
import { startRelay } from "../../../test/support/relay.js";
import { numbered, scene } from "../../../test/support/scene.js";

const CONTENT = `mark\n${numbered(1000)}`;
const editOf = (filePath: string) => ({ filePath, old_string: "mark", new_string: "mark!" });

describe.skipIf(postgresMissing)("PostgreSQL", () => {
  let postgres: Awaited<ReturnType<typeof startPostgres>>;
  beforeAll(async () => {
    postgres = await startPostgres();
  });
  afterAll(() => postgres.remove());

  test.for(["directly", "behind a pooler"])("an Edit takes 9 round trips %s", async (way, { skip }) => {
    if (way !== "directly" && poolerMissing) skip();
    const t = scene();
    const pooler = way === "directly" ? undefined : await startPooler(postgres);
    t.later(() => pooler?.remove());
    const url = await postgres.newDatabase();
    const relay = await startRelay(pooler?.before(url) ?? url);
    t.later(relay.close);
    const agent = (await t.open({ store: relay.url, roots: ["/team"] })).agent();
    await agent.call("Write", { filePath: "/team/a.txt", content: CONTENT });
    // Pruning goes on in the background, so the fewest count.
    const counts = [];
    for (let i = 0; i < 20; i++) {
      const before = relay.roundTrips;
      await agent.call("Edit", editOf("/team/a.txt"));
      counts.push(relay.roundTrips - before);
    }
    expect(Math.min(...counts)).toBe(9);
  });

  test("a change that stands just before its commit holds up no change to another file", async () => {
    const t = scene();
    const store = await postgres.newDatabase();
    const options = { roots: ["/team"], limits: { lockTimeout: "100ms" } };
    const first = await t.open({ roots: ["/team"], store: `${store}?application_name=first` });
    const second = await t.open({ ...options, store });
    // They have all else in common: the agent, the conversation, the folder and the content.
    const [slow, other] = [first, second].map((server) => server.agent("same", { conversation: "same" }));
    for (const name of ["a", "b"]) await other.call("Write", { filePath: `/team/${name}.txt`, content: CONTENT });
    await query(
      store,
      `INSERT INTO pinfold.usage VALUES ('/team', 0, 0); -- Left by a quota that is no longer set.
      CREATE FUNCTION halt() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_advisory_xact_lock(-1); RETURN NEW; END';
      CREATE TRIGGER halt AFTER INSERT ON pinfold.receipts FOR EACH ROW
        WHEN (current_setting('application_name') = 'first') EXECUTE FUNCTION halt()`,
    );
    const barrier = new pg.Client(store);
    await barrier.connect();
    await barrier.query("SELECT pg_advisory_lock(-1)");
    const halted = slow.call("Edit", editOf("/team/a.txt"));
    try {
      const waiting = `SELECT 1 FROM pg_locks JOIN pg_locks held USING (pid)
        WHERE NOT pg_locks.granted AND held.relation = 'pinfold.entries'::regclass AND held.mode = 'RowExclusiveLock'`;
      await expect.poll(() => query(store, waiting), { timeout: 20_000 }).toHaveLength(1);

      await other.call("Read", { filePath: "/team/b.txt" });
      await other.call("Edit", editOf("/team/b.txt"));
      await other.call("Append", { filePath: "/team/b.txt", content: "more\n" });
      await other.call("Write", { filePath: "/team/new/c.txt", content: CONTENT });
      await other.call("Copy", { from: "/team/b.txt", to: "/team/d.txt" });
      await other.call("Move", { from: "/team/d.txt", to: "/team/e.txt" });
      await other.call("Delete", { path: "/team/e.txt" });
      await expect(other.call("Edit", editOf("/team/a.txt"))).rejects.toMatchObject({ code: "timeout" });
    } finally {
      await barrier.end();
    }
    await halted;
    expect(await other.files.readText("/team/a.txt")).toMatch(/^mark!\n/);
  });
});
