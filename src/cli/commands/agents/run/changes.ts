// How a run ends: the files that it changed, and the command that undoes it all.
import type { WorkspaceHandle } from "../../../../api/workspace.js";
import { resolvePath } from "../../../../config/settings.js";
import type { Change } from "../../../../store/records/changes.js";
import { selectChanges } from "../../../../workspace/history/undo/select.js";
import type { CommonFlags } from "../../../flags.js";
import { cell, row, showPaths } from "../../../records.js";
import { note, paint, print } from "../../../terminal.js";
import { commandLine } from "./command-line.js";

export async function showChanges(workspace: WorkspaceHandle, conversation: string, flags: CommonFlags): Promise<void> {
  const changes = (await selectChanges(workspace.operator, { conversation })).targets.map(({ change }) => change);
  if (changes.length === 0) return note(paint("dim", "No files were changed.", process.stderr));
  await print(`\n${paint("bold", "Files changed:")}`);
  for (const { action, path, to } of withoutRepeats(changes.toReversed())) {
    await print(`  ${row(cell(action, 6), showPaths(workspace, path, to))}`);
  }
  const undo = ["undo", "--conversation", conversation, "--yes", ...placeFlags(workspace, flags)];
  await print(`\n${paint("bold", "To undo the whole run:")}\n  ${commandLine(undo)}`);
}

/** Further edits of a file add nothing to the list. */
function withoutRepeats(changes: Change[]): Change[] {
  const listed = new Set<string>();
  return changes.filter(({ action, path, to }) => {
    const isRepeat = (action === "edit" || action === "append") && listed.has(path);
    listed.add(to ?? path);
    return !isRepeat;
  });
}

/** What leads to the same records from any folder and any shell. */
function placeFlags({ core }: WorkspaceHandle, { config, state, task }: CommonFlags): string[] {
  const { settings } = core;
  return [
    ...(config === undefined ? [] : ["--config", resolvePath(config)]),
    ...settings.roots.flatMap((root) => ["--root", root]),
    ...(task === undefined ? [] : ["--task", task]),
    ...(state !== undefined || process.env.PINFOLD_STATE ? ["--state", settings.state] : []),
  ];
}
