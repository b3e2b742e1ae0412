import type { Command } from "commander";
import { withCommonFlags } from "../../../flags.js";
import { examples } from "../../../usage.js";

/** Only for the help: `launch.ts` goes straight to `run.ts`. */
export function addTo(program: Command): void {
  withCommonFlags(program.command("hook"), "the agent to record as, in place of the client's name")
    .description("what a client runs round each call, with its event on standard input")
    .argument("<client>", "claude-code, gemini, codex, cursor or opencode")
    .addHelpText("after", examples("pinfold hook claude-code --root ~/project < event.json"));
}
