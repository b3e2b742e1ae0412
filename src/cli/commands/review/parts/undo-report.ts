// What an undo did or would do, each conflict's lines, and the ways out.
import { format, parse } from "node:path";
import type { WorkspaceHandle } from "../../../../api/workspace.js";
import type { Overlap } from "../../../../text/diff/merge.js";
import { count } from "../../../../text/quantities.js";
import type { UndoReport } from "../../../../workspace/history/undo/index.js";
import type { CommonFlags } from "../../../flags.js";
import { showPaths } from "../../../records.js";
import { harmless, paint, print } from "../../../terminal.js";
import { nextCommand, showCaveats } from "./advice.js";
import { showChange, showSentence } from "./rows.js";

interface Setting {
  isDone: boolean;
  part: string | undefined;
  flags: CommonFlags;
  /** The arguments that would force it, unless it is forced already. */
  forcing: string[] | undefined;
}

const WOULD = { undone: "Would undo", left: "Would leave alone", kept: "Later changes would stay in" };
const DID = { undone: "Undid", left: "Left alone", kept: "Later changes stay in" };
const MOST_FILES = 10;
const TITLE_CHARS = 22;

export async function showReport(workspace: WorkspaceHandle, report: UndoReport, setting: Setting): Promise<void> {
  const { undone, conflicts, merged, warnings, gap } = report;
  const words = setting.isDone ? DID : WOULD;
  if (undone.length > 0) await print(paint("green", `${words.undone} ${count(undone.length, "change")}:`));
  for (const change of undone) await print(await showChange(workspace, change, setting.part));
  if (merged.length > 0) await print(`${words.kept} ${merged.map((path) => showPaths(workspace, path)).join(", ")}.`);
  if (conflicts.length > 0) {
    if (undone.length > 0) await print("");
    await print(paint("red", `${words.left} ${count(conflicts.length, "conflict")}:`));
  }
  for (const { change, message, files } of conflicts) {
    await print(await showChange(workspace, change, setting.part));
    if (files.length === 0) await print(`  ${showSentence(workspace, message)}`);
    for (const { path, reason, overlaps } of files.slice(0, MOST_FILES)) {
      await print(`  ${paint("bold", showPaths(workspace, path))} ${harmless(reason)}.`);
      for (const overlap of overlaps) await print(showOverlap(overlap));
    }
    if (files.length > MOST_FILES) await print(`  So have ${count(files.length - MOST_FILES, "more file")}.`);
  }
  await showWaysOut(workspace, conflicts, setting);
  showCaveats(workspace, warnings, gap);
}

function showOverlap({ line, before, after, now }: Overlap): string {
  function version(title: string, colour: "red" | "green" | "yellow", lines: string[]): string {
    const shown =
      lines.length > 0 ? lines.map((text) => paint(colour, harmless(text, "\t"))) : [paint("dim", "(nothing)")];
    const margin = (index: number): string => paint("dim", `${(index === 0 ? title : "").padStart(TITLE_CHARS)} │`);
    return shown.map((text, index) => `${margin(index)} ${text}\n`).join("");
  }
  return (
    version("before the change", "red", before) +
    version("after it", "green", after) +
    version(`now, at line ${line}`, "yellow", now)
  );
}

async function showWaysOut(
  workspace: WorkspaceHandle,
  conflicts: UndoReport["conflicts"],
  { flags, forcing }: Setting,
): Promise<void> {
  const oldest = conflicts.findLast(({ files }) => files.length > 0);
  const path = oldest?.files[0]?.path;
  if (!oldest || !path || !forcing) return;
  const { dir, name, ext } = parse(path);
  // A relative path starts at the current folder.
  const [from = "", to = ""] = [path, format({ dir, name: `${name}.old`, ext })].map((end) =>
    process.cwd() === workspace.roots[0] ? showPaths(workspace, end) : end,
  );
  await print(`To let the old content win, which can itself be undone:\n  ${nextCommand(flags, ...forcing)}`);
  await print(
    `To get the old content beside the file:\n  ${nextCommand(flags, "restore", from, "--before", oldest.change.id, "--to", to)}`,
  );
}
