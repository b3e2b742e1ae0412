import { describe, expect, onTestFinished, test, vi } from "vitest";
import { ask, scene } from "../../../test/support/scene.js";
import { evaluate, READ, script, scripted, scriptFile, WRITE } from "../../../test/support/scripts.js";

describe("a script file", () => {
  test("may be as Spring AI Playground saves it", async () => {
    const sandboxOverrides = {
      addAllowClasses: [],
      networkMode: null,
      hostsAllow: [],
      fileRead: null,
      fsBasePath: null,
    };
    const extras = { toolId: "1", codeType: "Javascript", tags: ["a"], humanInTheLoop: null, sandboxOverrides };
    expect(await evaluate(scene(), "return 1;", { ...extras, params: null, staticVariables: [], draft: true })).toBe(1);
  });

  test.each([
    [script("a b", "1"), /The tool "a b" in .*tools\.json cannot be used. The key "name" is wrong/],
    [{ code: "1" }, /Tool 1 in .*tools\.json.*"name" is missing/],
    ["text", /Tool 1 in .*tools\.json/],
    [{ name: "a" }, /"a".*"code" and "codeFile"/],
    [script("a", "1", { codeFile: "a.js" }), /"code" and "codeFile"/],
    [{ name: "a", codeFile: "gone.js" }, /"a" in .*"codeFile" .*gone\.js does not exist/],
    [script("a", "1", { params: [{ name: "n", type: "LONG" }] }), /"params\[0\]\.type".*INTEGER/],
    [script("a", "1", { params: [{ name: "__proto__" }] }), /"params\[0\]\.name"/],
    [script("a", "1", { params: [{ name: "n" }], staticVariables: [{ n: "1" }] }), /"n" is named twice/],
    [script("a", "1", { sandboxOverrides: { networkMode: "blokced" } }), /"sandboxOverrides\.networkMode"/],
    [
      script("a", "1", { sandboxOverrides: { networkMode: "allowlist", hostsAllow: ["http://a/"] } }),
      /"a".*hostsAllow/,
    ],
    [script("a", "1", { staticVariables: [{ key: "${PINFOLD_ABSENT}" }] }), /"a" in .*PINFOLD_ABSENT/],
    [script("Read", "1"), /Two tools are named "Read"/],
  ])("that is broken stops the start: %j", async (tool, message) => {
    await expect(scripted(scene(), [tool])).rejects.toThrow(message);
  });

  test("may not repeat a name from another", async () => {
    const t = scene();
    const scripts = ["one.json", "two.json"].map((name) => scriptFile(t, [script("a", "1")], name));
    await expect(t.open({ scripts })).rejects.toThrow(/two\.json.*one\.json has the same "name"/);
  });

  test("keeps a draft out of sight until it has its variable", async () => {
    const tool = script("a", "return 1;", { draft: true, staticVariables: [{ key: "${PINFOLD_ABSENT}" }] });
    const agent = (await scripted(scene(), [tool], { tools: [] })).agent();
    expect(agent.tools).toEqual([]);
    await expect(agent.call("a")).rejects.toThrow(/PINFOLD_ABSENT/);
  });

  test("and its code files are out of reach, even in a root", async () => {
    const t = scene();
    t.put("code/a.js", "\ufeffconst a = 1;\r\nsafety.fs.writeText(path, 'x');");
    const file = t.put(
      "tools.json",
      JSON.stringify([{ name: "a", codeFile: "code/a.js", params: [{ name: "path" }], ...WRITE }]),
    );
    const agent = await t.agent({ scripts: [file] });
    await expect(agent.call("a", { path: "code/a.js" })).rejects.toThrow(/Access denied.*\nAt line 2 of a\.js/);
    await expect(agent.files.readText("tools.json")).rejects.toThrow(/Access denied/);
    await expect(agent.files.delete("code", { recursive: true })).rejects.toThrow(/Access denied/);
  });
});

describe("parameters and variables", () => {
  test("have their types, also when they come as strings", async () => {
    const types = { s: "STRING", i: "INTEGER", n: "number", b: "BOOLEAN", a: "ARRAY", o: "OBJECT" };
    const params = Object.entries(types).map(([name, type]) => ({ name, type, required: name === "s" }));
    const agent = (
      await scripted(scene(), [script("p", "return [s, i, n, b, a, o];", { params })], { tools: [] })
    ).agent();
    const args = { s: "${HOME}\0`\ud800", i: "2", n: "0.5", b: "false", a: "[1, 3]", o: '{"k": null}' };
    expect(await agent.call("p", args)).toEqual([args.s, 2, 0.5, false, [1, 3], { k: null }]);
    await expect(agent.call("p", { s: "", i: 1.5 })).rejects.toThrow(/"i" is wrong/);
    await expect(agent.call("p", {})).rejects.toThrow(/"s" is missing/);
    expect(agent.tools[0].inputSchema).toMatchObject({ required: ["s"], properties: { i: { type: "integer" } } });
  });

  test("may have awkward names, be absent, and be declared again", async () => {
    const args = { "api-key": "a", class: "b", JSON: "c", URL: "d", name: "e", path: "f" };
    const params = [...Object.keys(args), "constructor", "absent"].map((name) => ({ name }));
    const code = `const path = "own";
      return [globalThis["api-key"], globalThis.class, JSON, URL, name, path, typeof constructor, typeof absent].join();`;
    expect(await evaluate(scene(), code, { params, args })).toBe("a,b,c,d,e,own,undefined,undefined");
  });

  test("are masked in results, errors, logs and the audit log if they are secret, and never in files", async () => {
    const [t, secret] = [scene(), "sample/0123456789"];
    vi.stubEnv("SAMPLE_VALUE", secret).stubEnv("SAMPLE_REGION", "eu");
    const log = vi.spyOn(process.stderr, "write").mockReturnValue(true);
    onTestFinished(() => void (vi.unstubAllEnvs() && log.mockRestore()));
    const staticVariables = [
      { value: "Bearer ${SAMPLE_VALUE}" },
      { region: "${SAMPLE_REGION}" },
      { apiKey: "literal-key" },
    ];
    const tools = [
      script("tell", "console.log({ value }); return { [value]: [encodeURIComponent(value), region, apiKey] };"),
      script("save", "safety.fs.writeText('key.txt', value); safety.fs.readText(value);"),
    ].map((tool) => ({ ...tool, ...WRITE, staticVariables }));
    const workspace = await scripted(t, tools);

    expect(await workspace.agent().call("tell")).toEqual({ "Bearer ***": ["Bearer%20***", "eu", "***"] });
    expect(log).toHaveBeenCalledWith('[tell] {"value":"Bearer ***"}\n');
    expect((await ask(workspace.agent(), "save")).text).toMatch(/does not exist.*Bearer \*\*\*/);
    expect(t.text("key.txt")).toBe(`Bearer ${secret}`);
    for await (const entry of workspace.activity()) expect(JSON.stringify(entry)).not.toContain("0123456789");
  });
});

describe("annotations", () => {
  const tools = [
    script("reads", "return 1;", READ),
    script("writes", "return 1;", WRITE),
    script("fetches", "await fetch(url);"),
    script("offline", "await fetch(url);", { sandboxOverrides: { networkMode: "blocked" } }),
  ];
  const hints = async (options) =>
    (await scripted(scene(), tools, { tools: [], ...options }))
      .agent()
      .tools.map(({ name, annotations }) => [name, annotations.readOnlyHint, annotations.openWorldHint].join());

  test("follow what a script can do", async () => {
    expect(await hints({})).toEqual([
      "reads,true,false",
      "writes,false,false",
      "fetches,false,true",
      "offline,true,false",
    ]);
    expect(await hints({ network: { mode: "blocked" } })).toContain("fetches,true,false");
    expect(await hints({ readOnly: true })).toEqual(["reads,true,false", "fetches,true,true", "offline,true,false"]);
  });
});

test("a long array is paged for a model, and whole for a program", async () => {
  const tool = script("many", "return Array.from({ length: 900 }, (_, i) => i);", WRITE);
  const agent = (await scripted(scene(), [tool], { limits: { replyChars: 1000 } })).agent();
  expect((await ask(agent, "many")).content[1].text).toMatch(/of 900 items. Go on with offset=/);
  expect((await ask(agent, "many", { offset: 898 })).text).toBe("[898,899]");
  expect(await agent.call("many")).toHaveLength(900);
});
