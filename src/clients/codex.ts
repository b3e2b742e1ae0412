import { type Client, SERVER } from "./client.js";
import { commandHook, hookEntries, serverEntry, shellLine } from "./entries.js";
import { readEvent, type Vocabulary } from "./events.js";

const HOME = process.env.CODEX_HOME || "~/.codex";

const vocabulary: Vocabulary = {
  agent: "codex",
  events: { UserPromptSubmit: "prompt", PreToolUse: "before", PostToolUse: "after", Stop: "stop", Interrupt: "stop" },
  ids: { conversation: "session_id", turn: "turn_id" },
  editors: ["apply_patch"],
  shells: ["Bash"],
  mcp: { any: "mcp__", own: `mcp__${SERVER}__` },
};

export const codex: Client = {
  name: vocabulary.agent,
  title: "Codex",
  signs: ["codex", HOME],
  settings: [
    {
      project: [".codex/config.toml"],
      user: [`${HOME}/config.toml`],
      content: (launch) => [serverEntry(launch, "mcp_servers")],
    },
    {
      project: [".codex/hooks.json"],
      user: [`${HOME}/hooks.json`],
      // It warns at every start if an interruption's hook asks for more than 3 seconds.
      content: ({ hook }) =>
        hookEntries(vocabulary, commandHook(shellLine(hook)), { Interrupt: commandHook(shellLine(hook), 3) }),
    },
  ],
  namesNoRoots: true,
  nextStep: "Start it again, trust the project, and then trust each hook in /hooks: it is skipped until then.",
  hooks: { read: (event) => readEvent(vocabulary, event) },
  // It cuts the middle out of more than 10,000 tokens, which it counts as 4 bytes each.
  replies: { from: /^codex/, bytes: 34_000 },
};
