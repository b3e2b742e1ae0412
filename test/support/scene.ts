// A fresh root, state folder and home for one test, and the ways into them. All of it goes when the test ends.

import { execFile, spawn } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { onTestFinished } from "vitest";
import { openWorkspace } from "../../src/index.js";
import { textOf } from "../../src/tools/reply.js";
import { isWindows } from "./systems.js";

export { textOf };

const CLI = resolve("dist/cli.js");
const BINDING = process.getuid?.() === 0 ? ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] : [];

/** What the official client needs to speak each generation of the protocol. */
export const GENERATIONS = { 2025: {}, 2026: { versionNegotiation: { mode: { pin: "2026-07-28" } } } };

export function scene() {
  const base = fs.realpathSync.native(fs.mkdtempSync(join(tmpdir(), "pinfold-test-")));
  const [root, state, outside, home] = ["root", "state", "outside", "home"].map((name) => join(base, name));
  for (const folder of [root, outside, home]) fs.mkdirSync(folder);
  const env = { PATH: process.env.PATH, HOME: home, USERPROFILE: home, PINFOLD_STATE: state };
  const cleanups = [];
  let configs = 0;
  onTestFinished(async () => {
    for (const cleanup of cleanups.reverse()) await cleanup();
    fs.rmSync(base, { recursive: true, force: true });
  });

  const t = {
    ...{ base, root, state, outside, home, env },
    path: (name) => resolve(root, name),
    bytes: (name) => fs.readFileSync(t.path(name)),
    text: (name) => t.bytes(name).toString(),
    exists: (name) => fs.lstatSync(t.path(name), { throwIfNoEntry: false }) !== undefined,
    tree: (folder = root) => treeOf(t.path(folder)),
    later: (cleanup) => cleanups.push(cleanup),

    put(name, content) {
      fs.mkdirSync(dirname(t.path(name)), { recursive: true });
      fs.writeFileSync(t.path(name), content);
      return t.path(name);
    },

    /** Writes a config file outside the root, and gives its path. */
    config: (config) => t.put(join(base, `config-${configs++}.json`), JSON.stringify(config)),

    /** The library, from the source. */
    async open(options = {}) {
      const workspace = await openWorkspace({ roots: [root], state, ...options });
      t.later(() => workspace.close());
      return workspace;
    },

    agent: async (options = {}, name = undefined) => (await t.open(options)).agent(name),

    /** The built command, run to its end. With `isBound`, file modes bind it even if the tests run as root. */
    cli: (args, { input = "", isBound = false, ...options } = {}) =>
      new Promise((resolve) => {
        const settings = { cwd: root, maxBuffer: 2 ** 28, ...options, env: { ...env, ...options.env } };
        const [program, ...words] = [...(isBound ? BINDING : []), process.execPath, CLI, ...args];
        const child = execFile(program, words, settings, (_, stdout, stderr) =>
          resolve({ status: child.exitCode, stdout, stderr }),
        );
        child.stdin.on("error", () => {}).end(input);
      }),

    /** The built command, left running. */
    spawn(args, options = {}) {
      const child = spawn(process.execPath, [CLI, ...args], { cwd: root, ...options, env: { ...env, ...options.env } });
      t.later(() => child.kill("SIGKILL"));
      return child;
    },

    /** The official client, connected to the built `pinfold serve` on stdio. */
    async serve({
      args = [],
      roots = [root],
      config = undefined,
      generation = 2025,
      client = undefined,
      ...more
    } = {}) {
      const connection = client ?? new Client({ name: "test", version: "1" }, GENERATIONS[generation]);
      const flags = [...roots, ...args, ...(config ? ["--config", t.config(config)] : [])];
      const command = { command: process.execPath, args: [CLI, "serve", ...flags], cwd: home };
      await connection.connect(new StdioClientTransport({ ...command, env: { ...env, ...more.env }, stderr: "pipe" }));
      t.later(() => connection.close());
      return connection;
    },
  };
  return t;
}

/** Calls a tool as a model does, and gives the reply with its `text`. */
export async function ask(agentOrClient, name, args = {}) {
  const reply = await (agentOrClient.callTool?.({ name, arguments: args }) ??
    agentOrClient.tools.find((tool) => tool.name === name).run(args));
  return { ...reply, text: textOf(reply) };
}

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

export const numbered = (count, line = (n) => `line ${n}`) =>
  Array.from({ length: count }, (_, i) => `${line(i + 1)}\n`).join("");

/** Every entry under a folder, with its mode and its bytes or target. */
export function treeOf(folder, prefix = "", tree = {}) {
  for (const name of fs.readdirSync(folder).sort()) {
    const path = join(folder, name);
    const stats = fs.lstatSync(path);
    // Windows knows only whether a file may be written, so there an entry is shown with the usual mode of its kind.
    const usual = stats.isDirectory() ? 0o755 : stats.mode & 0o644;
    const mode = (isWindows ? usual : stats.mode & 0o7777).toString(8);
    if (stats.isSymbolicLink()) tree[prefix + name] = `link to ${fs.readlinkSync(path)}`;
    else tree[prefix + name] = stats.isFile() ? `${mode} ${fs.readFileSync(path, "latin1")}` : mode;
    if (stats.isDirectory()) treeOf(path, `${prefix + name}/`, tree);
  }
  return tree;
}
