// Whether a call or a query slows down with a million audit entries, and an append with a 1 GB log. Build first.
//   node bench/records.mjs
import fs from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "@photostructure/sqlite";
import { openWorkspace } from "pinfold";
import { scratch } from "./scratch.mjs";
import { race } from "./timing.mjs";

const ENTRIES = 1_000_000;

async function open(name) {
  const [root, state] = [join(scratch, name), join(scratch, `${name}-state`)];
  const workspace = await openWorkspace({
    roots: [root],
    state,
    limits: { writesPerMinute: 0 },
    audit: { maxSize: "1GB" },
  });
  fs.writeFileSync(join(root, "a.txt"), "a line of text\n".repeat(100));
  return { workspace, root, state, files: workspace.agent().files };
}

/** One entry a second, by 50 agents on 5,000 files, of which one in 1,000 is refused. */
function fillAuditLog({ root, state }) {
  const database = new DatabaseSync(join(state, "records.db"));
  database
    .prepare(
      `WITH RECURSIVE counted(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM counted WHERE n < ${ENTRIES})
      INSERT INTO audit (time, agent, op, status, place, path, size, conversation, tool, micros)
      SELECT ${Date.now()} - (${ENTRIES} - n) * 1000, 'agent-' || (n % 50), iif(n % 7, 'read', 'write'),
        iif(n % 1001, 'ok', 'denied'), ?1 || (n % 5000), ?1 || (n % 5000), 200, 'conversation', 'Read', 100 FROM counted`,
    )
    .run(join(root, "file-"));
  database.close();
}

const [empty, full] = [await open("empty"), await open("full")];
fillAuditLog(full);
const calls = {
  read: ({ files }) => files.readText("a.txt"),
  write: ({ files }) => files.write("b.txt", `${Math.random()}`),
};
const rows = {};
for (const [name, call] of Object.entries(calls)) {
  const [few, many] = await race(500, [() => call(empty), () => call(full)]);
  rows[`${name}: empty log, then a million entries`] = { ms: few, "then ms": many };
}

const filters = [
  { status: "denied" },
  { agent: "agent-7", status: "denied" },
  { agent: "agent-7", op: "write" },
  { agent: "nobody" },
  { path: "file-42" },
  { since: "10m" },
  { op: "write", since: "1h" },
];
for (const filter of filters) {
  let entries = 0;
  const [ms] = await race(5, [
    async () => {
      entries = 0;
      for await (const _ of full.workspace.activity(filter)) entries++;
    },
  ]);
  rows[`query ${JSON.stringify(filter)}`] = { ms, entries };
}

const block = "a line of a log, of no great interest to anybody who reads it\n".repeat(1 << 18);
for (let size = 0; size < 2 ** 30; size += block.length) fs.appendFileSync(join(empty.root, "large.log"), block);
const [small, large] = await race(
  300,
  ["small.log", "large.log"].map((log) => () => empty.files.append(log, `${Math.random()}\n`)),
);
rows["append: a small log, then one of 1 GB"] = { ms: small, "then ms": large };

for (const { workspace } of [empty, full]) await workspace.close();
console.table(rows);
