import { exec } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { describe, expect, test, vi } from "vitest";
import { makePng } from "./support/documents.js";
import { sendEvents, startEvents, toEvent } from "./support/model-events.js";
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
  if (name === "openai:m")
    expect((await t.cli(["history", "--turns"])).stdout).toMatch(/^t\w+\t.*\t2 files\t\+3\t-2\t\w.*\n$/);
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

describe.each(["openai:m", "anthropic:m", "openai-compatible:m"])("with %s", (name) => {
  test("runs no call of a reply that was cut off, and tells the model", async () => {
    const t = scene();
    const calls = [...writing(t, "a.txt").calls, ["Append", `{"filePath": "${t.path("b.txt")}", "content": "ha`]];
    const model = await openModel({ calls, cut: true }, writing(t, "c.txt"), "Done.");
    const { status, stderr } = await run(t, model, [], { name });
    expect([status, Object.keys(t.tree())]).toEqual([0, ["c.txt"]]);
    expect(stderr).toContain("cut off (length), so none of its calls was run");
    expect(model.visits[1].body).toMatch(
      /cut off at the token limit, so none of its tool calls \(Write, Append\) was run/,
    );
  });

  test("asks again when a stream breaks or ends early, and runs none of its calls", async () => {
    const t = scene();
    const half = (events) => events.slice(0, name === "openai:m" ? -1 : -2).join("");
    const broken = (stream) => ({ ...writing(t, "half.txt"), stream });
    const model = await openModel(
      broken((response, events) => startEvents(response).write(half(events), () => response.destroy())),
      writing(t, "a.txt"),
      broken((response, events) => startEvents(response).end(half(events))),
      "Done.",
    );
    const { status, stdout, stderr } = await run(t, model, [], { name });
    expect([status, Object.keys(t.tree()), stdout]).toEqual([0, ["a.txt"], expect.stringMatching(/^Done\.\n/)]);
    expect(stderr.match(/Asking again in 2 s/g)).toHaveLength(2);
  });
});

test("knows a cut by another provider's word for it, which a gateway passes on", async () => {
  const model = await openModel((response) => sendCompletion(response, "It is", "MAX_TOKENS"));
  const { status, stderr } = await run(scene(), model);
  expect([status, stderr]).toEqual([1, expect.stringContaining("cut off (MAX_TOKENS)")]);
});

test("gives up on a model that is cut off three times in a row", async () => {
  const t = scene();
  const model = await openModel({ ...writing(t, "a.txt"), cut: true });
  expect([(await run(t, model)).status, model.visits.length, t.tree()]).toEqual([1, 3, {}]);
});

test("outlives a dropped connection and an error inside a stream", async () => {
  const overloaded = toEvent({ type: "error", error: { type: "overloaded_error", message: "Overloaded" } });
  const model = await openModel(
    calling("List", {}),
    (response) => response.destroy(),
    calling("List", {}),
    { text: "I will", stream: (response, events) => sendEvents(response, [...events.slice(0, 3), overloaded]) },
    "Done.",
  );
  const { stdout, stderr } = await run(scene(), model, [], { name: "anthropic:m" });
  expect([stdout, stderr]).toEqual(["Done.\n", expect.stringMatching(/closed before.*again.*failed: Overloaded\./s)]);
});

test("shows the text as it comes, and only once where both outputs meet", async () => {
  const t = scene();
  let finish: () => void;
  const stream = (response, events) => {
    startEvents(response).write(events.slice(0, 5).join(""));
    finish = () => response.end(events.slice(5).join(""));
  };
  const model = await openModel({ text: "First things, then the rest.", stream });
  const log = fs.openSync(t.path("../log"), "w");
  const args = ["run", "Do it.", "--model", "openai-compatible:m", "--base-url", model.url];
  const child = t.spawn(args, { stdio: ["ignore", log, log] });
  fs.closeSync(log);
  await vi.waitFor(() => expect(t.text("../log")).toBe("First"), 60_000);
  finish();
  await once(child, "close");
  expect(t.text("../log")).toBe("First things, then the rest.\nNo files were changed.\n");
});

test("does without a stream where the server refuses one", async () => {
  const error = { message: "Your organization must be verified to stream this model.", param: "stream" };
  const model = await openModel((response) => sendJson(response, { error }, 400), calling("List", {}), "Done.");
  expect((await run(scene(), model, [], { name: "openai:m" })).stdout).toBe("Done.\n");
  expect(model.requests().map(({ stream }) => stream)).toEqual([true, undefined, undefined]);
});

test("asks Anthropic's API for as many tokens as the model takes", async () => {
  const error = { type: "invalid_request_error", message: "max_tokens: the valid range is [1, 8192]" };
  const refuse = (response) => sendJson(response, { type: "error", error }, 400);
  const model = await openModel("Done.", refuse, refuse, calling("List", {}), "Done.");
  for (const name of ["anthropic:claude-sonnet-4-5", "anthropic:other"]) await run(scene(), model, [], { name });
  expect(model.requests().map(({ max_tokens }) => max_tokens)).toEqual([64_000, 32_000, 16_000, 8000, 8000]);
  expect(model.requests().every(({ stream }) => stream)).toBe(true);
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
