import { exec } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { expect, test, vi } from "vitest";
import { makePng } from "./support/documents.js";
import { calling, openModel } from "./support/models.js";
import { scene } from "./support/scene.js";
import { closedSite, sendCompletion, sendJson } from "./support/sites.js";

const run = (t, model, flags = [], { name = "openai-compatible:m", ...options } = {}) =>
  t.cli(["run", "Do it.", "--model", name, "--base-url", model.url, ...flags], { env: model.env, ...options });

/** Pastes the command that a run printed into another shell, in another folder. */
function undo(t, stdout) {
  const env = { PATH: t.env.PATH, HOME: t.home };
  return promisify(exec)(/To undo the whole run:\n(.*)\n$/.exec(stdout)[1], { cwd: t.outside, env });
}

const writing = (t, name) => calling("Write", { filePath: t.path(name), content: "new" });

test.each(["openai:m", "anthropic:m", "openai-compatible:m", "ollama:m:8b"])("does a task with %s", async (name) => {
  const t = scene();
  const [filePath, png] = [t.put("a.txt", "one\r\ntwo\r\n"), makePng()];
  const picture = t.put("logo.png", png);
  const before = t.tree();
  const edit = (old_string, new_string) => ["Edit", { filePath, old_string, new_string }];
  const model = await openModel(
    { text: "Let me look.", calls: [["Read", { filePath }], edit("three", "3")] },
    { calls: [edit("one", "1"), edit("two", "2"), ["Raed", {}]] },
    calling("Read", { filePath: picture }),
    writing(t, "sub/b.txt"),
    "All done.",
  );

  const { status, stdout, stderr } = await run(t, model, [], { name });

  expect(stderr).toMatch(
    /^Let me look\.\n1\. +Read filePath="a\.txt"\n +Showing lines 1-2 of 2\n1\. +Edit .*\n +Error: old_string not found/,
  );
  expect(stdout).toContain(`All done.\n\nFiles changed:\n  edit\t${filePath}\n  create\t${t.path("sub/b.txt")}\n\n`);
  expect([status, t.text("a.txt")]).toEqual([0, "1\r\n2\r\n"]);
  expect(model.requests()[0].model).toBe(name.replace(/.*?:/, ""));
  expect(model.results()).toHaveLength(7);
  expect(model.results()[4].text).toContain('Did you mean "Read"?');
  expect(model.results()[5].pictures).toEqual([`data:image/png;base64,${png.toString("base64")}`]);
  expect(model.visits.at(-1).body.split(png.toString("base64"))).toHaveLength(2);
  if (name === "openai:m") expect(model.requests()[0].store).toBe(false);
  await undo(t, stdout);
  expect(t.tree()).toEqual(before);
});

test("takes the model and its key from the config file, and the task from standard input", async () => {
  const t = scene();
  const model = await openModel("Done.");
  const config = t.config({
    model: { provider: "openai-compatible", name: "m", baseUrl: model.url, apiKey: "${KEY}" },
  });
  const { status } = await t.cli(["run", "-", "--config", config], { input: "From a pipe.", env: { KEY: "sk-own" } });
  expect([status, model.visits[0].headers.authorization]).toEqual([0, "Bearer sk-own"]);
  expect(model.requests()[0].messages.at(-1).content).toBe("From a pipe.");
});

test.each(["openai", "anthropic"])("takes the address of %s from its usual variable", async (provider) => {
  const model = await openModel("Done.");
  const env = { ...model.env, ANTHROPIC_BASE_URL: model.url };
  expect((await scene().cli(["run", "Do it.", "--model", `${provider}:m`], { env })).stdout).toBe("Done.\n");
});

test("prints an undo command that survives an odd root, a config file and a task", async () => {
  const t = scene();
  const root = t.path("it's $HOME & co");
  t.put(`${root}/keep.txt`, "x");
  const model = await openModel(calling("writeTextFile", { path: "a.txt", content: "new" }), "Done.");
  const config = t.config({ tools: ["pipeline"], state: "elsewhere" });
  const { stdout } = await run(t, model, ["--root", "it's $HOME & co", "--config", config, "--task", "job"]);
  const [, path] = /create\t(.*)/.exec(stdout);
  expect([path.startsWith(root), t.exists(path)]).toEqual([true, true]);
  await undo(t, stdout);
  expect(t.exists(path)).toBe(false);
});

test("is an analyst when read-only, and then prints only the answer", async () => {
  const t = scene();
  const model = await openModel(writing(t, "a.txt"), "It says one.");
  const { status, stdout, stderr } = await run(t, model, ["--read-only"]);
  const [{ messages, tools }] = model.requests();
  expect(messages[0].content).toContain("document analyst");
  expect(tools.map((tool) => tool.function.name)).not.toContain("Write");
  expect(model.results()[0].text).toContain("read-only");
  expect([status, stdout, t.tree()]).toEqual([0, "It says one.\n", {}]);
  expect(stderr).toContain("No files were changed.");
});

test("sends no picture with --no-pictures", async () => {
  const t = scene();
  const model = await openModel(calling("Read", { filePath: t.put("logo.png", makePng()) }), "Done.");
  await run(t, model, ["--no-pictures"]);
  expect(model.results()).toMatchObject([{ text: expect.stringContaining("left out"), pictures: [] }]);
});

test("stops at the step limit", async () => {
  const t = scene();
  const model = await openModel(calling("Append", { filePath: t.path("a.txt"), content: "x" }));
  const { status, stdout, stderr } = await run(t, model, ["--max-steps", "3"]);
  expect([status, model.visits.length, t.text("a.txt")]).toEqual([1, 3, "xxx"]);
  expect(stderr).toContain("within the limit of 3 steps");
  await undo(t, stdout);
  expect(t.tree()).toEqual({});
});

test("shows each step as it happens, and stops cleanly on Ctrl-C", async () => {
  const t = scene();
  const model = await openModel(writing(t, "a.txt"), () => {});
  const child = t.spawn(["run", "Do it.", "--model", "openai-compatible:m", "--base-url", model.url]);
  let stderr = "";
  child.stderr.on("data", (chunk) => {
    stderr += chunk;
  });
  await vi.waitFor(
    () => expect([stderr.includes("Successfully created"), model.visits.length]).toEqual([true, 2]),
    60_000,
  );
  child.kill("SIGINT");
  const [stdout, [status]] = await Promise.all([text(child.stdout), once(child, "close")]);
  expect([status, stderr]).toEqual([1, expect.stringContaining("The run was interrupted.")]);
  await undo(t, stdout);
  expect(t.tree()).toEqual({});
});

test.each([
  [
    401,
    "Incorrect API key provided: sk-loopback",
    /HTTP 401: Incorrect API key provided: \*\*\*\. Check the key in OPENAI_API_KEY/,
  ],
  [
    404,
    "The model m does not exist",
    /openai:m failed with HTTP 404: The model m does not exist\. Check the model's name/,
  ],
  [500, "Overloaded", /HTTP 500: Overloaded\. Try again later/],
])("names a provider's %i, and keeps earlier changes undoable", async (code, message, expected) => {
  const t = scene();
  const fail = (response) => sendJson(response.setHeader("retry-after-ms", "1"), { error: { message } }, code);
  const model = await openModel(writing(t, "a.txt"), fail);
  const { status, stdout, stderr } = await run(t, model, [], { name: "openai:m" });
  expect([status, stderr]).toEqual([1, expect.stringMatching(expected)]);
  expect(stdout).toContain(`create\t${t.path("a.txt")}`);
  await undo(t, stdout);
  expect(t.tree()).toEqual({});
});

test("names a missing key, a server that is down, and an answer that is cut off or empty", async () => {
  const t = scene();
  const model = await openModel((response) => sendCompletion(response, "It is", "length"), "");
  const failures = [
    [await run(t, model, [], { name: "anthropic:m", env: {} }), "Set ANTHROPIC_API_KEY"],
    [await run(t, await closedSite()), "did not answer"],
    [await run(t, model), "cut off (length)"],
    [await run(t, model), "without an answer"],
  ];
  for (const [{ status, stderr }, message] of failures)
    expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
  expect(model.visits).toHaveLength(2);
});

test("masks secrets and escapes control characters in what it shows", async () => {
  const t = scene();
  const said = "\x1b[2J sk-loopback";
  const model = await openModel(
    { text: said, calls: [[said, { [said]: `${"x".repeat(52)}sk-loopback` }]] },
    "It is sk-loopback.",
  );
  const { stdout, stderr } = await run(t, model);
  expect(stdout).toBe("It is ***.\n");
  expect(stderr).not.toContain("sk-");
  expect(stderr).not.toContain("\x1b");
});

test.each([
  [["Do it."], "No model is chosen"],
  [["Do it.", "--model", "antropic:m"], 'Did you mean "anthropic"?'],
  [["Do it.", "--max-steps", "0"], "--max-steps"],
  [[" "], "The task is empty"],
])("takes %j for wrong usage", async (args, message) => {
  const { status, stderr } = await scene().cli(["run", ...args]);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
