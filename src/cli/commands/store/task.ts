import type { Command } from "commander";
import type { WorkspaceHandle } from "../../../api/workspace.js";
import { messageOf } from "../../../errors.js";
import { type CommonFlags, inWorkspace, withCommonFlags } from "../../flags.js";
import { cell, row, showTime } from "../../records.js";
import { fail, harmless, isTerminal, note, paint, print } from "../../terminal.js";
import { examples } from "../../usage.js";

export function addTo(program: Command): void {
  const task = program.command("task").description("list or remove the task folders in the first root");
  withCommonFlags(task.command("list"))
    .description("list the tasks, and which are in use")
    .option("--json", "one JSON object a line")
    .action(list);
  withCommonFlags(task.command("clean"))
    .description("delete tasks for good; by default all that no live process has open")
    .argument("[id...]")
    .option("--dry-run", "only show which")
    .addHelpText("after", examples("pinfold task clean", "pinfold task clean job-17"))
    .action(clean);
}

function list(flags: CommonFlags & { json?: boolean }): Promise<void> {
  return inWorkspace({ ...flags, task: undefined }, async (workspace) => {
    const tasks = await workspace.tasks();
    for (const task of tasks) {
      const state = task.inUse ? paint("green", "in use") : cell("idle", 6);
      await print(
        flags.json ? JSON.stringify(task) : row(cell(task.id, 16), state, showTime(task.created), harmless(task.path)),
      );
    }
    if (tasks.length === 0 && isTerminal) note(`There are no tasks under ${workspace.roots[0]}.`);
  });
}

function clean(named: string[], flags: CommonFlags & { dryRun?: boolean }): Promise<void> {
  const ids = flags.task === undefined ? named : [...named, flags.task];
  return inWorkspace({ ...flags, task: undefined }, async (workspace) => {
    const tasks = await workspace.tasks();
    for (const id of ids) {
      if (!tasks.some((task) => task.id === id)) fail(`There is no task "${id}". See pinfold task list.`);
    }
    for (const { id, inUse } of tasks.filter((task) => ids.length === 0 || ids.includes(task.id))) {
      if (inUse && ids.length === 0) note(`Kept ${id}, which is in use.`);
      else if (flags.dryRun) await print(`Would remove ${id}`);
      else await remove(workspace, id);
    }
  });
}

async function remove(workspace: WorkspaceHandle, id: string): Promise<void> {
  try {
    await workspace.removeTask(id);
    await print(`Removed ${id}`);
  } catch (error) {
    fail(messageOf(error));
  }
}
