import { checkScripts } from "./check.js";
import { type CommonFlags, inWorkspace } from "./flags.js";
import { harmless, paint, print } from "./terminal.js";

export interface ToolsFlags extends CommonFlags {
  json?: boolean;
  check?: boolean;
}

export function tools(flags: ToolsFlags): Promise<void> {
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
