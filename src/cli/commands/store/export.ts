import type { Command } from "commander";
import { resolvePath } from "../../../config/settings.js";
import { diskFiles } from "../../../store/disk/files.js";
import { exportFolder } from "../../../workspace/transfer/export.js";
import { type CommonFlags, withCommonFlags } from "../../flags.js";
import { amount, runJob } from "../../jobs.js";
import { examples } from "../../usage.js";

export function addTo(program: Command): void {
  withCommonFlags(program.command("export"))
    .description("copy the store's files to a new folder of this machine, decrypted")
    .argument("<folder>")
    .argument("[from]", "a folder in the workspace, from the first root", ".")
    .addHelpText("after", examples("pinfold export ./backup --config team.json"))
    .action(exportCommand);
}

function exportCommand(folder: string, stored: string, flags: CommonFlags): Promise<void> {
  const ends = { disk: diskFiles, local: resolvePath(folder), stored };
  return runJob(flags, {
    tool: "export",
    op: "read",
    run: (call, tally) => exportFolder(call, { ...ends, tally }),
    summarize: (report) => `Exported ${amount(report)}.`,
  });
}
