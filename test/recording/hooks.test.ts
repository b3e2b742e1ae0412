import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { collect, scene } from "../support/scene.js";

const onPosix = test.skipIf(process.platform === "win32");

function hooked(client = "claude-code", flags = []) {
  const t = scene();
  const send = (event, more = flags) => t.cli(["hook", client, ...more], { input: JSON.stringify(event), cwd: t.home });
  async function tell(hook_event_name, more = {}) {
    const result = await send({ hook_event_name, session_id: "chat", cwd: t.root, ...more });
    expect(result).toMatchObject({ status: 0, stderr: "" });
    return result.stdout;
  }
  const changes = async () => (await collect((await t.open()).history())).reverse();
  const told = async () => (await changes()).map(({ agent, path }) => `${agent} ${path.slice(t.root.length + 1)}`);
  return { ...t, send, tell, changes, told };
}

const bash = (tool_use_id, command = "make") => ({ tool_name: "Bash", tool_use_id, tool_input: { command } });

test.each([
  ["claude-code", "UserPromptSubmit PreToolUse PostToolUseFailure", { prompt_id: "turn" }, "Write", "Bash", ""],
  ["gemini", "BeforeAgent BeforeTool AfterTool", {}, "write_file", "run_shell_command", ""],
  ["codex", "UserPromptSubmit PreToolUse PostToolUse", { turn_id: "turn" }, "apply_patch", "Bash", ""],
  ["cursor", "beforeSubmitPrompt preToolUse postToolUse", { generation_id: "turn" }, "Write", "Shell", "{}"],
  ["opencode", "prompt before after", {}, "write", "bash", ""],
])("%s: a prompt's edit and command are one turn", async (client, events, ids, editor, shell, answer) => {
  const t = hooked(client);
  const [prompt, before, after] = events.split(" ");
  const common = {
    ...ids,
    ...(client === "cursor" && { conversation_id: "chat", cwd: "", workspace_roots: [t.root] }),
  };
  const input =
    editor === "apply_patch" ? { command: "*** Begin Patch\n*** Add File: new/a\n+1\n" } : { file_path: "new/a" };
  if (client === "cursor") input.file_path = t.path("new/a");
  t.put("b", "");
  await t.tell(prompt, { ...common, prompt: "\nTidy up\nand more" });
  for (const [tool_name, tool_input, work] of [
    [editor, input, () => [t.put("new/a", "1\n"), t.put("by the person", "")]],
    [shell, { command: "TOKEN=abc rm b" }, () => fs.rmSync(t.path("b"))],
  ]) {
    expect(await t.tell(before, { ...common, tool_name, tool_input })).toBe(answer);
    work();
    expect(await t.tell(after, { ...common, tool_name, tool_input })).toBe(answer);
  }
  const changes = await t.changes();
  const turn = {
    agent: client,
    conversation: "chat",
    turn: Object.values(ids)[0] ?? changes[0].turn,
    prompt: "Tidy up",
  };
  expect(changes).toMatchObject([
    { ...turn, tool: editor, path: t.path("new") },
    { agent: "outside", path: t.path("by the person") },
    { ...turn, tool: shell, path: t.path("b"), label: "TOKEN=*** rm b" },
  ]);
  await t.cli(["undo", "--last-turn", "--yes"]);
  expect(Object.keys(t.tree())).toEqual(["b", "by the person"]);
});

test("the root stays where the chat began, and a call that its turn has outlived is nobody's", async () => {
  const t = hooked();
  t.put("deep/a", "");
  await t.tell("PreToolUse", bash("1"));
  await t.tell("PreToolUse", { ...bash("2"), agent_id: "helper", cwd: t.path("deep") });
  await t.tell("Stop");
  t.put("b", "");
  await t.tell("PostToolUse", bash("1"));
  expect(await t.told()).toEqual(["outside b"]);
  await t.tell("PostToolUse", { ...bash("2"), agent_id: "helper", cwd: t.path("deep") });
  expect(await t.told()).toEqual(["claude-code b"]);
});

test("an edit that another call's look finds is still the edit's, and the person's is not", async () => {
  const t = hooked();
  const edit = { tool_name: "Edit", tool_use_id: "1", tool_input: { file_path: t.put("a", "0") } };
  await t.tell("PreToolUse", edit);
  for (const name of "ab") t.put(name, "1");
  await t.tell("PreToolUse", bash("2"));
  await t.tell("PostToolUse", edit);
  expect(await t.told()).toEqual(["claude-code a", "outside b"]);
});

test("what the client does with Pinfold's own tools joins its turn", async () => {
  const t = hooked();
  const use = { prompt_id: "turn", tool_name: "mcp__pinfold__Write", tool_use_id: "1" };
  await t.tell("PreToolUse", use);
  await (await t.agent({}, "claude-code")).files.write("a", "");
  await t.tell("PostToolUse", use);
  await t.tell("Stop");
  expect(await t.changes()).toMatchObject([{ action: "create", turn: "turn" }]);
});

test("many hooks at once record each difference once", async () => {
  const t = hooked();
  const names = [..."abcd"];
  await Promise.all(names.map((name) => t.tell("PreToolUse", bash(name))));
  await Promise.all(names.map((name) => [t.put(name, name), t.tell("PostToolUse", bash(name))][1]));
  expect(await t.told()).toEqual(["claude-code "]);
});

test("the config file's keys apply, and Cursor is known in Claude Code's hook", async () => {
  const t = hooked();
  const flags = ["--config", t.config({ roots: [t.root], record: { labels: false } })];
  const event = { cursor_version: "3", conversation_id: "c", tool_name: "Shell", tool_input: { command: "make" } };
  await t.send({ ...event, hook_event_name: "preToolUse" }, flags);
  t.put("a", "");
  expect(await t.send({ ...event, hook_event_name: "postToolUse" }, flags)).toMatchObject({ status: 0, stdout: "{}" });
  expect((await t.changes()).map(({ agent, label }) => [agent, label])).toEqual([["cursor", undefined]]);
});

test("a command that removes the root itself can be undone", async () => {
  const t = hooked();
  t.put("d/a", "kept");
  await t.tell("PreToolUse", bash("1"));
  fs.rmSync(t.root, { recursive: true });
  await t.tell("PostToolUse", bash("1"));
  fs.mkdirSync(t.root);
  await t.cli(["undo"]);
  expect(t.text("d/a")).toBe("kept");
});

describe("a hook never gets in the way", () => {
  test("of bad input, wrong usage or a folder that it cannot use", async () => {
    const t = hooked();
    const event = { hook_event_name: "PreToolUse", cwd: t.root, ...bash("1") };
    const cases = [
      [["claude-code"], "[1", /not a JSON object/],
      [["claude-code"], "null", /not a JSON object/],
      [[], event, /no client with hooks/],
      [["claude"], event, /no client with hooks/],
      [["claude-code", "--wrong"], event, /--wrong/],
      [["claude-code", "--config", "absent.json"], event, /absent.json does not exist/],
      [["claude-code", "--config", t.config({ store: "postgres://127.0.0.1:1/x" })], event, /needs the disk store/],
      [["claude-code", "--state", t.put("file", "")], event, /state folder cannot be used/],
      [["claude-code", "--root", t.path("gone")], event, /does not exist/],
      [["claude-code"], { ...event, cwd: t.home }, /home folder.*record\.allowHome/],
    ];
    for (const [args, input, cause] of cases) {
      const options = {
        input: typeof input === "string" ? input : JSON.stringify(input),
        env: { USERPROFILE: t.home },
      };
      expect(await t.cli(["hook", ...args], options)).toEqual({
        status: 1,
        stdout: "",
        stderr: expect.stringMatching(cause),
      });
    }
    expect(await t.cli(["hook", "cursor"], { input: "?" })).toMatchObject({ status: 1, stdout: "{}" });
    await t.tell("Notification");
    await t.tell("PreToolUse", { tool_name: "Edit", tool_input: { file_path: 7 }, session_id: { odd: true } });
  });

  test("of a lock that is never released, and status tells of it", async () => {
    const t = hooked();
    const { store } = (await t.open()).core;
    const event = { hook_event_name: "PreToolUse", cwd: t.root, ...bash("1") };
    const result = await store.locked([t.root], { timeoutMs: 0 }, () => t.send(event));
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining("lock") });
    expect((await t.cli(["status"])).stdout).toMatch(/A hook last failed .* ago: The hook waited/);
  });

  onPosix("of a full disk, after which the next look finds what was missed", async () => {
    const t = hooked();
    await t.tell("PreToolUse", bash("1"));
    t.put("a", randomBytes(500_000));
    const input = JSON.stringify({ hook_event_name: "PostToolUse", session_id: "chat", cwd: t.root, ...bash("1") });
    const line = 'trap "" XFSZ; ulimit -f 200; exec "$0" dist/cli.js hook claude-code';
    const { status, stderr } = spawnSync("sh", ["-c", line, process.execPath], { input, env: t.env, encoding: "utf8" });
    expect([status, stderr]).toEqual([1, expect.stringContaining("records")]);
    await t.tell("Stop");
    expect(await t.told()).toEqual(["outside a"]);
  });
});

test("a kill at any moment leaves the baseline true", async () => {
  const t = hooked();
  const fill = (text) => Array.from({ length: 300 }, (_, n) => t.put(`d${n % 30}/f${n}`, `${text} ${n} `.repeat(4000)));
  /** Kills the hook later and later after it has opened the records, until it gets to its end. */
  async function untilDone(hook_event_name) {
    for (let delay = 10; ; delay *= 2) {
      const before = fs.statSync(join(t.state, "records.db-wal"), { throwIfNoEntry: false })?.mtimeMs;
      const child = t.spawn(["hook", "claude-code"]);
      const ended = once(child, "exit");
      child.stdin.end(JSON.stringify({ hook_event_name, session_id: "chat", cwd: t.root, ...bash("1") }));
      const hasWritten = () =>
        fs.statSync(join(t.state, "records.db-wal"), { throwIfNoEntry: false })?.mtimeMs !== before;
      while (child.exitCode === null && !hasWritten()) await sleep(2);
      await Promise.race([ended, sleep(delay)]);
      child.kill("SIGKILL");
      if ((await ended)[0] === 0) return;
    }
  }
  fill("old");
  const first = t.tree();
  await untilDone("PreToolUse");
  fill("new");
  await untilDone("PostToolUse");
  expect(await t.told()).toEqual(["claude-code "]);
  expect(await t.cli(["undo"])).toMatchObject({ status: 0 });
  expect(t.tree()).toEqual(first);
});

test("undo warns of what an interrupted call may have done, and not of a person's other edits", async () => {
  const t = hooked();
  t.put("victim", "the only copy");
  await t.tell("PreToolUse", { prompt_id: "turn", ...bash("1") });
  t.put("made", "");
  await t.tell("PostToolUse", { prompt_id: "turn", ...bash("1") });
  await t.tell("PreToolUse", { prompt_id: "turn", ...bash("2") });
  fs.rmSync(t.path("victim"));
  await t.tell("UserPromptSubmit", { prompt_id: "next" });
  t.put("mine", "");
  await t.tell("Stop");
  const { stdout, stderr } = await t.cli(["undo", "--last-turn", "--yes"]);
  const named = [...(stdout + stderr).matchAll(/Change (\w+) stays/g)].map(([, id]) => id);
  expect([named.length, Object.keys(t.tree())]).toEqual([1, ["mine"]]);
  await t.cli(["undo", ...named]);
  expect(t.text("victim")).toBe("the only copy");
});
