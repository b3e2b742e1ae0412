import type { Command } from "commander";
import { type CommonFlags, inWorkspace, withCommonFlags } from "../../flags.js";
import { type Address, LOOPBACK, parseAddress } from "../../http/address.js";
import { runSite } from "../../http/site.js";
import { atProject } from "../../project.js";
import { examples } from "../../usage.js";

interface ConsoleFlags extends CommonFlags {
  http?: Address;
}

export function addTo(program: Command): void {
  withCommonFlags(program.command("console"))
    .description("watch, undo and try the tools in a browser")
    .option("--http <[host:]port>", "where to listen; by default a free port, for this machine only", parseAddress)
    .addHelpText("after", examples("pinfold console --root ~/notes", "pinfold console --config team.json --http 7481"))
    .action(openConsole);
}

async function openConsole(flags: ConsoleFlags): Promise<void> {
  return inWorkspace(await atProject(flags), (workspace) =>
    runSite(workspace, flags.http ?? { host: LOOPBACK, port: 0 }, flags.agent),
  );
}
