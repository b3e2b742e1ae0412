import type { Command } from "commander";
import { convert } from "../../../workspace/transfer/convert.js";
import { type CommonFlags, withCommonFlags } from "../../flags.js";
import { conversion, runJob } from "../../jobs.js";
import { examples } from "../../usage.js";

export function addTo(program: Command): void {
  withCommonFlags(program.command("encrypt"))
    .description("bring the roots' files and history under the current key; run it again to resume")
    .addHelpText("after", examples("pinfold encrypt --config vault.json"))
    .action(encrypt);
}

function encrypt(flags: CommonFlags): Promise<void> {
  return runJob(flags, {
    tool: "encrypt",
    op: "write",
    run: (call, tally) => convert(call, "encrypted", tally),
    summarize: (report) => conversion("Encrypted", report),
  });
}
