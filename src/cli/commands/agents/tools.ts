import { type Command, Option } from "commander";
import { type CommonFlags, inWorkspace, withCommonFlags } from "../../flags.js";
import { harmless, paint, print } from "../../terminal.js";
import { examples } from "../../usage.js";
import { checkScripts } from "./script-trials.js";

interface ToolsFlags extends CommonFlags {
  json?: boolean;
  check?: boolean;
}

export function addTo(program: Command): void {
  withCommonFlags(program.command("tools"))
    .description("list the tools")
    .option("--json", "with their descriptions and schemas, as a model gets them")
    .addOption(new Option("--check", "run each script tool on its test values, for real").conflicts("json"))
    .addHelpText("after", examples("pinfold tools --tools services", "pinfold tools --config team.json --agent reader"))
    .action(tools);
}

function tools(flags: ToolsFlags): Promise<void> {
  return inWorkspace(flags, async (workspace) => {
    const agent = workspace.standingAgent(flags.agent);
    if (flags.check) return checkScripts(agent);
    if (flags.json) return print(JSON.stringify(agent.tools, null, 2));
    const width = Math.max(0, ...agent.offered.map((tool) => tool.name.length));
    for (const { name, description, lacks } of agent.offered) {
      const lacking = lacks?.().join(" and ");
      const summary = lacking
        ? paint("yellow", `Not shown to agents: set ${lacking}.`)
        : harmless(firstSentence(description));
      await print(`${paint("bold", name.padEnd(width))}  ${summary}`);
    }
  });
}

function firstSentence(text: string): string {
  return text.split(/(?<=\.)\s|\n/, 1)[0] ?? "";
}
