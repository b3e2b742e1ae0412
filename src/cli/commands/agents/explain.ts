import type { Command } from "commander";
import { resolvePath } from "../../../config/settings.js";
import { isWithin } from "../../../store/paths.js";
import { explainAccess } from "../../../workspace/access/explain.js";
import { type CommonFlags, inWorkspace, withCommonFlags } from "../../flags.js";
import { harmless, paint, print } from "../../terminal.js";
import { examples } from "../../usage.js";

export function addTo(program: Command): void {
  withCommonFlags(program.command("explain"), "the agent to ask about")
    .description("say whether an agent may read and write a path, and which rule decides")
    .argument("<path>")
    .addHelpText(
      "after",
      examples("pinfold explain .env", "pinfold explain out/a.csv --config team.json --agent clerk"),
    )
    .action(explain);
}

function explain(given: string, flags: CommonFlags): Promise<void> {
  return inWorkspace(flags, async (workspace) => {
    const { agents } = workspace.core.settings;
    // As a shell would take it, unless that leads into no root.
    const local = resolvePath(given);
    const path = workspace.roots.some((root) => isWithin(local, root)) ? local : given;
    // Once agents are listed there may be no default one, so each is answered for.
    const names = flags.agent === undefined && agents ? Object.keys(agents) : [flags.agent];
    for (const name of names) {
      const { caller } = workspace.agent(name);
      if (agents) await print(paint("bold", harmless(caller.agent)));
      for (const access of ["read", "write"] as const) {
        const { isAllowed, reason } = await explainAccess(caller, path, access);
        const verdict = isAllowed ? paint("green", "allowed") : paint("red", "denied");
        await print(`${agents ? "  " : ""}${access}: ${verdict}. ${harmless(reason)}`);
      }
    }
  });
}
