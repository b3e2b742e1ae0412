import type { Command } from "commander";
import { count } from "../../../text/quantities.js";
import { checkHistory } from "../../../workspace/history/check.js";
import { type CommonFlags, withCommonFlags } from "../../flags.js";
import { runJob } from "../../jobs.js";
import { atProject } from "../../project.js";
import { examples } from "../../usage.js";

export function addTo(program: Command): void {
  withCommonFlags(program.command("check"))
    .description("verify the records and all that history keeps")
    .addHelpText("after", examples("pinfold check", "pinfold check --config vault.json"))
    .action(check);
}

async function check(flags: CommonFlags): Promise<void> {
  return runJob(await atProject(flags), {
    tool: "check",
    op: "read",
    run: checkHistory,
    summarize: ({ changes, contents, problems }) =>
      `Checked ${count(changes, "change")} and ${count(contents, "kept content")}.` +
      (problems.length === 0 ? " Nothing is missing or damaged." : ""),
    lament: (problems) => `Found ${count(problems, "problem")}, named above.`,
  });
}
