import { spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { collect, scene } from "../support/scene.js";

const onPosix = test.skipIf(process.platform === "win32");
const node = (code) => ["--", process.execPath, "-e", code];

describe("record", () => {
  test("it passes on the streams and the exit status", async () => {
    const t = scene();
    const code = 'fs.writeFileSync("a", fs.readFileSync(0)); console.log("out"); console.error("err"); process.exit(3)';
    const result = await t.cli(["record", "--agent", "script", ...node(code)], { input: "in" });
    expect(result).toEqual({ status: 3, stdout: "out\n", stderr: "err\n" });
    expect(await collect((await t.open()).history())).toMatchObject([
      { agent: "script", path: t.path("a"), label: expect.stringContaining("writeFileSync") },
    ]);
  });

  // On Windows it is the shell that looks for a command, and that says what it makes of a missing one.
  onPosix("a command that is not found is named", async () => {
    expect(await scene().cli(["record", "--", "no-such-program"])).toMatchObject({ status: 127, stderr: /not found/ });
  });

  onPosix("a signal reaches the command, and what that had done is recorded", async () => {
    const t = scene();
    const child = t.spawn(["record", ...node('fs.writeFileSync("a", ""); setTimeout(() => {}, 60_000)')]);
    await vi.waitFor(() => expect(t.exists("a")).toBe(true), 60_000);
    child.kill("SIGTERM");
    expect(await once(child, "exit")).toEqual([null, "SIGTERM"]);
    expect(await collect((await t.open()).history())).toMatchObject([{ agent: "node" }]);
  });

  onPosix("a file that it makes unreadable is a change, which undo does not pass over", async () => {
    const t = scene();
    t.put("a", "kept");
    const cli = (...args) => t.cli(args, { isBound: true });
    await cli("record", "--", "chmod", "0", "a");
    expect((await cli("diff")).stdout).toContain("a: mode 644 to 0");
    expect(await cli("undo")).toMatchObject({ status: 1, stdout: /denies permission for .*a\. Check/ });
  });

  onPosix("when it removes the current folder, the next command says how to get that back", async () => {
    const t = scene();
    t.put("src/a", "kept");
    const script = `p() { "$0" "$cli" "$@"; }; p record -- rm -r "$PWD"; p undo; mkdir -p "$PWD" && cd "$PWD" && p undo`;
    const env = { ...t.env, cli: resolve("dist/cli.js") };
    const { stderr } = spawnSync("sh", ["-c", script, process.execPath], { cwd: t.root, env, encoding: "utf8" });
    expect(stderr).toContain('mkdir -p "$PWD" && cd "$PWD"');
    expect(fs.readFileSync(t.path("src/a"), "utf8")).toBe("kept");
  });

  test("a command that cannot be recorded is not run", async () => {
    const t = scene();
    for (const name of "ab") t.put(name, "");
    const result = await t.cli([
      "record",
      "--config",
      t.config({ record: { maxFiles: 1 } }),
      ...node('fs.rmSync("a")'),
    ]);
    expect([result.status, t.exists("a")]).toEqual([1, true]);
    expect(result.stderr).toMatch(/record\.maxFiles.*not run/);
  });
});

describe("setup", () => {
  const ALL = ["claude-code", "gemini", "codex", "cursor", "opencode", "claude-desktop", "vscode"];
  const filesIn = (tree) => Object.keys(tree).filter((name) => /\.(json|toml|js)$/.test(name));

  onPosix("it sets up every client once, and takes all of it out again", async () => {
    const t = scene();
    t.put(".gitignore", "build\n");
    t.put("build/a", "");
    fs.chmodSync(t.put(".mcp.json", '\ufeff{ "mcpServers": { "other": { "command": "x" } } }\n'), 0o600);
    const first = t.tree();
    const dry = await t.cli(["setup", ...ALL, "--dry-run"]);
    expect(await t.cli(["setup", ...ALL])).toMatchObject({ status: 2, stderr: expect.stringContaining("--yes") });
    expect([dry.stdout, t.tree()]).toEqual([expect.stringContaining('+    "pinfold": {'), first]);

    const { stdout } = await t.cli(["setup", ...ALL], { input: "y\n" });
    expect(stdout).toMatch(/Changed 11 files.*Not recorded: build\/.*trust each hook in \/hooks/s);
    const once = t.tree();
    expect([filesIn(once).length, filesIn(t.tree(t.home)).length]).toEqual([10, 1]);
    expect((await t.cli(["setup", ...ALL])).stdout).toContain("up to date");
    expect(t.tree()).toEqual(once);

    expect((await t.cli(["setup", "--remove", "--yes"])).stdout).toContain("the baseline is dropped");
    expect(t.tree()).toEqual(first);
    expect((await t.cli(["status"])).stdout).toContain("are not recorded yet");
  });

  onPosix("its hook finds the root and the state from anywhere, and cannot block once Node has moved", async () => {
    const t = scene();
    const [root, state] = [t.path("it's $a b"), join(t.base, "other state")];
    fs.mkdirSync(root);
    await t.cli(["setup", "gemini", "--root", root, "--state", state, "--yes"]);
    const status = async () => (await t.cli(["status", "--root", root, "--state", state])).stdout;
    expect(await status()).toMatch(/Hooks and tools in .*settings.json\n {2}No hook has run here yet/);
    const file = join(root, ".gemini/settings.json");
    const { command } = JSON.parse(t.text(file)).hooks.BeforeTool[0].hooks[0];
    const run = (line, hook_event_name) => {
      const input = JSON.stringify({ hook_event_name, cwd: t.outside, tool_name: "run_shell_command" });
      return spawnSync("sh", ["-c", line], { input, env: { HOME: t.home } }).status;
    };
    expect([run(command, "BeforeTool"), t.put(join(root, "a"), "") && run(command, "AfterTool")]).toEqual([0, 0]);
    expect(await status()).toMatch(
      /last ran before a call .* ago, after a call.*: 2 files.*History: 1 change in .* of 1 GB/s,
    );

    expect(run(command.replace(process.execPath, "/moved/node"), "BeforeTool")).toBe(1);
    t.put(file, t.text(file).replaceAll(process.execPath, "/moved/node"));
    expect(await status()).toContain('run "pinfold setup" again');
  });

  onPosix("it offers the clients that it finds, and --user names no root", async () => {
    const t = scene();
    const options = { env: { PATH: t.outside } };
    expect(await t.cli(["setup"], options)).toMatchObject({ status: 1, stderr: expect.stringContaining("Name one") });
    t.put(join(t.outside, "codex"), "");
    expect((await t.cli(["setup", "--user", "--yes"], options)).stderr).toContain("Found Codex.");
    expect([t.tree(), filesIn(t.tree(t.home))]).toEqual([{}, [".codex/config.toml", ".codex/hooks.json"]]);
    expect(JSON.stringify(t.tree(t.home))).not.toContain(t.root);
  });

  test("a client whose file cannot be parsed is left alone, and the others are set up", async () => {
    const t = scene();
    t.put(".claude/settings.local.json", "{ broken");
    const { status, stderr } = await t.cli(["setup", "claude-code", "vscode", "--yes"]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/settings.local.json was left alone.*line 1/)]);
    expect(filesIn(t.tree())).toEqual([".claude/settings.local.json", ".vscode/mcp.json"]);
    expect(t.text(".claude/settings.local.json")).toBe("{ broken");
  });

  test("a folder that cannot be recorded is refused before anything is written", async () => {
    const t = scene();
    const { status, stderr } = await t.cli(["setup", "gemini", "--yes"], { cwd: t.home, env: { USERPROFILE: t.home } });
    expect([status, stderr, t.tree(t.home)]).toEqual([1, expect.stringContaining("home folder"), {}]);
  });
});
