// What an earlier release stored must open whole in this one.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { DatabaseSync } from "@photostructure/sqlite";
import { describe, expect, test } from "vitest";
import { FIXTURE_KEY, FIXTURE_ROOT, LARGE, LOG, relocate } from "./support/fixtures.js";
import { postgresMissing, postgresProgram, startPostgres } from "./support/postgres.js";
import { collect, scene } from "./support/scene.js";

const FIXTURES = join(import.meta.dirname, "fixtures");
/** Or the records would be pruned once the fixtures are a month old. */
const FOR_EVER = { maxAge: "36500d" };
const OPTIONS = { encryption: { key: FIXTURE_KEY }, history: FOR_EVER, audit: FOR_EVER };

async function expectWhole(workspace) {
  const keeper = workspace.agent("keeper", { conversation: "two" });
  const audit = await collect(workspace.activity());
  expect(audit.map(({ agent, op, status }) => `${agent} ${op} ${status}`)).toEqual([
    ...["write", "write", "delete", "move", "write"].map((op) => `writer ${op} ok`),
    "writer write denied",
    ...["write", "write", "write", "write", "undo", "read"].map((op) => `keeper ${op} ok`),
  ]);
  const history = (await collect(workspace.history())).toReversed();
  expect(history.map(({ action }) => action).join(" ")).toBe(
    "create create delete move edit create append append append undo",
  );
  expect(await workspace.diff(history[4].id)).toContain("+2 é");
  expect(await workspace.diff(history[7].id)).toContain("+second");
  expect(await keeper.files.readText("secret.log")).toBe(LOG.join(""));

  // The conversation still knows what it has read.
  await keeper.call("Write", { filePath: join(workspace.roots[0], "final/notes.txt"), content: "new\n" });
  expect((await workspace.undo({ agent: "keeper" })).conflicts).toEqual([]);
  for (const index of [4, 3, 2]) await workspace.undo({ changeId: history[index].id });
  expect(await keeper.files.list()).toEqual(["draft", "large.txt"]);
  expect(await keeper.files.readText("draft/notes.txt")).toBe("one\r\ntwo é\r\n");
  expect((await keeper.files.readText("large.txt")) === LARGE).toBe(true);
}

/** A fixture in a scene, with a connection of the kind that a running server holds. */
function unpack(name) {
  const t = scene();
  fs.cpSync(join(FIXTURES, name), t.base, { recursive: true });
  const database = new DatabaseSync(join(t.state, "records.db"), { timeout: 10_000 });
  t.later(() => database.close());
  database.exec("PRAGMA journal_mode = WAL");
  relocate(database, FIXTURE_ROOT, t.root);
  return { t, database };
}

describe.for(fs.readdirSync(FIXTURES).filter((name) => name.startsWith("format-")))("%s", (name) => {
  test("a folder with an encrypted file, and its state folder", async () => {
    await expectWhole(await unpack(name).t.open(OPTIONS));
  });

  test.skipIf(postgresMissing)("a PostgreSQL dump", async () => {
    const t = scene();
    const postgres = await startPostgres();
    t.later(postgres.remove);
    const store = await postgres.newDatabase();
    const input = gunzipSync(fs.readFileSync(join(FIXTURES, name, "postgres.sql.gz")));
    execFileSync(postgresProgram("psql"), ["--no-psqlrc", "--set=ON_ERROR_STOP=1", store], { input });
    await expectWhole(await t.open({ ...OPTIONS, store, roots: [FIXTURE_ROOT] }));
  });
});

test("format-2: a recorded turn, and its baseline", async () => {
  const { t } = unpack("format-2");
  const at = (name) => `${t.root}-recorded/${name}`;
  const workspace = await t.open({ ...OPTIONS, roots: [at("")] });
  const { files } = workspace.agent();
  expect(await collect(workspace.history())).toMatchObject([{ label: "rm gone.txt", turn: expect.any(String) }]);
  await workspace.undo({ agent: "shell" });
  expect([(await files.readText("gone.txt")) === LARGE, fs.statSync(at("gone.txt")).mtimeMs]).toEqual([true, 1e12]);
  fs.rmSync(at("kept.txt"));
  await workspace.restore({ path: "kept.txt", before: "1m" });
  expect(await files.readText("kept.txt")).toBe("only in the baseline\n");
});

describe("the migration from format 1", () => {
  test("survives a kill after any of its statements", async () => {
    const { t, database } = unpack("format-1");
    const version = () => database.prepare("SELECT version FROM format").get().version;
    let kills = 0;
    for (let statements = 1; version() === 1; statements += 4, kills++) {
      const env = { NODE_OPTIONS: `--import=${new URL("support/dying.mjs", import.meta.url)}`, STATEMENTS: statements };
      expect(database.prepare("SELECT name FROM sqlite_schema WHERE name = 'archive_chunks'").all()).toEqual([]);
      expect((await t.cli(["history"], { env })).stderr).toBe("");
    }
    expect(kills).toBeGreaterThan(5);
    await expectWhole(await t.open(OPTIONS));
  });

  test("keeps the limits that were in use, and stops an old server from pruning by its own", async () => {
    const { t, database } = unpack("format-1");
    const century = { maxSize: 2 ** 30, maxAge: 36_500 * 86_400_000 };
    database.exec("UPDATE changes SET time = 1e12; UPDATE audit SET time = 1e12; DELETE FROM facts");
    database
      .prepare("INSERT INTO facts VALUES (?, '0')")
      .run(`sweep due ${JSON.stringify([[t.root], century, century])}`);
    const pruning = database.prepare(
      "SELECT id, hash, size FROM kept JOIN changes ON id = change_id ORDER BY seq DESC",
    );
    expect(pruning.all().length).toBeGreaterThan(0);
    await expectWhole(await t.open({ encryption: OPTIONS.encryption }));
    expect(() => pruning.all()).toThrow("ambiguous");
  });
});
