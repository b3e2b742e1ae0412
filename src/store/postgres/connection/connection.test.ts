// What lies between Pinfold and a hosted database: a pooler, and TLS.
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { poolerMissing, startPooler } from "../../../../test/support/pooler.js";
import { postgresMissing, query, startPostgres } from "../../../../test/support/postgres.js";
import { ask, numbered, scene } from "../../../../test/support/scene.js";
import { type Certificate, selfSigned } from "../../../../test/support/sites.js";
import { openPostgresStore } from "../index.js";

let postgres: Awaited<ReturnType<typeof startPostgres>>;
let certificate: Certificate;
beforeAll(async () => {
  certificate = await selfSigned("localhost");
  if (!postgresMissing) postgres = await startPostgres({ certificate });
});
afterAll(() => postgres?.remove());
afterEach(() => vi.unstubAllEnvs());

async function open(url: string) {
  const store = await openPostgresStore(url);
  onTestFinished(() => store.close());
  return store;
}

const schemasIn = (url: string) =>
  query(url, "SELECT DISTINCT schemaname FROM pg_tables WHERE schemaname NOT IN ('pg_catalog', 'information_schema')");

describe.skipIf(poolerMissing)("behind a pooler", () => {
  async function behind(options) {
    const pooler = await startPooler(postgres, options);
    onTestFinished(pooler.remove);
    return pooler.before(await postgres.newDatabase());
  }

  test("two servers and another application share one session, and nothing is left in it", async () => {
    const store = await behind({ size: 1 });
    await query(store, "SET search_path = theirs, public; SET bytea_output = escape");
    // The pooler itself sets the application's name.
    const sessionOf = () =>
      query(
        store,
        "SELECT name, setting FROM pg_settings WHERE name <> 'application_name' UNION SELECT name, statement FROM pg_prepared_statements ORDER BY 1",
      );
    const before = await sessionOf();
    const t = scene();
    const options = { store, roots: ["/team"], limits: { quota: "1GB" } };
    const servers = await Promise.all([t.open(options), t.open(options)]);
    const [filePath, marks] = ["/team/a.txt", (open, close) => numbered(20, (n) => `${open}${n}${close}`)];
    await servers[0].agent().files.write(filePath, marks("<", ">") + numbered(20_000));

    const edits = Array.from({ length: 20 }, async (_, i) => {
      const agent = servers[i % 2].agent(`agent-${i}`);
      await agent.call("Read", { filePath });
      await agent.call("Edit", { filePath, old_string: `<${i + 1}>`, new_string: `[${i + 1}]` });
    });
    await Promise.all(edits);
    const agent = servers[1].agent();
    for (const [name, args] of [
      ["Write", { filePath: "/team/b.txt", content: "one" }],
      ["Write", { filePath: "/team/b.txt", content: "two" }],
      ["Append", { filePath: "/team/d/log", content: "zebra\n" }],
      ["Copy", { from: "/team/d", to: "/team/e" }],
      ["Move", { from: "/team/e", to: "/team/f" }],
      ["Search", { query: "zebra" }],
      ["Grep", { pattern: "zebra" }],
      ["Delete", { path: "/team/f", recursive: true }],
      ["Undo", {}],
      ["History", {}],
    ] as const) {
      expect((await ask(agent, name, args)).text).not.toMatch(/^Error/);
    }

    expect((await agent.files.readText(filePath)).startsWith(marks("[", "]"))).toBe(true);
    expect(await sessionOf()).toEqual(before);
    expect(await schemasIn(store)).toEqual([{ schemaname: "pinfold" }]);
  });

  test("a statement that fails leaves no transaction open", async () => {
    const url = await behind({ size: 1 });
    const { sql } = await open(url);
    await expect(sql.run("SELECT nonsense")).rejects.toThrow("nonsense");
    expect(await query(url, "SELECT 1 AS free")).toEqual([{ free: 1 }]);
    expect(await sql.get("SELECT count(*) AS rows FROM format")).toEqual({ rows: 1 });
  });

  test("statement mode and an unknown user are named, and nothing is made", async () => {
    const url = await behind({ mode: "statement" });
    await expect(open(url)).rejects.toThrow(/statement pooling.*pool_mode to transaction/);
    await expect(open(url.replace("pinfold@", "nobody@"))).rejects.toThrow("user and the password");
    expect(await query(url, "SELECT 1 FROM pg_namespace WHERE nspname = 'pinfold'")).toEqual([]);
    expect(await schemasIn(url)).toEqual([]);
  });
});

describe.skipIf(postgresMissing)("directly", () => {
  const urlWith = async (parameters: string, host = "localhost") =>
    `${(await postgres.newDatabase()).replace("127.0.0.1", host)}?${parameters}`;
  const isEncrypted = async (url: string) =>
    (await (await open(url)).sql.get("SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()")).ssl;

  test("a connection keeps its prepared statements", async () => {
    const { sql } = await open(await postgres.newDatabase());
    expect(await sql.all("SELECT name FROM pg_prepared_statements")).not.toEqual([]);
  });

  test.each([
    "sslmode=require",
    "sslmode=verify-full",
    "sslrootcert=system",
    "sslrootcert=system&sslmode=require&uselibpqcompat=true",
  ])("%s refuses a private certificate, and says how to trust it", async (parameters) => {
    const { stderr } = await scene().cli(["log", "--config", scene().config({ store: await urlWith(parameters) })]);
    expect(stderr).toMatch(/^pinfold: No connection.*self.signed.*sslrootcert=FILE/);
  });

  test("each way to trust a certificate works", async () => {
    const file = scene().put("authority.pem", certificate.cert);
    expect(await isEncrypted(await urlWith(`sslmode=require&sslrootcert=${file}`))).toBe(true);
    const byAddress = await urlWith(`sslrootcert=${file}`, "127.0.0.1");
    await expect(open(byAddress)).rejects.toThrow("uselibpqcompat=true&sslmode=verify-ca");
    expect(await isEncrypted(`${byAddress}&uselibpqcompat=true&sslmode=verify-ca`)).toBe(true);
    vi.stubEnv("SSL_CERT_FILE", file);
    expect(await isEncrypted(await urlWith("sslrootcert=system"))).toBe(true);
    expect(await isEncrypted(await urlWith("sslmode=verify-full&sslrootcert=system"))).toBe(true);
    await expect(open(await urlWith("sslrootcert=system", "127.0.0.1"))).rejects.toThrow("host name");
  });

  test.each([
    ["sslrootcert=/nowhere/ca.pem", "/nowhere/ca.pem, which cannot be read"],
    ["sslrootcert=system&sslmode=disable", "contradicts"],
    ["uselibpqcompat=true&sslmode=verify-ca", "name the authority's file"],
  ])("%s is refused", async (parameters, message) => {
    await expect(open(await urlWith(parameters))).rejects.toThrow(message);
  });
});
