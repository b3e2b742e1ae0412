// Each framework's own agent loop and file tools, on Pinfold, with a scripted model.

import fs from "node:fs";
import { createOpenAICompatible } from "@ai-sdk/openai-compatible";
import Anthropic from "@anthropic-ai/sdk";
import { betaMemoryTool } from "@anthropic-ai/sdk/helpers/beta/memory";
import { ChatAnthropic } from "@langchain/anthropic";
import { Agent } from "@mastra/core/agent";
import { Workspace } from "@mastra/core/workspace";
import { createDeepAgent } from "deepagents";
import { afterEach, describe, expect, test } from "vitest";
import { memoryHandlers } from "../../src/adapters/anthropic.js";
import { deepAgentsBackend } from "../../src/adapters/backends/deepagents.js";
import { mastraFilesystem } from "../../src/adapters/backends/mastra.js";
import { makePng } from "../support/documents.js";
import { strayed } from "../support/loopback-only.mjs";
import { calling, openModel } from "../support/models.js";
import { collect, numbered, scene } from "../support/scene.js";

afterEach(() => expect(strayed).toEqual([]));

const messages = [{ role: "user", content: "Do it." }] as const;

const FRAMEWORKS = {
  deepagents: {
    storage: deepAgentsBackend,
    edit: (path, old_string, new_string) => ["edit_file", { file_path: `/${path}`, old_string, new_string }],
    done: /^Successfully replaced/,
    run(backend, { origin }, options = {}) {
      const model = new ChatAnthropic({ model: "claude-sonnet-4-6", apiKey: "k", anthropicApiUrl: origin });
      return createDeepAgent({ model, backend, ...options }).invoke({ messages: [...messages] });
    },
  },
  Mastra: {
    storage: mastraFilesystem,
    edit: (path, old_string, new_string) => ["mastra_workspace_edit_file", { path, old_string, new_string }],
    done: /Replaced 1 occurrence/,
    run(filesystem, { url }, options = {}) {
      const model = createOpenAICompatible({ name: "scripted", baseURL: url })("m");
      const workspace = new Workspace({ filesystem, ...options });
      return new Agent({ id: "a", name: "a", instructions: "Edit.", model, workspace }).generate("Do it.", {
        maxSteps: 9,
      });
    },
  },
  "the memory tool": {
    storage: memoryHandlers,
    edit: (path, old_str, new_str) => ["memory", { command: "str_replace", path: `/${path}`, old_str, new_str }],
    done: /has been edited/,
    async run(handlers, { origin }) {
      const request = { model: "m", max_tokens: 99, messages: [...messages], tools: [betaMemoryTool(handlers)] };
      await new Anthropic({ apiKey: "k", baseURL: origin }).beta.messages.toolRunner(request);
    },
  },
};

const FILE = "memories/a.txt";
const TWENTY = Array.from({ length: 20 }, (_, i) => i + 1);
const marked = (isDone) =>
  Buffer.from(`caf\xe9\r\n${numbered(20, (n) => (isDone(n) ? `[${n}]` : `<${n}>`))}`, "latin1");

describe.each(Object.entries(FRAMEWORKS))("%s", (_, { storage, edit, done, run }) => {
  async function editAtOnce(storageFor, editOf = (n) => edit(FILE, `<${n}>`, `[${n}]`)) {
    const models = await Promise.all(TWENTY.map((n) => openModel({ calls: [editOf(n)] }, "Done.")));
    await Promise.all(TWENTY.map((n) => run(storageFor(n), models[n - 1])));
    return TWENTY.filter((n) => done.test(models[n - 1].results()[0].text));
  }

  test("20 agents edit one file, and the work of one is undone", async () => {
    const t = scene();
    t.put(
      FILE,
      marked(() => false),
    );
    const workspace = await t.open();
    expect(await editAtOnce((n) => storage(workspace.agent(`agent-${n}`)))).toEqual(TWENTY);
    expect(t.bytes(FILE)).toEqual(marked(() => true));
    await workspace.undo({ agent: "agent-7" });
    expect(t.bytes(FILE)).toEqual(marked((n) => n !== 7));
  });

  test("20 agents that share one storage edit the same line, and each edit that is reported is there", async () => {
    const t = scene();
    t.put(FILE, "end\n");
    const shared = storage(await t.agent());
    const reported = await editAtOnce(
      () => shared,
      (n) => edit(FILE, "end", `${n} end`),
    );
    expect(reported).not.toEqual([]);
    expect(
      t
        .text(FILE)
        .match(/\d+/g)
        .map(Number)
        .sort((a, b) => a - b),
    ).toEqual(reported);
  });

  test("a refusal reaches the model and the audit log, and the run goes on", async () => {
    const t = scene();
    t.put("memories/.env", "KEY=1\n");
    const workspace = await t.open();
    const model = await openModel({ calls: [edit("memories/.env", "1", "2")] }, "Done.");
    await run(storage(workspace.agent()), model);
    expect(model.results()[0].text).toContain("Access denied");
    expect(await collect(workspace.activity({ status: "denied" }))).toMatchObject([{ path: t.path("memories/.env") }]);
    expect(t.text("memories/.env")).toBe("KEY=1\n");
  });
});

test("a turn's calls to deepagents' tools take effect in order", async () => {
  const t = scene();
  const file_path = "/old é/a.txt";
  const calls = [
    ["write_file", { file_path, content: "one\n" }],
    ["edit_file", { file_path, old_string: "one", new_string: "two" }],
    ["read_file", { file_path }],
    ["delete", { file_path: "/old é" }],
    ["write_file", { file_path: "/old é/b.txt", content: "three\n" }],
  ];
  const model = await openModel({ calls }, "Done.");
  await FRAMEWORKS.deepagents.run(deepAgentsBackend(await t.agent()), model);
  expect(model.results()[2].text).toContain("two");
  expect(fs.readdirSync(t.path("old é"))).toEqual(["b.txt"]);
});

test("what a backend itself refuses is in the audit log", async () => {
  const t = scene();
  const workspace = await t.open();
  const memory = memoryHandlers(workspace.agent());
  await expect(memory.view({ path: "/memories/../a.txt" })).rejects.toThrow("must start with /memories");
  await expect(memory.rename({ old_path: "/memories/a", new_path: "/memoriesX" })).rejects.toThrow("/memoriesX");
  await expect(memory.delete({ path: "/memories/" })).rejects.toThrow("own directory");
  expect((await deepAgentsBackend(workspace.agent()).write("/a.png", "A picture!")).error).toContain("base64");
  expect(await collect(workspace.activity())).toMatchObject([
    { op: "read", status: "denied", path: t.path("a.txt") },
    { op: "move", status: "denied", path: t.path("memoriesX") },
    { op: "delete", status: "denied", path: t.path("memories") },
    { op: "write", status: "error", path: t.path("a.png") },
  ]);
});

test("deepagents' own permissions see through a link, and its read tool shows a picture", async () => {
  const t = scene();
  t.put("private/a.txt", "hidden");
  t.put("logo.png", makePng());
  fs.symlinkSync("private", t.path("open"));
  const model = await openModel(
    { calls: ["/open/a.txt", "/logo.png"].map((file_path) => ["read_file", { file_path }]) },
    "Done.",
  );
  const permissions = [{ operations: ["read"], paths: ["/private/**"], mode: "deny" }];
  await FRAMEWORKS.deepagents.run(deepAgentsBackend(await t.agent()), model, { permissions });
  expect(model.results()).toMatchObject([
    { text: expect.stringMatching(/permission denied/i) },
    { pictures: [expect.any(String)] },
  ]);
});

test("Mastra's other tools work, also with requireReadBeforeWrite", async () => {
  const t = scene();
  const use = (name, args) => calling(`mastra_workspace_${name}`, args);
  const model = await openModel(
    use("write_file", { path: "d/a.txt", content: "one\n" }),
    use("read_file", { path: "d/a.txt" }),
    use("edit_file", { path: "d/a.txt", old_string: "one", new_string: "two" }),
    use("grep", { pattern: "tw." }),
    use("list_files", { path: "." }),
    use("delete", { path: "d", recursive: true }),
    "Done.",
  );
  const guarded = { requireReadBeforeWrite: true };
  const tools = { mastra_workspace_write_file: guarded, mastra_workspace_edit_file: guarded };
  await FRAMEWORKS.Mastra.run(mastraFilesystem(await t.agent()), model, { tools });
  const expected = [/Wrote 4 bytes/, /one/, /Replaced 1/, /a\.txt:1.*two/, /a\.txt/, /Deleted/];
  expect(model.results().map(({ text }) => text)).toEqual(expected.map((text) => expect.stringMatching(text)));
  expect(t.tree()).toEqual({});
});
