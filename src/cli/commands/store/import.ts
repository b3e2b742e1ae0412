import type { Command } from "commander";
import { resolvePath } from "../../../config/settings.js";
import { diskFiles } from "../../../store/disk/files.js";
import { importFolder } from "../../../workspace/transfer/import.js";
import { type CommonFlags, withCommonFlags } from "../../flags.js";
import { amount, runJob } from "../../jobs.js";
import { examples } from "../../usage.js";

interface ImportFlags extends CommonFlags {
  overwrite?: boolean;
}

export function addTo(program: Command): void {
  withCommonFlags(program.command("import"))
    .description("copy a folder of this machine into the store, as one change")
    .argument("<folder>")
    .argument("[to]", "a folder in the workspace, from the first root", ".")
    .option("--overwrite", "replace what is there and differs; history keeps it")
    .addHelpText("after", examples("pinfold import ./notes --config team.json"))
    .action(importCommand);
}

function importCommand(folder: string, stored: string, flags: ImportFlags): Promise<void> {
  const ends = { disk: diskFiles, local: resolvePath(folder), stored };
  return runJob(flags, {
    tool: "import",
    op: "write",
    run: (call, tally) => importFolder(call, { ...ends, tally }, flags.overwrite === true),
    summarize: (report) => `Imported ${amount(report)}.`,
  });
}
