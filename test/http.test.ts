import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { createServer } from "node:net";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test, vi } from "vitest";
import { connect, send, serveHttp, started } from "./support/http.js";
import { ask, collect, scene } from "./support/scene.js";

const TEAM = {
  writer: { read: ["**"], write: ["**"], token: "the-writers-token" },
  reader: { read: ["**"], token: "the-readers-token" },
};
const SOON = { timeout: 20_000 };

/** Holds a file's lock from this process, so that a call for it waits. Gives the way to let go. */
async function hold(t, path) {
  const agent = await t.agent({}, "holder");
  let [release, done] = [];
  await new Promise((held) => {
    done = agent.files.update(path, (text) => {
      held(undefined);
      return new Promise((resolve) => (release = () => resolve(text)));
    });
  });
  t.later(release);
  return () => Promise.all([release(), done]);
}

const append = (filePath) => ({ name: "Append", arguments: { filePath, content: "more\n" } });
const request = (params, id = 1) => ({ jsonrpc: "2.0", id, method: "tools/call", params });

/** With `http.maxCalls` at 1, waits until a call is under way, or none is. Its own request never runs. */
async function untilCalling(server, isCalling = true) {
  const status = async () => (await send(server, undefined, { Accept: "text/plain" })).status;
  await expect.poll(status, SOON).toBe(isCalling ? 429 : 406);
}

describe.each([2025, 2026])("a client of %i", (generation) => {
  test("edits a real source tree, and only the intended line differs", async () => {
    const t = scene();
    fs.cpSync("node_modules/commander", t.root, { recursive: true, dereference: true });
    const before = t.tree();
    const client = await connect(t, await serveHttp(t), { generation });
    expect(client.getNegotiatedProtocolVersion()).toMatch(String(generation));
    const filePath = t.path("lib/error.js");
    expect((await ask(client, "Read", { filePath })).text).toContain("→class CommanderError extends Error {");
    const [old_string, new_string] = ["class CommanderError extends Error", "class CommanderError extends RangeError"];
    expect((await ask(client, "Edit", { filePath, old_string, new_string })).text).toContain("has been updated");
    expect(t.tree()).toEqual({ ...before, "lib/error.js": before["lib/error.js"].replace(old_string, new_string) });
  });

  test("cancels a call, which then changes nothing", async () => {
    const t = scene();
    const filePath = t.put("a.txt", "a\n");
    const server = await serveHttp(t, { config: { http: { maxCalls: 1 } } });
    const client = await connect(t, server, { generation });
    const release = await hold(t, filePath);
    const controller = new AbortController();
    const call = client.callTool(append(filePath), { signal: controller.signal });
    await untilCalling(server);
    controller.abort();
    await expect(call).rejects.toThrow();
    await untilCalling(server, false);
    await release();
    const entries = await collect((await t.open()).activity({ agent: "default" }));
    expect(entries).toMatchObject([{ tool: "Append", message: "The call was cancelled." }]);
    expect(t.text("a.txt")).toBe("a\n");
  });

  test("gets the reply to a change that was under way at shutdown", async () => {
    const t = scene();
    const filePath = t.put("a.txt", "a\n");
    const server = await serveHttp(t, { config: { http: { maxCalls: 1 } } });
    const client = await connect(t, server, { generation });
    const release = await hold(t, filePath);
    const call = client.callTool(append(filePath));
    await untilCalling(server);
    server.child.kill("SIGTERM");
    await vi.waitFor(() => expect(send(server)).rejects.toThrow(), SOON);
    await release();
    expect((await call).isError).toBeUndefined();
    expect(await server.exited).toBe(0);
    expect(t.text("a.txt")).toBe("a\nmore\n");
  });
});

test("a call ends when its client goes away", async () => {
  const t = scene();
  const filePath = t.put("a.txt", "a\n");
  const server = await serveHttp(t, { config: { http: { maxCalls: 1 } } });
  const client = await connect(t, server);
  await hold(t, filePath);
  const call = client.callTool(append(filePath)).catch(() => {});
  await untilCalling(server);
  await Promise.all([client.close(), call]);
  await untilCalling(server, false);
  const workspace = await t.open();
  const entries = () => collect(workspace.activity({ agent: "default" }));
  await expect.poll(entries, SOON).toMatchObject([{ message: "The call was cancelled." }]);
});

test("a token picks the agent and its tools, and is in no log", async () => {
  const t = scene();
  const server = await serveHttp(t, { config: { agents: TEAM } });
  const [writer, reader] = await Promise.all(Object.values(TEAM).map(({ token }) => connect(t, { ...server, token })));
  expect((await reader.listTools()).tools.map((tool) => tool.name)).not.toContain("Write");
  expect((await ask(reader, "Write", { filePath: t.path("a"), content: "" })).text).toContain("Access denied");
  expect((await ask(writer, "Write", { filePath: t.path("a"), content: "" })).text).toContain("created");
  await ask(writer, "Read", { filePath: t.path(`${TEAM.reader.token}-${server.operatorToken}`) });

  for (const token of [undefined, "wrong", `${TEAM.writer.token}x`, server.operatorToken]) {
    const { status, headers } = await send({ ...server, token });
    expect([status, headers["www-authenticate"]]).toEqual([401, 'Bearer realm="pinfold"']);
  }
  const { stdout: log } = await t.cli(["log", "--json"]);
  expect(log).toMatch(/"reader".*"denied".*\n.*"writer".*"ok"/);
  expect(log).not.toContain(server.operatorToken);
  expect(log + server.output).not.toMatch(/the-\w+-token|Bearer/);
});

test("a token that was given is not shown, and one that was made is shown once", async () => {
  const t = scene();
  const env = { PINFOLD_TOKEN: "given-to-the-agent", PINFOLD_CONSOLE_TOKEN: "given-to-the-operator" };
  const given = await serveHttp(t, { env, args: ["--agent", "coder"] });
  await ask(await connect(t, { ...given, token: env.PINFOLD_TOKEN }), "History");
  expect(given.output).not.toContain("given-to");
  expect((await t.cli(["log"])).stdout).toContain("coder");

  const made = await serveHttp(t);
  expect(made.output.split(made.token)).toHaveLength(2);
  expect(JSON.parse(made.output.slice(made.output.indexOf("{"))).mcpServers.pinfold.url).toBe(made.url);
});

test("a conversation is the header's, or else the agent's, and outlasts the server", async () => {
  const t = scene();
  const filePath = t.put("a.txt", "one two\n");
  const first = await serveHttp(t);
  const [named, plain] = [await connect(t, first, { conversation: "job-1" }), await connect(t, first)];
  await ask(named, "Read", { filePath });
  expect((await ask(named, "Read", { filePath })).text).toContain("unchanged");
  const edit = { filePath, old_string: "one", new_string: "1" };
  expect((await ask(plain, "Edit", edit)).isError).toBe(true);
  await ask(plain, "Read", { filePath });
  expect((await ask(plain, "Read", { filePath })).text).toContain("→one two");

  const second = await serveHttp(t);
  expect((await ask(await connect(t, second, { conversation: "job-2" }), "Edit", edit)).isError).toBe(true);
  await ask(await connect(t, second, { conversation: "job-1" }), "Edit", edit);
  expect(t.text("a.txt")).toBe("1 two\n");
  expect((await send(second, undefined, { "Pinfold-Conversation": "x".repeat(201) })).status).toBe(400);
});

test("a foreign Host or Origin is refused everywhere but at /health", async () => {
  const t = scene();
  const server = await serveHttp(t, { config: { http: { hosts: ["files.example"] } } });
  for (const url of [server.url, `${server.origin}/`, `${server.origin}/api/undo`]) {
    expect((await send({ ...server, url }, {}, { Host: "other.example" })).status).toBe(403);
    expect((await send({ ...server, url }, {}, { Origin: "https://other.example" })).status).toBe(403);
  }
  expect((await send(server, undefined, { Host: "files.example", Origin: "https://files.example" })).status).toBe(200);
  const health = await fetch(`${server.origin}/health`, { headers: { Origin: "https://other.example" } });
  expect(await health.json()).toEqual({ status: "ok" });
});

test("a bad or oversized request is refused, and the server goes on", async () => {
  const t = scene();
  const server = await serveHttp(t, { config: { http: { maxBodySize: "10KB", maxCalls: 1 } } });
  const large = request({ name: "Write", arguments: { filePath: t.path("a"), content: "x".repeat(11_000) } });
  for (const headers of [{}, { "Transfer-Encoding": "chunked" }]) {
    expect(await send(server, large, headers)).toMatchObject({ status: 413, text: expect.stringContaining("10 KB") });
  }
  for (const body of ["", "{", "null", "7", "[]", "{}"]) expect((await send(server, body)).status, body).toBe(400);
  expect((await send(server, undefined, { "Content-Type": "text/plain" })).status).toBe(415);
  expect((await fetch(server.url, { headers: { Authorization: `Bearer ${server.token}` } })).status).toBe(405);
  expect((await send(server, undefined, { "Transfer-Encoding": "chunked" })).text).toContain('"Read"');
  expect(t.tree()).toEqual({});
});

test("an agent at its limit of calls does not shut out another", async () => {
  const t = scene();
  const filePath = t.put("a.txt", "a\n");
  const server = await serveHttp(t, { config: { agents: TEAM, http: { maxCalls: 1 } } });
  const [writer, reader] = Object.values(TEAM).map(({ token }) => ({ ...server, token }));
  const release = await hold(t, filePath);
  const call = (await connect(t, writer)).callTool(append(filePath));
  await untilCalling(writer);
  expect(await send(writer)).toMatchObject({ status: 429, headers: { "retry-after": "1" } });
  expect((await send(reader)).status).toBe(200);
  expect((await send(reader, [request(append(filePath), 1), request(append(filePath), 2)])).status).toBe(429);
  await Promise.all([release(), call]);
  expect(t.text("a.txt")).toBe("a\nmore\n");
});

test("a start that cannot work names the cause", async () => {
  const t = scene();
  const fails = async (args, status, message) =>
    expect(await t.cli(["serve", ...args])).toMatchObject({ status, stderr: expect.stringMatching(message) });
  const configured = (config) => [t.root, "--http", "0", "--config", t.config(config)];
  await fails([t.root, "--http", "70000"], 2, /port from 0 to 65535/);
  await fails(["--http", "0"], 2, /Name a folder/);
  await fails([t.root, "--http", new URL((await serveHttp(t)).origin).port], 1, /port is taken/);
  await fails(configured({ agents: { a: TEAM.writer, b: TEAM.writer } }), 1, /"a" and "b" have the same token/);
  await fails(configured({ agents: TEAM, http: { consoleToken: TEAM.reader.token } }), 1, /"reader" has the console's/);
});

test("only --http loads the HTTP code", async () => {
  const t = scene();
  /** V8's record of coverage names every script that a process compiled. */
  async function loadsHttp(run) {
    const folder = fs.mkdtempSync(join(t.base, "coverage-"));
    await run({ NODE_V8_COVERAGE: folder });
    const scripts = fs.readdirSync(folder).flatMap((name) => JSON.parse(t.text(join(folder, name))).result);
    const files = scripts.filter(({ url }) => url.startsWith("file:")).map(({ url }) => fileURLToPath(url));
    return files.some((file) => t.text(file).includes("pinfold-conversation"));
  }
  expect(await loadsHttp((env) => t.cli(["serve", t.root], { env }))).toBe(false);
  expect(await loadsHttp((env) => serveHttp(t, { env }).then(({ child, exited }) => child.kill() && exited))).toBe(
    true,
  );
});

describe("the start script", () => {
  function start(t, args) {
    const env = { PATH: t.env.PATH, HOME: t.home, INIT_CWD: t.base };
    const child = spawn(process.execPath, [resolve("scripts/start.mjs"), ...args], { env });
    t.later(() => child.kill("SIGKILL"));
    return started(child);
  }

  test("serves a folder named from where it was typed, on another port if its own is taken", async () => {
    const t = scene();
    const taken = createServer().listen(7480, "127.0.0.1");
    await once(taken, "listening").catch(() => {});
    t.later(() => taken.close());
    const server = await start(t, ["--read-only", "root"]);
    const client = await connect(t, server);
    expect(server.origin).not.toMatch(/:7480$/);
    expect((await ask(client, "Read", { filePath: t.put("a.txt", "mine") })).text).toContain("→mine");
    expect((await ask(client, "Write", { filePath: t.path("b.txt") })).text).toContain("read-only");
  });

  test("serves a copy of the sample, and clears it away", async () => {
    const t = scene();
    const server = await start(t, ["--agent", "coder", "--http", "0"]);
    const root = /Pinfold serves (.+)/.exec(server.output)[1];
    await ask(await connect(t, server), "Delete", { path: `${root}/flock.csv` });
    expect([fs.existsSync(`${root}/flock.csv`), fs.existsSync("scripts/sample/flock.csv")]).toEqual([false, true]);
    server.child.kill("SIGINT");
    expect(await server.exited).toBe(0);
    expect(fs.existsSync(dirname(root))).toBe(false);
  });
});
