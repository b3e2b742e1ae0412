import { setImmediate } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { diskPlace } from "../../../../test/support/stores.js";
import { getFact, setFact } from "../../records/facts.js";
import { sharedFlush } from "./sharing.js";

test("nobody is served by a flush that began before they asked, nor failed by one", async () => {
  const [begun, done] = [[], []];
  const flush = sharedFlush((path) => new Promise((resolve, reject) => begun.push({ path, resolve, reject })));
  const first = flush("a").catch((error) => error);
  for (const who of ["second", "third"]) void flush("a").then(() => done.push(who));
  void flush("b");
  expect(begun.map(({ path }) => path)).toEqual(["a", "b"]);
  begun[0].reject("failed");
  expect(await first).toBe("failed");
  await setImmediate();
  expect([begun.length, done]).toEqual([3, []]);
  begun[2].resolve();
  await setImmediate();
  expect(done).toEqual(["second", "third"]);
  void flush("a");
  expect(begun).toHaveLength(4);
});

async function twoStores() {
  const place = await diskPlace();
  onTestFinished(place.remove);
  return [await place.open(), await place.open()];
}

test("of transactions that commit together, each is stored when it returns, and one that fails takes no other along", async () => {
  const [{ sql }, other] = await twoStores();
  const outcomes = ["a", "b", "mine", "c", "bad", "d"].map(async (name) => {
    const outcome = await sql
      .transaction(async (sql) => {
        await setFact(sql, name, "set");
        if (name === "mine") throw new Error("mine");
        if (name === "bad") await sql.run("INSERT INTO facts VALUES ('bad', 'twice')");
        return name;
      })
      .catch(() => "failed");
    return `${outcome} ${await getFact(other.sql, name)}`;
  });
  expect(await Promise.all(outcomes)).toEqual([
    "a set",
    "b set",
    "failed undefined",
    "c set",
    "failed undefined",
    "d set",
  ]);
});

test("if the database rolls a whole group back, none of it is reported as stored", async () => {
  const [{ sql }] = await twoStores();
  await setFact(sql, "taken", "set");
  const names = ["a", "b", "c", "d"];
  const outcomes = await Promise.allSettled(
    names.map((name) =>
      name === "c" ? sql.run("INSERT OR ROLLBACK INTO facts VALUES ('taken', 'twice')") : setFact(sql, name, "set"),
    ),
  );
  const stored = await Promise.all(names.map(async (name) => (await getFact(sql, name)) !== undefined));
  expect(outcomes.map(({ status }) => status === "fulfilled")).toEqual(stored);
  expect(stored[2]).toBe(false);
});

test("closing waits for the transactions that were asked for", async () => {
  const [store, other] = await twoStores();
  await Promise.all([setFact(store.sql, "a", "set"), setFact(store.sql, "b", "set"), store.close()]);
  expect(await getFact(other.sql, "b")).toBe("set");
});
