import { Command } from "commander";
import { VERSION } from "../version.js";
import { examples } from "./usage.js";

/** A command's file holds its flags and its help beside its work. */
type Load = () => Promise<{ addTo(program: Command): void }>;

const RECORD = "Put a coding agent's own edits and commands under undo:";
const AGENTS = "Give agents the tools:";
const REVIEW = "See what they did, and take it back:";
const STORE = "Look after what is stored:";

const COMMANDS: [name: string, group: string, load: Load][] = [
  ["setup", RECORD, () => import("./commands/record/setup/index.js")],
  ["status", RECORD, () => import("./commands/record/status.js")],
  ["record", RECORD, () => import("./commands/record/record.js")],
  ["hook", RECORD, () => import("./commands/record/hook/index.js")],
  ["serve", AGENTS, () => import("./commands/agents/serve.js")],
  ["call", AGENTS, () => import("./commands/agents/call.js")],
  ["run", AGENTS, () => import("./commands/agents/run/index.js")],
  ["tools", AGENTS, () => import("./commands/agents/tools.js")],
  ["explain", AGENTS, () => import("./commands/agents/explain.js")],
  ["log", REVIEW, () => import("./commands/review/log.js")],
  ["history", REVIEW, () => import("./commands/review/history.js")],
  ["diff", REVIEW, () => import("./commands/review/diff.js")],
  ["undo", REVIEW, () => import("./commands/review/undo.js")],
  ["restore", REVIEW, () => import("./commands/review/restore.js")],
  ["check", STORE, () => import("./commands/store/check.js")],
  ["import", STORE, () => import("./commands/store/import.js")],
  ["export", STORE, () => import("./commands/store/export.js")],
  ["encrypt", STORE, () => import("./commands/store/encrypt.js")],
  ["decrypt", STORE, () => import("./commands/store/decrypt.js")],
  ["task", STORE, () => import("./commands/store/task.js")],
  ["console", REVIEW, () => import("./commands/review/console.js")],
];

/** With the name of a command, only that one is loaded. */
export async function createProgram(wanted?: string): Promise<Command> {
  const program = new Command("pinfold")
    .description("File and web tools for AI agents: confined, byte-exact, crash-safe, undoable and audited.")
    .version(VERSION)
    .exitOverride()
    .showHelpAfterError("Add --help to see how it is used.")
    .addHelpText(
      "after",
      examples("pinfold serve ~/notes", "pinfold log --status denied", "pinfold undo --agent coder --since 1h"),
    );
  const named = COMMANDS.filter(([name]) => name === wanted);
  for (const [, group, load] of named.length > 0 ? named : COMMANDS) (await load()).addTo(program.commandsGroup(group));
  return program;
}
