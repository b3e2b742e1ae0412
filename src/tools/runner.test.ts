import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import * as z from "zod";
import { ask, collect, numbered, scene } from "../../test/support/scene.js";
import { defineTool } from "../index.js";
import { parseArguments } from "./arguments.js";
import { plainSchema } from "./schema.js";
import { CHANGES, READS } from "./tool.js";

describe("arguments", () => {
  const input = z.object({
    filePath: z.string(),
    text: z.string().optional(),
    count: z.int().optional(),
    flag: z.boolean().optional(),
    fields: z.array(z.int()).optional(),
    names: z.array(z.string()).optional(),
    edits: z.array(z.object({ old_string: z.string(), replace_all: z.boolean().optional() })).optional(),
  });
  const parse = (args, annotations = CHANGES) =>
    parseArguments({ name: "T", input, annotations }, { path: "a", ...args });

  test.each([
    [
      { count: " 3", flag: "False" },
      { count: 3, flag: false },
    ],
    [{ count: null, flag: "", text: null }, {}],
    [
      { fields: "[1, 2]", names: '["x"]' },
      { fields: [1, 2], names: ["x"] },
    ],
    [
      { fields: "1,3", names: "2024" },
      { fields: [1, 3], names: ["2024"] },
    ],
    [{ fields: 2 }, { fields: [2] }],
    [{ edits: '[{"oldText": "", "replaceAll": "true"}]' }, { edits: [{ old_string: "", replace_all: true }] }],
    [{ filePath: "b" }, { filePath: "b" }],
  ])("%j is taken as %j", (given, taken) => {
    expect(parse(given)).toEqual({ filePath: "a", ...taken });
  });

  test("no text is no arguments, and JSON that is cut short is named", () => {
    const tool = { name: "T", input: input.partial(), annotations: READS };
    expect(parseArguments(tool, "")).toEqual({});
    expect(() => parseArguments(tool, '{"filePath": "a')).toThrow(/not a whole, valid JSON object.*T takes filePath/);
  });

  test("a listing takes path and dir for each other, and a change does not", async () => {
    const t = scene();
    const path = t.put("sub/a.txt", "");
    const agent = await t.agent({ tools: ["files", "pipeline"] });
    expect(await agent.call("listDir", { path: "sub" })).toEqual(["a.txt"]);
    expect(await agent.call("Glob", { pattern: "*", dir: t.path("sub") })).toEqual([path]);
    await expect(agent.call("Delete", { path, dir: t.root })).rejects.toThrow('Unknown argument "dir"');
  });

  test("a whole number stands for its digits, unless the tool writes", () => {
    expect(parse({ text: 404 }, READS).text).toBe("404");
    expect(() => parse({ text: 404 })).toThrow(/"text" is wrong/);
  });

  test("text is never altered", () => {
    const text = fc.oneof(fc.string({ unit: "binary", minLength: 1 }), fc.json());
    fc.assert(fc.property(text, (text) => parse({ text }).text === text));
  });

  test("an error names the argument, and only a tool that writes refuses an unknown one", () => {
    expect(() => parse({ count: "many" })).toThrow(/"count" is wrong: expected number/);
    expect(() => parse({ path: null })).toThrow(/"filePath" is missing/);
    expect(() => parse({ edits: [{}] })).toThrow(/"edits\[0\].old_string" is missing/);
    expect(() => parse({ txet: "" })).toThrow('Did you mean "text"?');
    expect(parse({ txet: "" }, READS)).toEqual({ filePath: "a" });
  });
});

test("a schema is plain, whatever it is made of", () => {
  const shared = z.object({ n: z.int() });
  const schema = plainSchema(
    z.object({ a: z.string().nullable(), b: z.union([z.string(), z.number()]), c: shared, d: shared }),
  );
  expect(JSON.stringify(schema)).not.toMatch(/\$ref|\$schema|anyOf|oneOf|9007199/);
  expect(schema.properties.c).toEqual(schema.properties.d);
});

describe("the reply limit", () => {
  const echo = defineTool({
    name: "echo",
    description: "Gives its value back.",
    input: z.object({ value: z.unknown() }),
    readOnly: true,
    run: ({ value }) => value,
  });
  const options = { tools: [echo], limits: { replyChars: 1000 } };

  test("the pages of an array are valid JSON within the limit, and join to the whole", async () => {
    const agent = await scene().agent(options);
    const property = fc.asyncProperty(
      fc.array(fc.string({ unit: "binary" }), { maxLength: 100, size: "max" }),
      async (value) => {
        const items = [];
        for (let offset = "0"; offset; ) {
          const { content, text } = await ask(agent, "echo", { value, offset });
          expect(text.length).toBeLessThanOrEqual(1000);
          items.push(...JSON.parse(content[0].text));
          offset = content[1]?.text.match(`of ${value.length} items.*offset=(\\d+)`)[1];
        }
        expect(items).toEqual(value);
      },
    );
    await fc.assert(property, { numRuns: 20 });
  });

  test("an item longer than a reply is cut aloud, and the next is still reached", async () => {
    const { content } = await ask(await scene().agent(options), "echo", { value: ['"'.repeat(5000), "next"] });
    expect(JSON.parse(content[0].text)[0]).toMatch(/^"{200,}$/);
    expect(content[1].text).toMatch(/only its start.*offset=1/s);
  });

  test("text is cut at a line, with its total, and a program gets it whole", async () => {
    const agent = await scene().agent(options);
    const value = numbered(1000, () => "123456789");
    expect((await ask(agent, "echo", { value })).text).toMatch(
      /^(123456789\n)+The reply was cut .* of 10000 characters/,
    );
    expect(await agent.call("echo", { value })).toBe(value);
  });
});

describe("stopping", () => {
  test("a call that passes its deadline ends, is audited, and makes no late change", async () => {
    const t = scene();
    const run = vi.fn((_, { files, signal }) => once(signal, "abort").then(() => files.write("late", "")));
    const slow = defineTool({ name: "slow", description: "Goes on past its deadline.", run });
    const workspace = await t.open({ tools: [slow], limits: { callTimeout: "20ms" } });
    await expect(workspace.agent().call("slow")).rejects.toMatchObject({ code: "timeout" });
    await expect(run.mock.results[0].value).rejects.toMatchObject({ code: "timeout" });
    expect(t.tree()).toEqual({});
    expect((await collect(workspace.activity()))[0]).toMatchObject({ tool: "slow", status: "error" });
  });

  test("a wait for a lock can be cancelled, and one that times out names the file", async () => {
    const t = scene();
    const filePath = t.put("d/a", "");
    const [holder, waiter] = [await t.agent(), await t.agent({ limits: { lockTimeout: "10ms" } })];
    await holder.files.update(filePath, async () => {
      await expect(waiter.call("Append", { filePath, content: "x" })).rejects.toThrow(`lock on ${filePath}`);
      await expect(waiter.files.delete("d", { recursive: true })).rejects.toMatchObject({ code: "timeout" });
      const cancelled = holder.call("Append", { filePath, content: "x" }, { signal: AbortSignal.timeout(10) });
      await expect(cancelled).rejects.toMatchObject({ code: "cancelled" });
      await waiter.files.write("d/other", "");
      return "held";
    });
    expect(t.text("d/a")).toBe("held");
  });

  test("a lock timeout beyond a timer's range still waits", async () => {
    const t = scene();
    const agent = await t.agent({ limits: { lockTimeout: "30d" } });
    const slowly = (text) => sleep(400, `${text}x`);
    await Promise.all([1, 2].map(() => agent.files.update("a", slowly, { default: "" })));
    expect(t.text("a")).toBe("xx");
  });
});

test("each call is one audit entry, and none holds a file's content", async () => {
  const t = scene();
  const filePath = t.put("a.json", '{"zebra": 1}');
  const workspace = await t.open({ validate: "reject" });
  const agent = workspace.agent();
  await ask(agent, "Write", { filePath, content: "zebra" });
  await ask(agent, "Read", { filePath });
  await ask(agent, "Edit", { filePath, old_string: "zebra'", new_string: "" });
  await ask(agent, "Edit", { filePath, old_string: "1", new_string: "zebra" });
  await ask(agent, "Edit", { filePath, old_string: "1", new_string: "2" });
  await ask(agent, "Read", { filePath: t.path("absent") });
  await ask(agent, "Read", {});
  await agent.files.update(filePath, (text) => JSON.parse(`${text}x`)).catch(() => {});
  await agent.call("Raed").catch(() => {});
  const entries = await collect(workspace.activity());
  expect(entries.map((entry) => entry.status).join(" ")).toBe(
    "conflict ok error error ok not_found error error denied",
  );
  expect(entries[4]).toEqual({
    ...{ agent: "default", conversation: agent.conversation, tool: "Edit", op: "write", path: filePath, status: "ok" },
    ...{ time: expect.stringMatching(/^\d{4}-.*Z$/), ms: expect.any(Number), bytes: 12, changeId: expect.any(String) },
  });
  expect(JSON.stringify(entries)).not.toContain("zebra");
});
