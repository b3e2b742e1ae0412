// The forms of settings that several clients share.
import { homedir } from "node:os";
import { join } from "node:path";
import { type Entry, type Launch, SERVER } from "./client.js";
import { isAboutTool, matcherOf, type Vocabulary } from "./events.js";

/** A hook gives up by itself when it has to wait. This is for a first baseline, which goes on where it was cut off. */
export const HOOK_SECONDS = 60;

export function serverEntry({ serve: [command, ...args] }: Launch, key = "mcpServers", more = {}): Entry {
  return { kind: "server", at: [key, SERVER], value: { ...more, command, args } };
}

/** An entry for each of the client's events. `shape` is what stands beside the matcher, unless the event has its own. */
export function hookEntries(vocabulary: Vocabulary, shape: object, own: Record<string, object> = {}): Entry[] {
  return Object.entries(vocabulary.events).map(([event, phase]) => ({
    kind: "hook",
    at: ["hooks", event],
    value: { ...(isAboutTool(phase) && { matcher: matcherOf(vocabulary) }), ...(own[event] ?? shape) },
  }));
}

/** The shape that began with Claude Code. */
export function commandHook(command: string, timeout = HOOK_SECONDS): object {
  return { hooks: [{ type: "command", command, timeout }] };
}

/** A line that ends with 0 or 1 even if Node is gone, since other statuses block the call in some clients. */
export function shellLine(words: string[], onWindows: "sh" | "powershell" = "powershell"): string {
  if (process.platform === "win32" && onWindows === "powershell") {
    return `& ${words.map((word) => quoted(word, "''")).join(" ")}; exit [int](-not $?)`;
  }
  return `${words.map((word) => quoted(word, "'\\''")).join(" ")} || exit 1`;
}

function quoted(word: string, apostrophe: string): string {
  return /^[\w/.-]+$/.test(word) ? word : `'${word.replaceAll("'", apostrophe)}'`;
}

/** Whether a hook's command runs Pinfold, wherever that was installed at the time. */
export function isOwnHook(command: unknown): boolean {
  return typeof command === "string" && /(?:\bcli\.js|\bpinfold)['"]? hook [a-z]/.test(command);
}

/** A path in the folder where this system keeps the settings of desktop programs. */
export function inAppData(path: string): string {
  const { APPDATA, XDG_CONFIG_HOME } = process.env;
  if (process.platform === "win32") return join(APPDATA || join(homedir(), "AppData", "Roaming"), path);
  return join(process.platform === "darwin" ? "~/Library/Application Support" : XDG_CONFIG_HOME || "~/.config", path);
}
