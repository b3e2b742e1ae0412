import { type Client, SERVER } from "./client.js";
import { inAppData, serverEntry } from "./entries.js";

export const vscode: Client = {
  name: "vscode",
  title: "VS Code",
  signs: ["code", inAppData("Code")],
  settings: [
    {
      project: [".vscode/mcp.json"],
      user: [inAppData("Code/User/mcp.json")],
      content: (launch) => [serverEntry(launch, "servers", { type: "stdio" })],
    },
  ],
  otherSettings: [".vscode/tasks.json"],
  nextStep: `Trust the server "${SERVER}" when it asks.`,
  // Past 8 KiB, a reply is put in a file.
  replies: { from: /^Visual Studio Code/, bytes: 8000 },
};
