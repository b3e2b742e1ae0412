import type { Command } from "commander";
import { convert } from "../../../workspace/transfer/convert.js";
import { type CommonFlags, withCommonFlags } from "../../flags.js";
import { conversion, runJob } from "../../jobs.js";
import { examples } from "../../usage.js";

export function addTo(program: Command): void {
  withCommonFlags(program.command("decrypt"))
    .description("make the roots' files and history plain again; run it again to resume")
    .addHelpText("after", examples("pinfold decrypt --config vault.json"))
    .action(decrypt);
}

function decrypt(flags: CommonFlags): Promise<void> {
  return runJob(flags, {
    tool: "decrypt",
    op: "write",
    run: (call, tally) => convert(call, "plain", tally),
    summarize: (report) =>
      conversion("Decrypted", report) +
      (report.problems.length > 0 ? "" : '\nNow remove "encryption" from the configuration.'),
  });
}
