import { SUPPORTED_PROTOCOL_VERSIONS } from "@modelcontextprotocol/server";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { scene } from "../../../test/support/scene.js";
import { defineTool } from "../../index.js";
import { connectDirectly, VERSIONS } from "./direct.js";
import { messageReader } from "./messages.js";
import { connectThroughSdk } from "./through-sdk.js";

const slow = defineTool({
  name: "slow",
  description: "Reports progress once it has taken a while.",
  async run(_, { progress }) {
    await new Promise((resolve) => setTimeout(resolve, 300));
    progress(1, 2, "half way");
    return "done";
  },
});

test("it knows the versions that the SDK knows", () => {
  expect(VERSIONS).toEqual(SUPPORTED_PROTOCOL_VERSIONS);
});

test.each(["2025-11-25", "2024-11-05"])("it says what the SDK says, in %s", async (protocolVersion) => {
  const t = scene();
  const filePath = t.put("a.txt", "one\n");
  const workspace = await t.open({ tools: ["files", "read_text_file", slow] });
  const requests = [
    ["initialize", { protocolVersion, capabilities: {}, clientInfo: { name: "test", version: "1" } }],
    ["ping"],
    ["tools/list"],
    ["resources/list"],
    ["tools/call", { name: "Read", arguments: { filePath } }],
    ["tools/call", { name: "read_text_file", arguments: { path: filePath } }],
    ["tools/call", { name: "Read" }],
    ["tools/call", { name: "Raed" }],
    ["tools/call", { name: "slow", _meta: { progressToken: "token" } }],
  ];

  async function transcript(connect) {
    const said = [];
    const connection = connect(
      workspace.agent(),
      async (message) => void said.push(JSON.parse(JSON.stringify(message))),
    );
    for (const [id, [method, params]] of requests.entries()) {
      connection.receive({ jsonrpc: "2.0", id, method, params });
      await vi.waitFor(() => expect(said.at(-1)?.id).toBe(id), { timeout: 20_000, interval: 5 });
      connection.receive({ jsonrpc: "2.0", method: "notifications/initialized" });
    }
    await connection.close();
    return said;
  }

  const direct = await transcript(connectDirectly);
  expect(direct).toEqual(await transcript((agent, send) => connectThroughSdk({ agent: () => agent }, send)));
  expect(direct.at(-2)).toMatchObject({ params: { progressToken: "token", progress: 1 } });
});

test("messages are found wherever the chunks end, and other lines are passed over", () => {
  const message = fc.record({ method: fc.string({ unit: "grapheme" }) });
  fc.assert(
    fc.property(fc.array(message), fc.integer({ min: 1, max: 40 }), (messages, size) => {
      const bytes = Buffer.from(messages.map((message) => `noise\nnull\n${JSON.stringify(message)}\r\n`).join(""));
      const found = [];
      const onData = messageReader((message) => found.push(message));
      for (let at = 0; at < bytes.length; at += size) onData(bytes.subarray(at, at + size));
      expect(found).toEqual(messages);
    }),
  );
});
