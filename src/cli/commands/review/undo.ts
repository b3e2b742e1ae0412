import { format, parse } from "node:path";
import type { Command } from "commander";
import { selectForUndo } from "../../../api/history.js";
import type { WorkspaceHandle } from "../../../api/workspace.js";
import type { Overlap } from "../../../text/diff/merge.js";
import { count } from "../../../text/quantities.js";
import { revert, type UndoReport } from "../../../workspace/history/undo/index.js";
import { confirm } from "../../confirm.js";
import { showPaths } from "../../records.js";
import { harmless, isTerminal, note, paint, print } from "../../terminal.js";
import { examples } from "../../usage.js";
import { hint, nextCommand, showCaveats } from "./parts/advice.js";
import { type FilterFlags, withFilterFlags, withQuery } from "./parts/filters.js";
import { showChange, showSentence } from "./parts/rows.js";

interface UndoFlags extends FilterFlags {
  force?: boolean;
  merge: boolean;
  dryRun?: boolean;
  yes?: boolean;
}

const WOULD = { undone: "Would undo", left: "Would leave alone", kept: "Later changes would stay in" };
const DID = { undone: "Undid", left: "Left alone", kept: "Later changes stay in" };
const MOST_FILES = 10;

export function addTo(program: Command): void {
  withFilterFlags(program.command("undo"))
    .description("take changes back, and keep what others did since; by default the last one")
    .argument("[id]", "a change's id, from `pinfold history`")
    .option("--path <path>", "only what they did to this file, or in this folder")
    .option("--force", "where a file conflicts, its old content wins; this too can be undone")
    .option("--no-merge", "leave a change alone if its file has changed at all")
    .option("--dry-run", "only show what would be reverted")
    .option("--yes", "do not ask before reverting several")
    .addHelpText(
      "after",
      examples(
        "pinfold undo --last-turn",
        "pinfold undo c5e0a41f97b2 --path src/main.ts",
        "pinfold undo --agent coder --since 1h --dry-run",
      ),
    )
    .action(undo);
}

function undo(changeId: string | undefined, flags: UndoFlags): Promise<void> {
  const { force, merge, dryRun, yes } = flags;
  return withQuery(flags, async (workspace, query) => {
    const { operator, roots } = workspace;
    const selection = await selectForUndo(operator, changeId === undefined ? query : { ...query, changeId });
    const [first, second] = selection.targets;
    if (!first) {
      note(`There is nothing to undo under ${roots.join(", ")}.`);
      return showCaveats(workspace, [], selection.gap);
    }
    const show = (report: UndoReport, words: typeof DID): Promise<void> =>
      showReport(workspace, flags, report, words, first.part);
    if (dryRun || (second && !yes)) {
      const preview = await revert(operator, selection, { force, merge, dryRun: true });
      await show(preview, WOULD);
      if (dryRun) return;
      const question = `Undo ${count(preview.undone.length, "change")}?`;
      if (preview.undone.length === 0 || !(await confirm(question, "undo them"))) {
        process.exitCode = 1;
        return note("Nothing was undone.");
      }
    }
    const report = await revert(operator, selection, { force, merge });
    await show(report, DID);
    if (report.conflicts.length > 0) process.exitCode = 1;
    if (report.undone.length === 0 || !isTerminal) return;
    const again = nextCommand(flags, "undo", "--conversation", operator.conversation);
    hint(`\nTo bring ${report.undone.length === 1 ? "it" : "them"} back: ${again}`);
  });
}

async function showReport(
  workspace: WorkspaceHandle,
  flags: UndoFlags,
  report: UndoReport,
  words: typeof DID,
  part: string | undefined,
): Promise<void> {
  const { undone, conflicts, merged, warnings, gap } = report;
  if (undone.length > 0) await print(paint("green", `${words.undone} ${count(undone.length, "change")}:`));
  for (const change of undone) await print(await showChange(workspace, change, part));
  if (merged.length > 0) await print(`${words.kept} ${merged.map((path) => showPaths(workspace, path)).join(", ")}.`);
  if (conflicts.length > 0)
    await print(paint("red", `${undone.length > 0 ? "\n" : ""}${words.left} ${count(conflicts.length, "conflict")}:`));
  for (const { change, message, files } of conflicts) {
    await print(await showChange(workspace, change, part));
    if (files.length === 0) await print(`  ${showSentence(workspace, message)}`);
    for (const { path, reason, overlaps } of files.slice(0, MOST_FILES)) {
      await print(
        [`  ${paint("bold", showPaths(workspace, path))} ${harmless(reason)}.`, ...overlaps.flatMap(showOverlap)].join(
          "\n",
        ),
      );
    }
    if (files.length > MOST_FILES) await print(`  So have ${count(files.length - MOST_FILES, "more file")}.`);
  }
  await showWaysOut(workspace, flags, conflicts);
  showCaveats(workspace, warnings, gap);
}

function showOverlap({ line, before, after, now }: Overlap): string[] {
  const version = (title: string, colour: "red" | "green" | "yellow", lines: string[]): string[] =>
    (lines.length > 0 ? lines.map((text) => paint(colour, harmless(text, "\t"))) : [paint("dim", "(nothing)")]).map(
      (text, index) => `${paint("dim", `${(index === 0 ? title : "").padStart(22)} │`)} ${text}`,
    );
  return [
    ...version("before the change", "red", before),
    ...version("after it", "green", after),
    ...version(`now, at line ${line}`, "yellow", now),
    "",
  ];
}

async function showWaysOut(
  workspace: WorkspaceHandle,
  flags: UndoFlags,
  conflicts: UndoReport["conflicts"],
): Promise<void> {
  const oldest = conflicts.findLast(({ files }) => files.length > 0);
  const [clash] = oldest?.files ?? [];
  if (!oldest || !clash || flags.force) return;
  const { id } = oldest.change;
  const { dir, name, ext } = parse(clash.path);
  const shown = (path: string): string => showPaths(workspace, path);
  const copy = ["restore", shown(clash.path), "--before", id, "--to", shown(format({ dir, name: `${name}.old`, ext }))];
  const filters = (["agent", "conversation", "turn", "since", "task"] as const).flatMap((key) =>
    flags[key] ? [`--${key}`, flags[key]] : [],
  );
  const picked =
    conflicts.length === 1 ? [id] : flags.lastTurn ? ["--turn", oldest.change.turn ?? "", ...filters] : filters;
  const forced = ["undo", ...picked, ...(flags.path ? ["--path", flags.path] : []), "--force"];
  await print(`To let the old content win, which can itself be undone:\n  ${nextCommand(flags, ...forced)}`);
  await print(`To get the old content beside the file:\n  ${nextCommand(flags, ...copy)}`);
}
