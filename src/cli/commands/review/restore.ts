import type { Command } from "commander";
import { toTime } from "../../../api/filters.js";
import { isChangeId } from "../../../api/history.js";
import type { WorkspaceHandle } from "../../../api/workspace.js";
import { messageOf } from "../../../errors.js";
import { count } from "../../../text/quantities.js";
import type { RestoreReport } from "../../../workspace/history/restore.js";
import { confirm } from "../../confirm.js";
import { type CommonFlags, withCommonFlags } from "../../flags.js";
import { cell, inRecords, pathFlag, row, showPaths } from "../../records.js";
import { isTerminal, note, paint, print } from "../../terminal.js";
import { examples, UsageError } from "../../usage.js";
import { hint, nextCommand, showCaveats } from "./parts/advice.js";
import { ACTION_COLOURS } from "./parts/rows.js";

interface RestoreFlags extends CommonFlags {
  before: string;
  to?: string;
  dryRun?: boolean;
  yes?: boolean;
}

export function addTo(program: Command): void {
  withCommonFlags(program.command("restore"), "not used: a restore takes back everyone's changes")
    .description("put a file or a folder back as it was, whoever changed it since")
    .argument("<path>", "the file or the folder")
    .requiredOption("--before <id|time>", "a change's id, or a time such as 30m, 1h or 2027-03-02T10:00Z")
    .option("--to <path>", "put it at this free path, and leave the present one")
    .option("--dry-run", "only show what would change")
    .option("--yes", "do not ask before changing several files")
    .addHelpText(
      "after",
      examples("pinfold restore src --before 1h", "pinfold restore logo.png --before c5e0a41f97b2 --to logo.old.png"),
    )
    .action(restore);
}

function restore(given: string, flags: RestoreFlags): Promise<void> {
  if (flags.agent !== undefined)
    throw new UsageError("A restore takes back everyone's changes. For one agent's, use undo.");
  const before = beforeFlag(flags.before);
  return inRecords({ ...flags, path: given }, async (workspace, path = given) => {
    const query = { path, before, to: await pathFlag(workspace, flags.to) };
    if (flags.dryRun || !(flags.yes || query.to)) {
      const preview = await workspace.restore({ ...query, dryRun: true });
      const isSeveral = preview.files.length > 1;
      if (flags.dryRun || isSeveral) await show(workspace, preview, "Would restore");
      if (flags.dryRun) return;
      if (isSeveral && !(await confirm(`Restore ${count(preview.files.length, "file")}?`, "restore them"))) {
        process.exitCode = 1;
        return note("Nothing was restored.");
      }
    }
    const report = await workspace.restore(query);
    await show(workspace, report, "Restored");
    if (report.changeId && isTerminal) hint(`\nTo take this back: ${nextCommand(flags, "undo", report.changeId)}`);
  });
}

/** A time is fixed at once, so that the preview and the restore mean the same one. */
function beforeFlag(before: string): string | number {
  try {
    return isChangeId(before) ? before : (toTime(before) ?? before);
  } catch (error) {
    throw new UsageError(`--before: ${messageOf(error)} Or give a change's id.`);
  }
}

async function show(workspace: WorkspaceHandle, { files, warnings, gap }: RestoreReport, verb: string): Promise<void> {
  if (files.length === 0) note("No file differs from what history has for that time.");
  else await print(paint("green", `${verb} ${count(files.length, "file")}:`));
  for (const { action, path } of files)
    await print(row(paint(ACTION_COLOURS[action], cell(action, 7)), showPaths(workspace, path)));
  showCaveats(workspace, warnings, gap);
}
