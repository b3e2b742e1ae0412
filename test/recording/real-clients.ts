// Real clients, with a scripted model. They call their makers by default, so this runs only through `.ci/clients`, in a
// network namespace that has nothing but loopback.
import { execFile, execFileSync } from "node:child_process";
import fs from "node:fs";
import { networkInterfaces } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { eventsOf, sendEvents, toEvent } from "../support/model-events.js";
import { formatOf } from "../support/models.js";
import { collect, scene } from "../support/scene.js";
import { openSite, sendJson } from "../support/sites.js";

if (Object.keys(networkInterfaces()).join() !== "lo") throw new Error("Run this through .ci/clients.");

const installed = (path) => join(process.env.PINFOLD_CLIENTS, "node_modules", path);
const PROMPT = "Tidy the project";
const DELETES = "rm -r docs && rm .env";
const FAILS = "echo half > made.txt; chmod 600 run.sh; exit 3";

/** Gives the next call to each request that lists tools, and a word to any other. */
async function scriptedModel(calls) {
  const rest = [...calls];
  const site = await openSite((response, visit, count) => {
    const isGemini = visit.path.endsWith(":streamGenerateContent");
    if (!isGemini && !formatOf(visit)) return sendJson(response, { totalTokens: 1 });
    const { tools, stream } = JSON.parse(visit.body);
    const [name, args, more] = (tools?.length > 0 && rest.shift()) || [];
    if (isGemini) {
      const content = { role: "model", parts: [name ? { functionCall: { name, args } } : { text: "Done." }] };
      return sendEvents(response, [toEvent({ candidates: [{ content, finishReason: "STOP" }] })]);
    }
    const reply = formatOf(visit).reply(name ? "" : "Done.", name ? [{ id: `call_${count}`, name, args }] : [], count);
    if (more) Object.assign(reply.output[0], more);
    return stream ? sendEvents(response, eventsOf(reply)) : sendJson(response, reply);
  });
  return site;
}

const CLIENTS = {
  "claude-code": {
    calls: (t) => [
      ["Read", { file_path: t.path("a.txt") }],
      ["Edit", { file_path: t.path("a.txt"), old_string: "old", new_string: "new" }],
      ["Bash", { command: DELETES }],
      ["Bash", { command: FAILS }],
      ["mcp__pinfold__Write", { filePath: t.path("b.txt"), content: "by Pinfold\n" }],
    ],
    start(t, url) {
      const options = {
        settingSources: ["project", "local"],
        allowedTools: ["Read", "Edit", "Bash", "mcp__pinfold__Write"],
      };
      const code = `const { query } = await import(${JSON.stringify(installed("@anthropic-ai/claude-agent-sdk/sdk.mjs"))});
        for await (const message of query(${JSON.stringify({ prompt: PROMPT, options })})) console.log(JSON.stringify(message));`;
      const quiet =
        "CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC DISABLE_TELEMETRY DISABLE_AUTOUPDATER DISABLE_ERROR_REPORTING";
      const env = {
        ANTHROPIC_BASE_URL: url,
        ANTHROPIC_API_KEY: "dummy",
        ...Object.fromEntries(quiet.split(" ").map((name) => [name, "1"])),
      };
      return run(t, [process.execPath, "--input-type=module", "-e", code], env);
    },
  },

  gemini: {
    calls: (t) => [
      ["replace", { file_path: "a.txt", instruction: "Renew", old_string: "old", new_string: "new" }],
      ["run_shell_command", { command: DELETES }],
      ["run_shell_command", { command: FAILS }],
      ["mcp_pinfold_Write", { filePath: t.path("b.txt"), content: "by Pinfold\n" }],
    ],
    start(t, url) {
      const settings = {
        general: { enableAutoUpdate: false, enableAutoUpdateNotification: false },
        privacy: { usageStatisticsEnabled: false },
        telemetry: { enabled: false },
        tools: { useRipgrep: false },
        security: { auth: { selectedType: "gemini-api-key" } },
      };
      t.put(join(t.home, ".gemini/settings.json"), JSON.stringify(settings));
      t.put(join(t.home, ".gemini/trustedFolders.json"), JSON.stringify({ [t.root]: "TRUST_FOLDER" }));
      const args = ["-m", "gemini-2.5-flash", "--approval-mode", "yolo", "-p", PROMPT];
      const env = { GOOGLE_GEMINI_BASE_URL: url, GEMINI_API_KEY: "dummy" };
      return run(t, [process.execPath, installed("@google/gemini-cli/bundle/gemini.js"), ...args], env);
    },
  },

  codex: {
    calls: (t) => [
      [
        "apply",
        {},
        {
          type: "custom_tool_call",
          name: "apply_patch",
          input: "*** Begin Patch\n*** Update File: a.txt\n@@\n-old\n+new\n*** End Patch\n",
        },
      ],
      ["exec_command", { cmd: DELETES }],
      ["exec_command", { cmd: FAILS }],
      ["Write", { filePath: t.path("b.txt"), content: "by Pinfold\n" }, { namespace: "mcp__pinfold" }],
    ],
    start(t, url) {
      const settings = `model = "gpt-5.5"\nmodel_provider = "scripted"\ncheck_for_update_on_startup = false
        [model_providers.scripted]\nname = "scripted"\nbase_url = "${url}/v1"\nwire_api = "responses"
        [analytics]\nenabled = false
        [projects.${JSON.stringify(t.root)}]\ntrust_level = "trusted"\n`;
      t.put(join(t.home, ".codex/config.toml"), settings);
      const flags = ["--dangerously-bypass-approvals-and-sandbox", "--dangerously-bypass-hook-trust"];
      return run(t, [process.execPath, installed("@openai/codex/bin/codex.js"), "exec", ...flags, PROMPT]);
    },
  },

  opencode: {
    calls: (t) => [
      ["read", { filePath: t.path("a.txt") }],
      ["edit", { filePath: t.path("a.txt"), oldString: "old", newString: "new" }],
      ["bash", { command: DELETES, description: "Deletes" }],
      ["bash", { command: FAILS, description: "Fails" }],
      ["pinfold_Write", { filePath: t.path("b.txt"), content: "by Pinfold\n" }],
    ],
    start(t, url) {
      const scripted = {
        npm: "@ai-sdk/openai-compatible",
        options: { baseURL: `${url}/v1`, apiKey: "dummy" },
        models: { m: {} },
      };
      const settings = {
        model: "scripted/m",
        provider: { scripted },
        autoupdate: false,
        share: "disabled",
        permission: "allow",
      };
      t.put(join(t.home, ".config/opencode/opencode.json"), JSON.stringify(settings));
      const env = {
        OPENCODE_DISABLE_MODELS_FETCH: "1",
        OPENCODE_DISABLE_DEFAULT_PLUGINS: "1",
        npm_config_offline: "true",
      };
      return run(t, [installed(`opencode-linux-${process.arch}/bin/opencode`), "run", PROMPT], env);
    },
  },
};

function run(t, [program, ...args], env = {}) {
  return new Promise((resolve) => {
    const options = { cwd: t.root, env: { ...t.env, PWD: t.root, ...env }, timeout: 100_000, maxBuffer: 2 ** 26 };
    execFile(program, args, options, (error, ...output) => resolve({ error, output: output.join("\n") })).stdin.end();
  });
}

test.each(Object.entries(CLIENTS))("%s: one undo takes a turn back", async (name, { calls, start }) => {
  const t = scene();
  execFileSync("git", ["init", "-q"], { cwd: t.root });
  for (const file of ["a.txt", ".env", "docs/deep/page.md", "run.sh"]) t.put(file, "old\n");
  fs.chmodSync(t.path("run.sh"), 0o755);
  expect(await t.cli(["setup", name, "--yes"])).toMatchObject({ status: 0 });
  const tree = () => Object.entries(t.tree()).filter(([path]) => !/^\.(git|opencode)\b/.test(path));
  const first = tree();

  const model = await scriptedModel(calls(t));
  const { error, output } = await start(t, model.url);
  expect(error, output).toBeNull();
  expect(["a.txt", "made.txt", "b.txt"].map(t.text), output).toEqual(["new\n", "half\n", "by Pinfold\n"]);
  expect(["docs", ".env"].filter(t.exists)).toEqual([]);

  const changes = await collect((await t.open()).history({ agent: name }));
  const turn = { turn: changes[0].turn, prompt: expect.stringContaining(PROMPT) };
  expect(changes.reverse()).toMatchObject(
    [{ path: t.path("a.txt") }, { label: DELETES }, { label: FAILS }, { path: t.path("b.txt") }].map((change) => ({
      ...change,
      ...turn,
    })),
  );
  expect((await t.cli(["status"])).stdout).toMatch(/at a prompt .*before a call .*after a call .*ago\.\n\n/);
  expect(await t.cli(["undo", "--last-turn", "--yes"])).toMatchObject({ status: 0 });
  expect(tree()).toEqual(first);
});
