import type { Command } from "commander";
import { examples } from "../../../usage.js";

/** Only for the help: `launch.ts` goes straight to `run.ts`. */
export function addTo(program: Command): void {
  program
    .command("hook")
    .description("what a client runs round each call, with its event on standard input")
    .argument("<client>", "claude-code, gemini, codex, cursor or opencode")
    .option("--root <dir>", "the folder to record; by default the one that was set up, or the event's")
    .option("--config <file>", "a JSON config file")
    .option("--state <dir>", "where history and the audit log are kept")
    .option("--agent <name>", "the agent to record as, in place of the client's name")
    .addHelpText("after", examples("pinfold hook claude-code --root ~/project < event.json"));
}
