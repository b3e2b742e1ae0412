import { type Client, SERVER } from "./client.js";
import { commandHook, HOOK_SECONDS, hookEntries, serverEntry, shellLine } from "./entries.js";
import { readEvent, type Vocabulary } from "./events.js";

const vocabulary: Vocabulary = {
  agent: "gemini",
  events: { BeforeAgent: "prompt", BeforeTool: "before", AfterTool: "after", AfterAgent: "stop" },
  ids: { conversation: "session_id" },
  editors: ["replace", "write_file"],
  shells: ["run_shell_command"],
  mcp: { any: "mcp_", own: `mcp_${SERVER}_` },
};

export const gemini: Client = {
  name: vocabulary.agent,
  title: "Gemini CLI",
  signs: ["gemini", "~/.gemini"],
  settings: [
    {
      project: [".gemini/settings.json"],
      user: ["~/.gemini/settings.json"],
      content: (launch) => [
        serverEntry(launch),
        ...hookEntries(vocabulary, commandHook(shellLine(launch.hook), HOOK_SECONDS * 1000)),
      ],
    },
  ],
  nextStep: "Start it again, and trust the folder: no hook runs until then.",
  hooks: { read: (event) => readEvent(vocabulary, event) },
  // It cuts the middle out of more than 40,000 characters or 64 KiB, and out of less in a full context.
  replies: { from: /^gemini-cli/, chars: 32_000, bytes: 60_000, needsObject: true },
};
