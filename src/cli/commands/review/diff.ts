import type { Command } from "commander";
import { type CommonFlags, TO_FILTER, withCommonFlags } from "../../flags.js";
import { inRecords } from "../../records.js";
import { forOutput, paint, print } from "../../terminal.js";
import { examples } from "../../usage.js";

export function addTo(program: Command): void {
  withCommonFlags(program.command("diff"), TO_FILTER)
    .description("show what one change did")
    .argument("<id>", "a change's id, from `pinfold history`")
    .addHelpText("after", examples("pinfold diff c5e0a41f97b2"))
    .action(diff);
}

async function diff(id: string, flags: CommonFlags): Promise<void> {
  const text = await inRecords(flags, (workspace) => workspace.diff(id));
  await print(forOutput(text).replace(/^[-+@].*/gm, colour), "");
}

function colour(line: string): string {
  if (/^(---|\+\+\+) /.test(line)) return paint("bold", line);
  if (line.startsWith("@")) return paint("cyan", line);
  return paint(line.startsWith("+") ? "green" : "red", line);
}
