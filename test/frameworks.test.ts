// Each real framework package drives the adapters against a loopback model.
import { createAnthropic } from "@ai-sdk/anthropic";
import { createOpenAI } from "@ai-sdk/openai";
import Anthropic from "@anthropic-ai/sdk";
import { ChatAnthropic } from "@langchain/anthropic";
import { ChatOpenAI } from "@langchain/openai";
import { Agent, OpenAIProvider, Runner, setTracingDisabled } from "@openai/agents";
import * as ai6 from "ai";
import * as ai7 from "ai7";
import { createAnthropic as createAnthropic7 } from "ai7-anthropic";
import { createOpenAI as createOpenAI7 } from "ai7-openai";
import { createAgent } from "langchain";
import OpenAI from "openai";
import { toStrictJsonSchema } from "openai/lib/transform";
import { afterEach, describe, expect, test, vi } from "vitest";
import * as z from "zod";
import { aiSdkTools } from "../src/adapters/ai-sdk.js";
import { anthropicToolkit } from "../src/adapters/anthropic.js";
import { langChainTools } from "../src/adapters/langchain.js";
import { agentsSdkTools, chatToolkit, responsesToolkit } from "../src/adapters/openai.js";
import { defineTool } from "../src/index.js";
import { PRESET_NAMES } from "../src/tools/catalog.js";
import { makePng } from "./support/documents.js";
import { calling, openModel } from "./support/models.js";
import { collect, scene } from "./support/scene.js";

setTracingDisabled(true);

// Frameworks have errands of their own: a streaming ChatOpenAI, for one, downloads a tokenizer.
const realFetch = fetch;
const strayUrls = [];
vi.stubGlobal("fetch", (input, init) => {
  const url = String(input.url ?? input);
  if (/^(http:\/\/127\.0\.0\.1:|data:)/.test(url)) return realFetch(input, init);
  strayUrls.push(url);
  return Promise.reject(new Error(`A test may not reach ${url}`));
});
afterEach(() => expect(strayUrls).toEqual([]));

const [TASK, apiKey] = ["Do it.", "sk-loopback"];
const question = () => [{ role: "user", content: TASK }];

const aiSdk =
  (ai, create, defaults) =>
  async (agent, { url }, options) => {
    const provider = create({ baseURL: url, apiKey });
    const model = defaults?.chat ? provider.chat("m") : provider(defaults?.name ?? "m");
    const tools = aiSdkTools(agent, { ...defaults, ...options });
    return (await ai.generateText({ model, tools, prompt: TASK, stopWhen: ai.stepCountIs(10) })).text;
  };

const langChain = (create) => async (agent, model, options) => {
  const graph = createAgent({ model: create(model), tools: langChainTools(agent, options) });
  return (await graph.invoke({ messages: question() })).messages.at(-1).text;
};
const chatOpenAI =
  (useResponsesApi) =>
  ({ url }) =>
    new ChatOpenAI({ model: "m", apiKey, useResponsesApi, configuration: { baseURL: url } });

const agentsSdk =
  (defaults) =>
  async (agent, { url }, options) => {
    const modelProvider = new OpenAIProvider({ baseURL: url, apiKey, useResponses: !defaults?.chat });
    const worker = new Agent({ name: "worker", model: "m", tools: agentsSdkTools(agent, { ...defaults, ...options }) });
    return (await new Runner({ modelProvider, tracingDisabled: true }).run(worker, TASK)).finalOutput;
  };

const responses =
  (defaults) =>
  async (agent, { url }, options) => {
    const { tools, answer } = responsesToolkit(agent, { ...defaults, ...options });
    for (const input = question(); ; ) {
      const response = await new OpenAI({ baseURL: url, apiKey }).responses.create({ model: "m", input, tools });
      const results = await answer(response.output);
      if (results.length === 0) return response.output_text;
      input.push(...response.output, ...results);
    }
  };

const chat =
  (defaults) =>
  async (agent, { url }, options) => {
    const { tools, answer } = chatToolkit(agent, { ...defaults, ...options });
    for (const messages = question(); ; ) {
      const client = new OpenAI({ baseURL: url, apiKey });
      const [{ message }] = (await client.chat.completions.create({ model: "m", messages, tools })).choices;
      const results = await answer(message.tool_calls);
      if (results.length === 0) return message.content;
      messages.push(message, ...results);
    }
  };

async function toolRunner(agent, { origin }, options) {
  const request = { model: "m", max_tokens: 99, messages: question(), tools: anthropicToolkit(agent, options).tools };
  return (await new Anthropic({ baseURL: origin, apiKey }).beta.messages.toolRunner(request)).content[0].text;
}

async function anthropicLoop(agent, { origin }, options) {
  const { tools, answer } = anthropicToolkit(agent, options);
  for (const messages = question(); ; ) {
    const client = new Anthropic({ baseURL: origin, apiKey });
    const { content } = await client.messages.create({ model: "m", max_tokens: 99, messages, tools });
    const results = await answer(content);
    if (results.length === 0) return content[0].text;
    messages.push({ role: "assistant", content }, { role: "user", content: results });
  }
}

const CLAUDE = { name: "claude-sonnet-4-6" };
const WITH_PICTURES = {
  "AI SDK 6, OpenAI": aiSdk(ai6, createOpenAI),
  "AI SDK 6, Anthropic": aiSdk(ai6, createAnthropic, CLAUDE),
  "AI SDK 7, OpenAI": aiSdk(ai7, createOpenAI7),
  "AI SDK 7, Anthropic": aiSdk(ai7, createAnthropic7, CLAUDE),
  "LangChain, Responses": langChain(chatOpenAI(true)),
  "LangChain, Anthropic": langChain(({ origin }) => new ChatAnthropic({ model: "m", apiKey, anthropicApiUrl: origin })),
  "OpenAI Responses": responses(),
  "OpenAI Responses, strict": responses({ strict: true }),
  "OpenAI Chat Completions": chat(),
  "OpenAI Chat Completions, strict": chat({ strict: true }),
  "OpenAI Agents SDK": agentsSdk(),
  "OpenAI Agents SDK, strict": agentsSdk({ strict: true }),
  "Anthropic's tool runner": toolRunner,
  "Anthropic, in a loop": anthropicLoop,
};
const WITHOUT_PICTURES = {
  "AI SDK 6, Chat Completions": aiSdk(ai6, createOpenAI, { chat: true, pictures: false }),
  "LangChain, Chat Completions": langChain(chatOpenAI(false)),
  "OpenAI Agents SDK, Chat Completions": agentsSdk({ chat: true }),
  "OpenAI Chat Completions, text only": chat({ pictures: false }),
};

describe.each(Object.entries({ ...WITH_PICTURES, ...WITHOUT_PICTURES }))("%s", (name, drive) => {
  test("reads, is refused an edit, corrects it and looks at a picture", async () => {
    const t = scene();
    const png = makePng();
    const filePath = t.put("menu.txt", Buffer.from("caf\xe9 au lait\r\nth\xe9 vert\r\n", "latin1"));
    const model = await openModel(
      calling("Read", { filePath, offset: null, limit: null }),
      calling("Edit", { filePath, old_string: "thé noir", new_string: "tisane" }),
      calling("Edit", { filePath, old_string: "thé vert", new_string: "thé blanc", replace_all: null }),
      calling("Read", { filePath: t.put("logo.png", png) }),
      "Done.",
    );
    const agent = await t.agent();

    expect(await drive(agent, model)).toBe("Done.");

    const declared = model.requests()[0].tools.map((tool) => tool.function ?? tool);
    expect(declared.map((tool) => tool.name)).toEqual(agent.tools.map((tool) => tool.name));
    const { parameters, input_schema, strict } = declared.find((tool) => tool.name === "Read");
    expect((parameters ?? input_schema).properties.filePath).toEqual({ type: "string" });
    expect((parameters ?? input_schema).required.includes("offset")).toBe(name.endsWith("strict"));
    expect(strict === true).toBe(name.endsWith("strict"));

    const [read, refused, edited, picture] = model.results();
    expect(read.text).toContain("     2→thé vert");
    expect(refused.text).toContain("Error: old_string not found");
    expect(edited.text).toContain("     2→thé blanc");
    // LangChain passes no error flag on.
    if (/^(?!LangChain).*Anthropic/.test(name)) expect([read.isError, refused.isError]).toEqual([false, true]);
    expect(t.bytes("menu.txt").toString("latin1")).toBe("caf\xe9 au lait\r\nth\xe9 blanc\r\n");

    const shown = name in WITH_PICTURES ? [`data:image/png;base64,${png.toString("base64")}`] : [];
    expect(picture.text).toContain("logo.png");
    expect(picture.pictures).toEqual(shown);
    expect(model.visits.at(-1).body.split(png.toString("base64")).length - 1).toBe(shown.length);
  });

  test("makes a turn's calls in their order", async () => {
    const t = scene();
    const [filePath, backup, moved] = [t.put("a.txt", "one\n"), t.path("a.bak"), t.path("b.txt")];
    const calls = [
      ["Read", { filePath }],
      ["Copy", { from: filePath, to: backup }],
      ["Edit", { filePath, old_string: "one", new_string: "two" }],
      ["Move", { from: filePath, to: moved }],
      ["Write", { filePath, content: "three\n" }],
      ["Grep", { pattern: "three" }],
    ];
    const model = await openModel({ calls }, "Done.");
    await drive(await t.agent(), model);
    expect([backup, moved, filePath].map(t.text)).toEqual(["one\n", "two\n", "three\n"]);
    expect(model.results().at(-1).text).toBe(`${filePath}:1:three`);
  });

  test("leaves the arguments to the tool, which bends where it can and audits a refusal", async () => {
    const t = scene();
    const path = t.put("a.txt", "one\ntwo\n");
    const model = await openModel(
      calling("Read", { file_path: path, offset: "2" }),
      calling("Write", { filePath: path, contents: "x" }),
      "Done.",
    );
    const workspace = await t.open();
    await drive(workspace.agent(), model);
    const [read, refused] = model.results();
    expect(read.text).toContain("Showing lines 2-2 of 2");
    expect(refused.text).toContain("Error: Unknown argument");
    expect((await collect(workspace.activity())).map((entry) => entry.status)).toEqual(["ok", "error"]);
  });
});

test.each([
  ["OpenAI Responses", responses()],
  ["OpenAI Agents SDK", agentsSdk()],
])("%s applies patches", async (_, drive) => {
  const t = scene();
  t.put("a.txt", "one\r\ntwo\r\n");
  t.put("old.txt", "old");
  const model = await openModel(
    calling("apply_patch", { type: "update_file", path: "a.txt", diff: "@@\n-three\n+3\n" }),
    calling("apply_patch", { type: "update_file", path: "a.txt", diff: "@@\n one\n-two\n+2\n" }),
    calling("apply_patch", { type: "create_file", path: "new/b.txt", diff: "+b\n" }),
    calling("apply_patch", { type: "delete_file", path: "old.txt" }),
    "Done.",
  );
  await drive(await t.agent(), model, { applyPatch: true });
  expect(model.requests()[0].tools.at(-1)).toEqual({ type: "apply_patch" });
  expect(model.results().map((result) => result.isError)).toEqual([true, false, false, false]);
  expect(model.results()[0].text).toContain("hunk 1 of 1");
  expect([t.text("a.txt"), t.text("new/b.txt"), t.exists("old.txt")]).toEqual(["one\r\n2\r\n", "b", false]);
});

test.each([
  ["Anthropic's tool runner", toolRunner],
  ["Anthropic, in a loop", anthropicLoop],
])("%s uses the text editor", async (_, drive) => {
  const t = scene();
  const [name, path] = ["str_replace_based_edit_tool", t.put("a.txt", "one\r\ntwo\r\n")];
  const model = await openModel(
    calling(name, { command: "view", path }),
    calling(name, { command: "str_replace", path, old_str: "three", new_str: "3" }),
    calling(name, { command: "str_replace", path, old_str: "two", new_str: "2" }),
    calling(name, { command: "view", path: t.put("logo.png", makePng()) }),
    "Done.",
  );
  await drive(await t.agent({ tools: [] }), model, { textEditor: true });
  expect(model.requests()[0].tools).toEqual([{ type: "text_editor_20250728", name }]);
  expect(model.results().map((result) => result.isError)).toEqual([false, true, false, false]);
  expect(model.results()[3].pictures).toHaveLength(1);
  expect(t.text("a.txt")).toBe("one\r\n2\r\n");
});

describe("a toolkit's answer", () => {
  const call = (id, name, args) => ({ id, type: "function", function: { name, arguments: args } });

  test("runs one turn's calls in order, and puts pictures after all the tool messages", async () => {
    const t = scene();
    const [filePath, picture] = [t.put("a.txt", "one"), t.put("logo.png", makePng())];
    const messages = await chatToolkit(await t.agent()).answer([
      call("a", "Read", JSON.stringify({ filePath: picture })),
      call("b", "Read", JSON.stringify({ filePath })),
      call("c", "Write", JSON.stringify({ filePath, content: "two" })),
    ]);
    expect(messages.map((message) => message.role)).toEqual(["tool", "tool", "tool", "user"]);
    expect(t.text("a.txt")).toBe("two");
  });

  test("refuses broken JSON and an unknown tool in words", async () => {
    const { answer } = chatToolkit(await scene().agent());
    const [broken, unknown] = await answer([call("a", "Write", '{"filePath": "/a'), call("b", "Raed", "{}")]);
    expect(broken.content).toMatch(/^Error: .*Write takes filePath/);
    expect(unknown.content).toContain('Did you mean "Read"?');
  });

  test("runs no editor that was not asked for", async () => {
    const t = scene();
    const agent = await t.agent();
    const input = { command: "create", path: "a.txt", file_text: "x" };
    const [result] = await anthropicToolkit(agent).answer([
      { type: "tool_use", id: "a", name: "str_replace_based_edit_tool", input },
    ]);
    const operation = { type: "create_file", path: "a.txt", diff: "+x" };
    expect(await responsesToolkit(agent).answer([{ type: "apply_patch_call", call_id: "a", operation }])).toEqual([]);
    expect([result.is_error, t.exists("a.txt")]).toEqual([true, false]);
  });

  test("stops at a signal", async () => {
    const t = scene();
    const write = call("a", "Write", JSON.stringify({ filePath: t.path("a.txt"), content: "x" }));
    const [message] = await chatToolkit(await t.agent()).answer([write], { signal: AbortSignal.abort() });
    expect([message.content, t.exists("a.txt")]).toEqual(["Error: The call was cancelled.", false]);
  });
});

test("strict schemas are those that OpenAI's own package would send, or else are not marked strict", async () => {
  const input = z.object({
    kind: z.enum(["a", "b"]).default("a"),
    site: z.url(),
    rows: z.array(z.object({ n: z.int().optional() })),
  });
  const own = defineTool({ name: "own", description: "", input, run: (args) => args });
  const agent = await scene().agent({ tools: [...PRESET_NAMES, own] });
  const { tools } = responsesToolkit(agent, { strict: true });
  for (const { parameters } of tools.filter((tool) => tool.strict)) {
    expect(toStrictJsonSchema(structuredClone(parameters))).toEqual(parameters);
  }
  expect(tools.filter((tool) => !tool.strict).map((tool) => tool.name)).toEqual(["evalExpression"]);
  expect(tools.at(-1).parameters.properties).toMatchObject({
    kind: { type: ["string", "null"], enum: ["a", "b", null] },
  });
  expect(await agent.call("own", { kind: null, site: "https://example.com", rows: [{ n: null }] })).toEqual({
    kind: "a",
    site: "https://example.com",
    rows: [{}],
  });
});

test("an agent that may not write is not offered apply_patch", async () => {
  const agent = await scene().agent({ readOnly: true });
  for (const tools of [
    responsesToolkit(agent, { applyPatch: true }).tools,
    agentsSdkTools(agent, { applyPatch: true }),
  ]) {
    expect(new Set(tools.map((tool) => tool.type))).toEqual(new Set(["function"]));
  }
});

test("a LangChain tool can be called by hand", async () => {
  const t = scene();
  const [read] = langChainTools(await t.agent({ tools: ["Read"] }));
  expect(await read.invoke({ filePath: t.put("a.txt", "one") })).toContain("1→one");
});

test("an adapter that is given a workspace asks for an agent", async () => {
  const workspace = await scene().open();
  for (const adapt of [aiSdkTools, langChainTools, anthropicToolkit, responsesToolkit, chatToolkit, agentsSdkTools]) {
    expect(() => adapt(workspace)).toThrow("workspace.agent()");
  }
});
