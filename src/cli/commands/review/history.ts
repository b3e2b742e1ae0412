import type { Command } from "commander";
import { type CommonFlags, SINCE, TO_FILTER, withCommonFlags } from "../../flags.js";
import { inRecords, showChange, sinceFlag } from "../../records.js";
import { isTerminal, note, print } from "../../terminal.js";
import { examples } from "../../usage.js";

interface HistoryFlags extends CommonFlags {
  since?: string;
  conversation?: string;
  json?: boolean;
}

export function addTo(program: Command): void {
  withCommonFlags(program.command("history"), TO_FILTER)
    .description("list the changes, newest first")
    .argument("[path]", "only this file, or what is in this folder")
    .option("--since <time>", SINCE)
    .option("--conversation <id>", "only this conversation's")
    .option("--json", "one JSON object a line")
    .addHelpText("after", examples("pinfold history", "pinfold history src/main.ts --agent coder"))
    .action(history);
}

function history(given: string | undefined, flags: HistoryFlags): Promise<void> {
  const { agent, conversation, json } = flags;
  const since = sinceFlag(flags.since);
  return inRecords({ ...flags, path: given }, async (workspace, path) => {
    let isEmpty = true;
    for await (const change of workspace.history({ agent, conversation, path, since })) {
      isEmpty = false;
      await print(json ? JSON.stringify(change) : showChange(workspace, change));
    }
    if (isEmpty && isTerminal) note(`No changes are on record for this under ${workspace.roots.join(", ")}.`);
  });
}
