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

describe.for(fs.readdirSync(FIXTURES).filter((name) => name.startsWith("format-")))("%s", (name) => {
  test("a folder with an encrypted file, and its state folder", async () => {
    const t = scene();
    for (const part of ["root", "state"]) fs.cpSync(join(FIXTURES, name, part), t[part], { recursive: true });
    const database = new DatabaseSync(join(t.state, "records.db"));
    relocate(database, FIXTURE_ROOT, t.root);
    database.close();
    await expectWhole(await t.open(OPTIONS));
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
