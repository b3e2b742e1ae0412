import { once } from "node:events";
import fs from "node:fs";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { describe, expect, test, vi } from "vitest";
import { ask, collect, GENERATIONS, scene } from "./support/scene.js";

describe.each(Object.keys(GENERATIONS))("the official client of %s", (generation) => {
  test("reads and edits a real source tree, and only the intended line changes", async () => {
    const t = scene();
    fs.cpSync("node_modules/commander", t.root, { recursive: true, dereference: true });
    const before = t.tree();
    const client = await t.serve({ generation });
    expect(client.getNegotiatedProtocolVersion()).toMatch(generation);
    const filePath = t.path("lib/error.js");
    expect((await ask(client, "Read", { filePath })).text).toContain("→class CommanderError extends Error {");
    const [old_string, new_string] = ["class CommanderError extends Error", "class CommanderError extends RangeError"];
    expect(await ask(client, "Edit", { filePath, old_string, new_string })).not.toHaveProperty("isError", true);
    expect(t.tree()).toEqual({ ...before, "lib/error.js": before["lib/error.js"].replace(old_string, new_string) });
  });

  test("gets plain schemas that name the root, and a protocol error for an unknown tool", async () => {
    const t = scene();
    const client = await t.serve({ generation });
    const { tools } = await client.listTools();
    expect(tools.find((tool) => tool.name === "Read").description).toContain(t.root);
    expect(JSON.stringify(tools).length).toBeLessThan(10_000);
    await expect(ask(client, "Raed")).rejects.toMatchObject({
      code: -32602,
      message: expect.stringContaining('"Read"'),
    });
  });

  test("cancels a call that waits for a lock", async () => {
    const t = scene();
    const filePath = t.put("a", "");
    const [client, workspace] = [await t.serve({ generation }), await t.open()];
    await workspace.agent().files.update(filePath, async () => {
      const append = { name: "Append", arguments: { filePath, content: "late" } };
      await expect(client.callTool(append, { signal: AbortSignal.timeout(500) })).rejects.toThrow();
      const cancelled = [{ tool: "Append", message: "The call was cancelled." }];
      await vi.waitFor(async () => expect(await collect(workspace.activity())).toMatchObject(cancelled), 20_000);
      return "held";
    });
    expect(t.text("a")).toBe("held");
  });
});

test("requests that are piped in are all answered, whatever noise is between them", async () => {
  const t = scene();
  const server = t.spawn(["serve", t.root]);
  const content = "x".repeat(12_000_000);
  const hello = { protocolVersion: "2025-06-18", capabilities: {}, clientInfo: { name: "test", version: "1" } };
  const lines = [
    JSON.stringify({ jsonrpc: "2.0", id: 1, method: "initialize", params: hello }),
    "not JSON",
    JSON.stringify({
      jsonrpc: "2.0",
      id: 2,
      method: "tools/call",
      params: { name: "Write", arguments: { filePath: t.path("a"), content } },
    }),
  ];
  server.stdin.end(`${lines.join("\n")}\n`);
  const [stdout, [status]] = await Promise.all([text(server.stdout), once(server, "close")]);
  expect(
    stdout
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toMatchObject([{ id: 1 }, { id: 2, result: {} }]);
  expect([status, t.text("a") === content]).toEqual([0, true]);
});

test("a missing root is skipped with a warning, unless there is no other", async () => {
  const t = scene();
  expect(await t.cli(["serve", "typo", t.root])).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/typo.*skipped/),
  });
  expect(await t.cli(["serve", "typo"])).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("does not exist"),
  });
  expect(t.tree()).toEqual({});
});

test("long replies to a client that is behind all arrive whole", async () => {
  const t = scene();
  const client = await t.serve();
  const texts = Array.from({ length: 40 }, (_, i) => `${i} 世界 "quoted"\n`.repeat(2000));
  const replies = await Promise.all(texts.map((text, i) => ask(client, "Read", { filePath: t.put(`${i}`, text) })));
  expect(replies.map(({ text }) => `${text.split("\n\n")[1].replace(/^.{7}/gm, "")}\n`)).toEqual(texts);
});

test.each(["directly", "through the SDK"])("a batch that is answered %s gets one array of replies", async (way) => {
  const t = scene();
  const server = t.spawn(way === "directly" ? ["serve", t.root] : ["serve"]);
  const message = (id, method, params = undefined) => ({ jsonrpc: "2.0", id, method, params });
  const hello = { protocolVersion: "2025-03-26", capabilities: {}, clientInfo: { name: "test", version: "1" } };
  const initialized = message(undefined, "notifications/initialized");
  const lines = [
    message(0, "initialize", hello),
    [initialized],
    [message(1, "ping"), initialized, message("two", "tools/list"), message(3, "nonsense"), 7],
    [
      message(4, "ping"),
      message(5, "tools/call", { name: "Read" }),
      message(undefined, "notifications/cancelled", { requestId: 5 }),
    ],
    [],
  ];
  const replies = [];
  createInterface(server.stdout).on("line", (line) => replies.push(JSON.parse(line)));
  server.stdin.write(lines.map((line) => `${JSON.stringify(line)}\n`).join(""));
  const idsOf = (reply) => (Array.isArray(reply) ? `[${reply.map(idsOf).sort()}]` : String(reply.id));
  const expected = expect.arrayContaining(["0", "[1,3,null,two]", "[4]", "null"]);
  await vi.waitFor(() => expect(replies.map(idsOf)).toEqual(expected), 30_000);
  expect(replies.map(idsOf)).not.toContain("[]");
});
