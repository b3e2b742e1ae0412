import type { Client } from "./client.js";
import { inAppData, serverEntry } from "./entries.js";

export const claudeDesktop: Client = {
  name: "claude-desktop",
  title: "Claude Desktop",
  signs: [inAppData("Claude")],
  settings: [{ user: [inAppData("Claude/claude_desktop_config.json")], content: (launch) => [serverEntry(launch)] }],
  nextStep: "Quit it, and start it again.",
  // A result of over 1 MB is an error.
  replies: { from: /^claude-ai$/, pictureChars: 680_000 },
};
