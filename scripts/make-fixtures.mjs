// Writes test/fixtures/format-N/: a folder with its state folder, and a PostgreSQL dump, as this build stores them.
// Run it once for each released format. test/stored-formats.test.ts holds later builds to opening them.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { DatabaseSync } from "@photostructure/sqlite";
import { openWorkspace } from "../dist/index.js";
import { FIXTURE_KEY, FIXTURE_ROOT, relocate, tellRecording, tellStory } from "../test/support/fixtures.js";
import { postgresProgram, startPostgres } from "../test/support/postgres.js";

const scratch = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "pinfold-fixtures-")));
const [root, state] = [join(scratch, "root"), join(scratch, "state")];
const openWith = (options) => (encrypted) =>
  openWorkspace({ state, ...options, ...(encrypted && { encryption: { key: FIXTURE_KEY } }) });

await tellStory(openWith({ roots: [root] }));
await tellRecording(await openWith({ roots: [`${root}-recorded`] })(true));
const database = new DatabaseSync(join(state, "records.db"));
const { version } = database.prepare("SELECT version FROM format").get();
relocate(database, root, FIXTURE_ROOT);
relocate(database, state, "/state");

const target = fileURLToPath(new URL(`../test/fixtures/format-${version}`, import.meta.url));
fs.rmSync(target, { recursive: true, force: true });
for (const name of ["root", "root-recorded"]) fs.cpSync(join(scratch, name), join(target, name), { recursive: true });
fs.cpSync(join(state, "contents"), join(target, "state", "contents"), { recursive: true });
database.prepare("VACUUM INTO ?").run(join(target, "state", "records.db"));
database.close();
fs.rmSync(scratch, { recursive: true });

const postgres = await startPostgres();
const store = await postgres.newDatabase();
await tellStory(openWith({ roots: [FIXTURE_ROOT], store }));
const dump = execFileSync(postgresProgram("pg_dump"), ["--no-owner", "--schema=pinfold", store], {
  maxBuffer: 2 ** 26,
});
// An older psql does not know these two commands.
fs.writeFileSync(join(target, "postgres.sql.gz"), gzipSync(String(dump).replace(/^\\(un)?restrict .*\n/gm, "")));
await postgres.remove();
console.log(`Wrote ${target}`);
