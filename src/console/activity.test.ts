import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type Postgres, postgresMissing, startPostgres } from "../../test/support/postgres.js";
import { scene } from "../../test/support/scene.js";
import { addAuditEntry } from "../store/records/audit.js";
import { activityPage, activityTally } from "./activity.js";
import { agentsView } from "./agents.js";

const MINUTE = 60_000;
const { signal } = new AbortController();

/** More entries than one slice of a tally, of which every 100th is denied and every 10th is another project's. */
async function check(workspace) {
  const [root] = workspace.roots;
  const since = Date.now() - 20 * MINUTE;
  const add = (sql, n) => {
    const [agent, home] = n % 10 === 9 ? ["stranger", "/elsewhere"] : [`agent-${n % 2}`, root];
    const call = { agent, conversation: "c", tool: "Read", op: "read", path: `${home}/${n % 3}`, ms: 1 };
    const outcome = { time: new Date(since + (n - 1000) * 60).toISOString(), status: n % 100 ? "ok" : "denied" };
    return addAuditEntry(sql, { ...call, ...outcome }, [home]);
  };
  await workspace.core.store.sql.transaction(async (sql) => {
    for (let n = 0; n < 12_000; n++) await add(sql, n);
  });
  const tally = (filter) => activityTally(workspace, { since, stepMs: MINUTE, ...filter }, signal);
  const sum = ({ counts }) => counts.reduce((total, { calls }) => total + calls, 0);

  const all = await tally({});
  expect([sum(all), sum(await tally({ agent: "agent-0" })), sum(await tally({ status: "denied" }))]).toEqual([
    9900, 5500, 110,
  ]);
  expect(all.counts).toContainEqual({ time: since + MINUTE, status: "ok", calls: 890 });
  const { upTo } = await activityPage(workspace, {});
  await add(workspace.core.store.sql, 12_000);
  expect((await tally({ after: all.upTo })).counts).toEqual([
    { time: since + 11 * MINUTE, status: "denied", calls: 1 },
  ]);
  expect(await activityPage(workspace, { after: upTo })).toMatchObject({
    entries: [{ status: "denied" }],
    more: false,
  });
  const { agents } = await agentsView(workspace, "default", signal);
  expect(agents.map(({ name }) => name)).toEqual(["default", "agent-0", "agent-1"]);
}

test("the console counts only its own roots' calls, on the disk", async () => check(await scene().open()));

describe.skipIf(postgresMissing)("in PostgreSQL", () => {
  let postgres: Postgres;
  beforeAll(async () => {
    postgres = await startPostgres();
  });
  afterAll(() => postgres.remove());
  test("it counts the same", async () =>
    check(await scene().open({ roots: ["/team"], store: await postgres.newDatabase() })));
});
