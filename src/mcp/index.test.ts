import { execFile } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { resolve } from "node:path";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { Client, InMemoryTransport } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { expect, test } from "vitest";
import { connect, MCP_HEADERS, send } from "../../test/support/http.js";
import { ask, scene } from "../../test/support/scene.js";
import { defineTool } from "../index.js";
import { createHttpHandler, createMcpServer } from "./index.js";

async function mount(t, listener) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  t.later(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/any/path`;
}

test("the listener takes the configured tokens, also behind a body parser", async () => {
  const t = scene();
  const token = "the-readers-token";
  const { listener } = createHttpHandler(await t.open({ agents: { reader: { read: ["**"], token } } }));
  const parsing = async (request, response) =>
    listener(Object.assign(request, { body: await json(request).catch(() => undefined) }), response);
  for (const url of [await mount(t, listener), await mount(t, parsing)]) {
    const client = await connect(t, { url, token });
    expect((await ask(client, "Read", { filePath: t.put("a", "text") })).text).toContain("→text");
    expect((await send({ url })).status).toBe(401);
    expect((await send({ url, token }, undefined, { Host: "other.example" })).status).toBe(403);
  }
});

test("fetch takes a program's own authentication, and refuses requests once it is closed", async () => {
  const workspace = await scene().open({ agents: { reader: { read: ["**"] } } });
  expect(() => createHttpHandler(workspace)).toThrow("Nobody could connect");
  const handler = createHttpHandler(workspace, { authenticate: async ({ headers }) => headers.get("x-user") });
  const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/list" });
  const list = (user) =>
    handler.fetch(
      new Request("http://localhost/", { method: "POST", body, headers: { ...MCP_HEADERS, "x-user": user } }),
    );
  expect(await (await list("reader")).text()).toContain('"Read"');
  expect([(await list("")).status, (await list("stranger")).status]).toEqual([401, 403]);
  await handler.close();
  expect((await list("reader")).status).toBe(503);
});

test("one agent is served over any transport, and over stdio", async () => {
  const t = scene();
  const filePath = t.put("a", "text");
  const [ours, theirs] = InMemoryTransport.createLinkedPair();
  await createMcpServer(await t.agent()).connect(theirs);
  const built = (name) => JSON.stringify(pathToFileURL(resolve("dist", name)));
  const program = `
    const workspace = await (await import(${built("index.js")})).openWorkspace({ roots: [${JSON.stringify(t.root)}] });
    await (await import(${built("mcp.js")})).serveStdio(workspace.agent());
    await workspace.close();`;
  const stdio = new StdioClientTransport({
    command: process.execPath,
    args: [t.put("../own.mjs", program)],
    env: t.env,
  });
  for (const transport of [ours, stdio]) {
    const client = new Client({ name: "test", version: "1" });
    await client.connect(transport);
    expect((await ask(client, "Read", { filePath })).text).toContain("→text");
    await client.close();
  }
});

/** The conformance suite calls tools of these names, and looks at the kinds of block that come back. */
function conformanceTools() {
  const image = { type: "image", data: "AAAA", mimeType: "image/png" };
  const resource = { type: "resource", resource: { uri: "test://a", mimeType: "text/plain", blob: "AAAA" } };
  const giving = (name, ...blocks) => defineTool({ name, description: name, run() {}, show: () => blocks });
  return [
    giving("test_simple_text", "Text"),
    giving("test_image_content", image),
    giving("test_audio_content", { type: "audio", data: "AAAA", mimeType: "audio/wav" }),
    giving("test_embedded_resource", resource),
    giving("test_multiple_content_types", "Text", image, resource),
    defineTool({ name: "test_error_handling", description: "Fails.", run: () => Promise.reject(new Error("No.")) }),
    defineTool({
      name: "test_tool_with_progress",
      description: "Is slow enough to report progress.",
      async run(_, { progress }) {
        for (const done of [0, 50, 100]) await sleep(300).then(() => progress(done, 100));
        return sleep(100, "Done");
      },
    }),
  ];
}

test.each([
  "server-initialize",
  "ping",
  "tools-list",
  "tools-call-simple-text",
  "tools-call-image",
  "tools-call-audio",
  "tools-call-embedded-resource",
  "tools-call-mixed-content",
  "tools-call-error",
  "tools-call-with-progress",
  "dns-rebinding-protection",
])("the conformance scenario %s passes", async (scenario) => {
  const t = scene();
  const workspace = await t.open({ tools: ["files", ...conformanceTools()] });
  // The suite cannot send a token.
  const url = await mount(t, createHttpHandler(workspace, { authenticate: () => "default" }).listener);
  const suite = resolve("node_modules/@modelcontextprotocol/conformance/dist/index.js");
  const args = [suite, "server", "--url", url, "--scenario", scenario];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: t.home });
  expect(stdout).toMatch(/Passed: ([1-9])\/\1, 0 failed/);
});
