import { type Client, SERVER } from "./client.js";
import { readCursorEvent } from "./cursor.js";
import { commandHook, hookEntries, serverEntry, shellLine } from "./entries.js";
import { readEvent, type Vocabulary } from "./events.js";

const { CLAUDE_CONFIG_DIR } = process.env;

const vocabulary: Vocabulary = {
  agent: "claude-code",
  events: {
    UserPromptSubmit: "prompt",
    PreToolUse: "before",
    PostToolUse: "after",
    PostToolUseFailure: "after",
    Stop: "stop",
    StopFailure: "stop",
    Interrupt: "stop",
  },
  ids: { conversation: "session_id", turn: "prompt_id" },
  editors: ["Edit", "MultiEdit", "Write", "NotebookEdit"],
  shells: ["Bash", "PowerShell", "Monitor"],
  mcp: { any: "mcp__", own: `mcp__${SERVER}__` },
};

export const claudeCode: Client = {
  name: vocabulary.agent,
  title: "Claude Code",
  signs: ["claude", "~/.claude"],
  settings: [
    {
      project: [".mcp.json"],
      user: [`${CLAUDE_CONFIG_DIR || "~"}/.claude.json`],
      content: (launch) => [serverEntry(launch)],
    },
    {
      project: [".claude/settings.local.json"],
      user: [`${CLAUDE_CONFIG_DIR || "~/.claude"}/settings.json`],
      content: ({ hook }) => hookEntries(vocabulary, commandHook(shellLine(hook, "sh"))),
    },
  ],
  otherSettings: [".claude/settings.json"],
  nextStep: `Start it again, trust the folder, and approve the server "${SERVER}".`,
  // Cursor runs these hooks too, with events of its own.
  hooks: { read: (event) => ("cursor_version" in event ? readCursorEvent(event) : readEvent(vocabulary, event)) },
  // Past 50,000 characters or 25,000 tokens, a reply is put in a file.
  replies: { from: /^claude-code$/, chars: 48_000, bytes: 60_000 },
};
