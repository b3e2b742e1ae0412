import { describe, expect, test } from "vitest";
import * as z from "zod";
import { ask, collect, scene } from "../../test/support/scene.js";
import { openSite, redirect, send, sendJson } from "../../test/support/sites.js";
import { defineTool, PinfoldError } from "../index.js";

const own = (run, more = {}) => defineTool({ name: "own", description: "A tool.", run, ...more });

async function setUp(tool, options = {}) {
  const t = scene();
  const workspace = await t.open({ tools: [tool], ...options });
  return { t, workspace, agent: workspace.agent() };
}

test.each([
  [{ name: "a b" }, /"a b" needs a name of/],
  [{ description: undefined }, /needs a description/],
  [{ input: { path: z.string() } }, /z\.object/],
  [{ secrets: "key" }, /a list/],
  [{ run: undefined }, /run function/],
])("a wrong definition is refused at once: %o", (more, message) => {
  expect(() => own(() => 1, more)).toThrow(message);
});

test("arguments are checked as a built-in tool's are, and the result is shown", async () => {
  const input = z.object({ n: z.int().describe("A number."), by: z.int().default(2) });
  const { agent } = await setUp(
    own(({ n, by }) => ({ product: n * by }), { input, show: ({ product }) => `= ${product}` }),
  );
  expect(await agent.call("own", { n: "4" })).toEqual({ product: 8 });
  expect((await ask(agent, "own", { n: 4, by: null })).text).toBe("= 8");
  expect(await ask(agent, "own", { n: 4, bye: 1 })).toMatchObject({
    isError: true,
    text: expect.stringContaining('"by"'),
  });
  expect(agent.tools[0].inputSchema).toMatchObject({
    required: ["n"],
    properties: { n: { description: "A number." } },
  });
});

test("its files are the agent's: confined, audited and undoable", async () => {
  const tool = own(({ path }, { files }) => files.write(path, "x"), { input: z.object({ path: z.string() }) });
  const { t, workspace, agent } = await setUp(tool);
  const { changeId } = await agent.call("own", { path: "a.txt" });
  await expect(agent.call("own", { path: "../outside/a.txt" })).rejects.toMatchObject({ code: "denied" });
  const entries = (await collect(workspace.activity())).map(({ tool, op, status }) => `${tool} ${op} ${status}`);
  expect(entries).toEqual(["own write ok", "own call ok", "own write denied", "own call denied"]);
  await workspace.undo({ changeId });
  expect(t.tree()).toEqual({});
});

test("a read-only tool cannot write, and only such a tool is in a read-only workspace", async () => {
  const write = (_, { files }) => files.append("a.txt", "x");
  await expect((await setUp(own(write, { readOnly: true }))).agent.call("own")).rejects.toThrow(/readOnly/);
  expect((await setUp(own(write), { readOnly: true })).agent.tools).toEqual([]);
});

test("what it throws is a failure, and its deadline aborts its signal", async () => {
  const throwing = async (error) => (await setUp(own(() => Promise.reject(error)))).agent.call("own");
  await expect(throwing(new Error("No."))).rejects.toMatchObject({ code: "failed", message: "No." });
  await expect(throwing(new PinfoldError("not_found", "No."))).rejects.toMatchObject({ code: "not_found" });
  let signal: AbortSignal | undefined;
  const waiting = own((_, context) => new Promise(() => ({ signal } = context)));
  await expect((await setUp(waiting, { limits: { callTimeout: "50ms" } })).agent.call("own")).rejects.toThrow(
    /deadline/,
  );
  expect(signal?.aborted).toBe(true);
});

describe("its fetch", () => {
  const fetching = (site, run, more = {}) =>
    setUp(
      own((_, { fetch }) => run(fetch), { openWorld: true, ...more }),
      { network: { allow: [site.host] } },
    );

  test("is the standard one, and is audited", async () => {
    const site = await openSite((response, { path, body }) =>
      path === "/old" ? redirect(response, "/new", 307) : sendJson(response, { body }, 201),
    );
    const { agent, workspace } = await fetching(site, async (fetch) => {
      const response = await fetch(`${site.url}/old`, { method: "POST", body: new URLSearchParams({ a: "é" }) });
      const manual = await fetch(new Request(`${site.url}/old`, { redirect: "manual" }));
      return [response.status, response.url, await response.json(), manual.headers.get("location"), new Date(0)];
    });
    expect(await agent.call("own")).toEqual([201, `${site.url}/new`, { body: "a=%C3%A9" }, "/new", new Date(0)]);
    expect((await collect(workspace.activity()))[0]).toMatchObject({
      op: "fetch",
      path: `${site.url}/old`,
      status: "ok",
    });
  });

  test("keeps to the guard and to the tool's definition", async () => {
    const [site, other] = [await openSite((response) => send(response, "")), await openSite(() => {})];
    const refusal = async (run, more) => (await ask((await fetching(site, run, more)).agent, "own")).text;
    expect(await refusal((fetch) => fetch(other.url), {})).toMatch(/network\.allow/);
    expect(await refusal((fetch) => fetch(site.url), { openWorld: false })).toMatch(/openWorld/);
    expect(await refusal((fetch) => fetch(site.url, { method: "DELETE" }), { readOnly: true })).toMatch(/readOnly/);
    expect(await refusal((fetch) => fetch(site.url, { signal: AbortSignal.abort() }), {})).toMatch(/cancelled/);
    expect([...site.visits, ...other.visits]).toEqual([]);
  });

  test("lets no secret into a result, an error or the audit log", async () => {
    const key = "sample/0123456789";
    const site = await openSite((response, { url }, count) =>
      send(response, url, "text/plain", count === 1 ? 200 : 401),
    );
    const run = async (fetch) => {
      const response = await fetch(`${site.url}/?key=${encodeURIComponent(key)}`);
      if (!response.ok) throw new Error(await response.text());
      return { echo: await response.text() };
    };
    const { agent, workspace } = await fetching(site, run, { secrets: [key, undefined] });
    expect(await agent.call("own")).toEqual({ echo: "/?key=***" });
    expect((await ask(agent, "own")).text).toBe("Error: /?key=***");
    expect(JSON.stringify(await collect(workspace.activity()))).not.toContain("0123456789");
  });
});
