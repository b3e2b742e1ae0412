import { type Client, type Launch, SERVER } from "./client.js";
import { HOOK_SECONDS } from "./entries.js";
import { matcherOf, readEvent, type Vocabulary } from "./events.js";

const HOME = `${process.env.XDG_CONFIG_HOME || "~/.config"}/opencode`;
const NAMES = ["opencode.json", "opencode.jsonc"];

const vocabulary: Vocabulary = {
  agent: "opencode",
  events: { prompt: "prompt", before: "before", after: "after", stop: "stop" },
  ids: { conversation: "session_id" },
  editors: ["edit", "write", "patch", "apply_patch"],
  shells: ["bash", "shell"],
  // An MCP tool is named after its server, so other servers' tools have nothing in common.
  mcp: { any: `${SERVER}_`, own: `${SERVER}_` },
};

/** OpenCode has plugins in place of hooks. Version 1 calls `server`, and version 2 `setup`. */
const plugin = ({ hook }: Launch): string => `// Written by "pinfold setup". It tells Pinfold when tools run.
import { spawn } from "node:child_process";

const [program, ...args] = ${JSON.stringify(hook)};

const teller = (cwd) => (hook_event_name, session_id, more = {}) =>
  new Promise((resolve) => {
    if (more.tool_name && !/${matcherOf(vocabulary)}/.test(more.tool_name)) return resolve();
    const child = spawn(program, args, { stdio: ["pipe", "ignore", "ignore"], timeout: ${HOOK_SECONDS * 1000} });
    child.on("error", resolve).on("close", resolve);
    child.stdin.on("error", () => {}).end(JSON.stringify({ hook_event_name, session_id, cwd, ...more }));
  }).then(() => {}, () => {});

const use = (tool_name, tool_use_id, tool_input) => ({ tool_name, tool_use_id, tool_input });

export default {
  id: "${SERVER}",
  async server({ directory }) {
    const tell = teller(directory);
    return {
      "chat.message": ({ sessionID }, { parts }) => tell("prompt", sessionID, { prompt: parts?.[0]?.text }),
      "tool.execute.before": ({ tool, sessionID, callID }, { args }) => tell("before", sessionID, use(tool, callID, args)),
      "tool.execute.after": ({ tool, sessionID, callID, args }) => tell("after", sessionID, use(tool, callID, args)),
      event: ({ event }) => (event.type === "session.idle" ? tell("stop", event.properties.sessionID) : undefined),
    };
  },
  async setup({ location, session, tool }) {
    const tell = teller(location?.directory);
    await session?.hook?.("prompt", ({ sessionID, prompt }) => tell("prompt", sessionID, { prompt: prompt?.text }));
    for (const phase of ["before", "after"]) {
      await tool?.hook?.(\`execute.\${phase}\`, (call) => tell(phase, call.sessionID, use(call.tool, call.id, call.input)));
    }
  },
};
`;

export const opencode: Client = {
  name: vocabulary.agent,
  title: "OpenCode",
  signs: ["opencode", HOME],
  settings: [
    {
      project: NAMES,
      user: NAMES.map((name) => `${HOME}/${name}`),
      content: ({ serve }) => [
        // OpenCode would add this itself, and the file would then outlast --remove.
        { kind: "required", at: ["$schema"], value: "https://opencode.ai/config.json" },
        { kind: "server", at: ["mcp", SERVER], value: { type: "local", command: serve } },
      ],
    },
    { project: [`.opencode/plugins/${SERVER}.js`], user: [`${HOME}/plugins/${SERVER}.js`], content: plugin },
  ],
  otherSettings: [".opencode/plugins", ".opencode/plugin", ...NAMES.map((name) => `.opencode/${name}`)],
  nextStep: "Start it again.",
  hooks: { read: (event) => readEvent(vocabulary, event) },
  // It keeps the first 2,000 lines or 50 KiB.
  replies: { from: /^opencode/, chars: 35_000, bytes: 48_000, lines: 1950 },
};
