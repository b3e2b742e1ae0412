import { createInterface } from "node:readline/promises";
import type { Command } from "commander";
import type { WorkspaceHandle } from "../../../api/workspace.js";
import { count } from "../../../text/quantities.js";
import { previewRevert, revert, type UndoReport } from "../../../workspace/history/undo/batch.js";
import { type CommonFlags, SINCE, TO_FILTER, withCommonFlags } from "../../flags.js";
import { inRecords, showChange, sinceFlag } from "../../records.js";
import { harmless, note, paint, print } from "../../terminal.js";
import { examples, UsageError } from "../../usage.js";

interface UndoFlags extends CommonFlags {
  since?: string;
  conversation?: string;
  path?: string;
  dryRun?: boolean;
  yes?: boolean;
}

export function addTo(program: Command): void {
  withCommonFlags(program.command("undo"), TO_FILTER)
    .description("revert changes, newest first; by default the last one")
    .argument("[id]", "a change's id, from `pinfold history`")
    .option("--since <time>", SINCE)
    .option("--conversation <id>", "only this conversation's, such as one `pinfold run`")
    .option("--path <path>", "only those to this file, or to what is in this folder")
    .option("--dry-run", "only show what would be reverted")
    .option("--yes", "do not ask before reverting several")
    .addHelpText("after", examples("pinfold undo c5e0a41f97b2", "pinfold undo --agent coder --since 1h --dry-run"))
    .action(undo);
}

function undo(changeId: string | undefined, flags: UndoFlags): Promise<void> {
  const { agent, conversation, dryRun, yes } = flags;
  const since = sinceFlag(flags.since);
  return inRecords(flags, async (workspace, path) => {
    const changes = await workspace.selectForUndo({ changeId, agent, conversation, path, since });
    if (changes.length === 0) return note(`There is nothing to undo under ${workspace.roots.join(", ")}.`);
    if (dryRun || (changes.length > 1 && !yes)) {
      const preview = await previewRevert(workspace.operator, changes);
      await show(workspace, preview, "Would undo", "Would leave alone");
      if (dryRun) return;
      if (preview.undone.length === 0 || !(await confirm(`Undo ${count(preview.undone.length, "change")}?`))) {
        process.exitCode = 1;
        return note("Nothing was undone.");
      }
    }
    const report = await revert(workspace.operator, changes);
    await show(workspace, report, "Undid", "Left alone");
    if (report.conflicts.length > 0) process.exitCode = 1;
  });
}

async function show(workspace: WorkspaceHandle, report: UndoReport, undid: string, left: string): Promise<void> {
  const { undone, conflicts } = report;
  if (undone.length > 0) await print(paint("green", `${undid} ${count(undone.length, "change")}:`));
  for (const change of undone) await print(showChange(workspace, change));
  if (conflicts.length > 0) await print(paint("red", `${left} ${count(conflicts.length, "conflict")}:`));
  for (const { change, message } of conflicts) await print(`${showChange(workspace, change)}\n  ${harmless(message)}`);
}

async function confirm(question: string): Promise<boolean> {
  const prompt = createInterface({ input: process.stdin, output: process.stderr });
  const ended = new Promise<undefined>((resolve) => prompt.once("close", resolve));
  const answer = await Promise.race([prompt.question(`${question} [y/N] `).catch(() => ""), ended]);
  prompt.close();
  if (answer === undefined && !process.stdin.isTTY) {
    throw new UsageError("Nobody is there to ask. Add --yes to undo them.");
  }
  return /^y(es)?$/i.test(answer?.trim() ?? "");
}
