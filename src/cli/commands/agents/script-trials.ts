import type { AgentHandle } from "../../../api/agent.js";
import { shorten } from "../../../text/characters.js";
import { count } from "../../../text/quantities.js";
import { textOf } from "../../../tools/reply.js";
import type { Tool } from "../../../tools/tool.js";
import { harmless, onInterrupt, paint, print } from "../../terminal.js";

const SHOWN_CHARS = 100;
const COLOURS = { ok: "green", failed: "red", skipped: "yellow" } as const;

type Verdict = keyof typeof COLOURS;

/** Calls each script tool as the agent, with its test values. */
export async function checkScripts(agent: AgentHandle): Promise<void> {
  const scripts = agent.offered.filter((tool) => tool.testArguments);
  if (scripts.length === 0) return print('The agent has no script tools. The config file lists them in "scripts".');
  const width = Math.max(...scripts.map((tool) => tool.name.length));
  const signal = onInterrupt();
  const totals = { ok: 0, failed: 0, skipped: 0 };
  const report = (verdict: Verdict, name: string, detail: string): Promise<void> => {
    totals[verdict]++;
    const lead = `${paint(COLOURS[verdict], verdict.padEnd(7))}  ${paint("bold", name.padEnd(width))}`;
    return print(`${lead}  ${harmless(detail, "\n").replaceAll("\n", `\n${" ".repeat(width + 11)}`)}`);
  };

  async function trial({ name, lacks, testArguments }: Tool): Promise<[Verdict, detail: string]> {
    const lacking = lacks?.().join(" and ");
    if (lacking) return ["skipped", `Set ${lacking}.`];
    const reply = await agent.answer(name, testArguments, { signal });
    return reply.isError ? ["failed", textOf(reply)] : ["ok", startOf(textOf(reply))];
  }

  for (const script of scripts) {
    const [verdict, detail] = await trial(script);
    await report(verdict, script.name, script.caveat ? `${detail}\n${script.caveat}` : detail);
  }
  const outcomes = [`${totals.ok} passed`];
  if (totals.skipped > 0) outcomes.push(`${totals.skipped} skipped`);
  if (totals.failed > 0) outcomes.push(`${totals.failed} failed`);
  await print(`${count(scripts.length, "script tool")}: ${outcomes.join(", ")}.`);
  if (totals.failed > 0) process.exitCode = 1;
}

function startOf(result: string): string {
  return shorten(result.replace(/\s+/g, " "), SHOWN_CHARS);
}
