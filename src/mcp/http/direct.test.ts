// A handler's `listener` answers plain calls directly, and its `fetch` leaves everything to the SDK.
import { once } from "node:events";
import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { MCP_HEADERS } from "../../../test/support/http.js";
import { scene } from "../../../test/support/scene.js";
import { defineTool } from "../../index.js";
import { createHttpHandler } from "../index.js";
import { asPlainCall } from "./direct.js";

const MODERN = "2026-07-28";
const ENVELOPE = {
  "io.modelcontextprotocol/protocolVersion": MODERN,
  "io.modelcontextprotocol/clientCapabilities": {},
};

async function site() {
  const t = scene();
  const gate = { passed: Promise.resolve() };
  const slow = defineTool({
    name: "slow",
    description: "Reports progress once it has taken a while.",
    async run(_, { progress }) {
      await Promise.all([sleep(300), gate.passed]);
      progress(1, 2, "half way");
      return "done";
    },
  });
  const handler = createHttpHandler(await t.open({ tools: ["files", "read_text_file", slow] }), {
    authenticate: () => "default",
  });
  const server = createServer(handler.listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  t.later(() => server.close().closeAllConnections());
  return { handler, gate, url: `http://127.0.0.1:${server.address().port}/`, filePath: t.put("a.txt", "één\n") };
}

async function summary(response: Response) {
  const [type, text] = [response.headers.get("content-type"), await response.text()];
  const events = text.split("\n\n").filter(Boolean);
  const messages = events.map((event) => JSON.parse(event.replace(/^event: message\ndata: /, "")));
  return { status: response.status, type, messages };
}

describe.each(["2025-11-25", MODERN])("in %s", (version) => {
  function post(params, { headers = {}, message = {} } = {}) {
    const isModern = version === MODERN;
    const all = {
      ...MCP_HEADERS,
      "MCP-Protocol-Version": version,
      ...(isModern && { "Mcp-Method": "tools/call", "Mcp-Name": String(params.name) }),
      ...headers,
    };
    const sent = isModern ? { ...params, _meta: { ...ENVELOPE, ...params._meta } } : params;
    return {
      method: "POST",
      headers: Object.entries(all).filter(([, value]) => value !== undefined),
      body: JSON.stringify({ jsonrpc: "2.0", id: 7, method: "tools/call", params: sent, ...message }),
    };
  }

  async function expectAlike({ url, handler }, init) {
    const direct = await summary(await fetch(url, init));
    expect(direct, JSON.stringify(init)).toEqual(await summary(await handler.fetch(new Request(url, init))));
    return direct;
  }

  test("it answers a plain call as the SDK does", async () => {
    const served = await site();
    const { filePath, url } = served;
    const answers = [];
    for (const params of [
      { name: "Read", arguments: { filePath } },
      { name: "read_text_file", arguments: { path: filePath } },
      { name: "Read" },
      { name: "Raed" },
      { name: "slow" },
      { name: "slow", _meta: { progressToken: "token" } },
    ]) {
      const init = post(params);
      expect(asPlainCall(new Request(url, init), JSON.parse(init.body))).toBeDefined();
      answers.push(await expectAlike(served, init));
    }
    expect(answers.at(-1).messages).toMatchObject([{ params: { progressToken: "token", progress: 1 } }, { id: 7 }]);
  });

  test("it takes nothing that the SDK would refuse", async () => {
    const served = await site();
    const read = { name: "Read", arguments: { filePath: served.filePath } };
    const headers = [
      { Accept: "application/json" },
      { "Content-Type": "text/plain" },
      ...[undefined, "2025-11-25", MODERN, "2020-01-01", "2030-01-01"].map((v) => ({ "MCP-Protocol-Version": v })),
      ...[undefined, "ping"].map((method) => ({ "Mcp-Method": method })),
      ...[undefined, "Write", "=?base64?UmVhZA==?="].map((name) => ({ "Mcp-Name": name })),
    ];
    const messages = [{ id: null }, { id: undefined }, { id: 1.5 }, { jsonrpc: "1.0" }, { more: 1 }, { params: null }];
    const params = [
      { name: 1 },
      { arguments: [] },
      { arguments: null },
      { task: {} },
      { _meta: { progressToken: {} } },
      { _meta: { "io.modelcontextprotocol/clientCapabilities": 1 } },
    ];
    for (const init of [
      ...headers.map((headers) => post(read, { headers })),
      ...messages.map((message) => post(read, { message })),
      ...params.map((params) => post({ ...read, ...params })),
    ]) {
      await expectAlike(served, init);
    }
  });

  if (version === MODERN) return;
  test("the headers of a slow call do not wait for its end", async () => {
    const { url, gate } = await site();
    let pass: () => void;
    gate.passed = new Promise((resolve) => (pass = resolve));
    const response = await fetch(url, post({ name: "slow" }));
    pass();
    expect(await response.text()).toContain("done");
  });
});
