import { randomBytes } from "node:crypto";
import { Client, InMemoryTransport, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import sharp from "sharp";
import { expect, test } from "vitest";
import { ask, GENERATIONS, numbered, scene } from "../../test/support/scene.js";
import { createHttpHandler, createMcpServer } from "../mcp/index.js";

const tools = ["files", "pipeline", "mcp-filesystem"];

async function connect(t, name, options = {}) {
  const [ours, theirs] = InMemoryTransport.createLinkedPair();
  await createMcpServer(await t.agent({ tools, ...options })).connect(theirs);
  const client = new Client({ name, version: "1" });
  await client.connect(ours);
  return client;
}

/** Where each client cuts. */
const CUTS = {
  "claude-code": { chars: 50_000 },
  "gemini-cli-mcp-client": { chars: 40_000, bytes: 65_536 },
  "codex-mcp-client": { bytes: 40_000 },
  opencode: { bytes: 51_200, lines: 2000 },
  "Visual Studio Code": { bytes: 8192 },
};
const TEXTS = {
  prose: numbered(3000, (n) => `row ${n} of the ledger, with some ordinary words`),
  japanese: numbered(3000, (n) => `${n} 行目の帳簿には、ごく普通の言葉が並んでいます。`.repeat(2)),
  short: numbered(3000, String),
};

test.each(Object.entries(CUTS))("%s gets whole pages that join to the file", async (name, cut) => {
  const t = scene();
  const client = await connect(t, name);
  const fitting = async (tool, args) => {
    const { text } = await ask(client, tool, args);
    const size = { chars: text.length, bytes: Buffer.byteLength(text), lines: text.split("\n").length };
    for (const [unit, most] of Object.entries(cut)) expect(size[unit], `${tool}: ${unit}`).toBeLessThanOrEqual(most);
    expect(text).not.toContain("The reply was cut");
    return text;
  };
  for (const [kind, content] of Object.entries(TEXTS)) {
    const path = t.put(kind, content);
    let joined = "";
    for (let offset = "1"; offset; ) {
      const text = await fitting("Read", { path, offset });
      joined += text
        .match(/(?<=→).*/g)
        .join("\n")
        .concat("\n");
      offset = /offset=(\d+)/.exec(text)?.[1];
    }
    expect(joined === content).toBe(true);
    await fitting("Grep", { pattern: ".", path });
    await fitting("read_multiple_files", { paths: [path, path] });
    for (const tool of ["readTextFile", "sliceFile", "read_text_file"]) await fitting(tool, { path });
  }
});

test("a limit that is set counts for more than the client's", async () => {
  const t = scene();
  const client = await connect(t, "codex-mcp-client", { limits: { replyChars: 100_000 } });
  expect((await ask(client, "Read", { path: t.put("a", TEXTS.prose) })).text.length).toBeGreaterThan(90_000);
});

test("a change is made once, and keeps its warning when its reply is cut", async () => {
  const t = scene();
  const client = await connect(t, "Visual Studio Code");
  const path = t.put("a.json", '["one"]');
  await ask(client, "Read", { path });
  const { text } = await ask(client, "Edit", { path, old_string: '"one"', new_string: TEXTS.japanese });
  expect(Buffer.byteLength(text)).toBeLessThanOrEqual(8192);
  expect(text).toMatch(/^Warning: .*syntax error/m);
});

test("Claude Desktop gets a picture within its megabyte", async () => {
  const t = scene();
  const raw = { width: 900, height: 600, channels: 3 };
  const path = t.put(
    "noise.png",
    await sharp(randomBytes(900 * 600 * 3), { raw })
      .png()
      .toBuffer(),
  );
  const client = await connect(t, "claude-ai");
  for (const tool of ["Read", "read_media_file"]) {
    const reply = await ask(client, tool, { path });
    expect(JSON.stringify(reply).length).toBeLessThan(1_000_000);
    const { data } = reply.content.find(({ type }) => type === "image");
    expect((await sharp(Buffer.from(data, "base64")).metadata()).width).toBeGreaterThan(600);
    expect(reply.text).toContain("made smaller");
  }
});

test("Gemini CLI gets an object beside JSON of another kind", async () => {
  const t = scene();
  const path = t.put("a", "42\n");
  const client = await connect(t, "gemini-cli-mcp-client");
  const beside = async (tool) => (await ask(client, tool, { path })).structuredContent;
  expect(await Promise.all(["sliceFile", "readTextFile", "statFile", "Read"].map(beside))).toEqual([
    { result: ["42"] },
    { result: 42 },
    undefined,
    undefined,
  ]);
});

test.each(Object.entries(GENERATIONS))("a client of %s is known on stdio and over HTTP", async (_, generation) => {
  const t = scene();
  const path = t.put("a", TEXTS.prose);
  const named = () => new Client({ name: "codex-mcp-client", version: "1" }, generation);
  const handler = createHttpHandler(await t.open(), { authenticate: () => "default" });
  const overHttp = named();
  const fetch = (url, init) => handler.fetch(new Request(url, init));
  await overHttp.connect(new StreamableHTTPClientTransport(new URL("http://localhost/mcp"), { fetch }));
  t.later(() => overHttp.close());
  for (const client of [overHttp, await t.serve({ client: named() })]) {
    expect((await ask(client, "Read", { path })).text.length).toBeLessThan(40_000);
    expect(client.getInstructions()).toMatch(/^.{100,512}$/);
  }
});
