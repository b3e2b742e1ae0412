import { type Client, type Fields, type Moment, SERVER } from "./client.js";
import { HOOK_SECONDS, hookEntries, serverEntry, shellLine } from "./entries.js";
import { readEvent, textIn, type Vocabulary } from "./events.js";

const vocabulary: Vocabulary = {
  agent: "cursor",
  events: {
    beforeSubmitPrompt: "prompt",
    preToolUse: "before",
    postToolUse: "after",
    postToolUseFailure: "after",
    stop: "stop",
  },
  ids: { conversation: "conversation_id", turn: "generation_id" },
  editors: ["Write", "Delete"],
  shells: ["Shell"],
  mcp: { any: "MCP:" },
};

/** Its `cwd` may be empty, and on Windows a workspace's root is written `/C:/…`. */
export function readCursorEvent(event: Fields): Moment | undefined {
  const cwd = textIn(event, "cwd") ?? textIn(Object(event.workspace_roots), "0")?.replace(/^\/(?=[a-z]:)/i, "");
  return readEvent(vocabulary, { ...event, cwd });
}

export const cursor: Client = {
  name: vocabulary.agent,
  title: "Cursor",
  signs: ["cursor", "~/.cursor"],
  settings: [
    { project: [".cursor/mcp.json"], user: ["~/.cursor/mcp.json"], content: (launch) => [serverEntry(launch)] },
    {
      project: [".cursor/hooks.json"],
      user: ["~/.cursor/hooks.json"],
      content: ({ hook }) => [
        { kind: "required", at: ["version"], value: 1 },
        ...hookEntries(vocabulary, { command: shellLine(hook), timeout: HOOK_SECONDS }),
      ],
    },
  ],
  nextStep: `Trust the workspace, and enable the server "${SERVER}" in its settings.`,
  hooks: {
    read: readCursorEvent,
    // An empty answer has blocked calls, and a "permission" might skip the person's approval.
    answer: (moment) => (moment?.phase === "prompt" ? '{"continue":true}' : "{}"),
  },
};
