import type { Command } from "commander";
import { type HistoryQuery, selectForUndo } from "../../../api/history.js";
import { count } from "../../../text/quantities.js";
import { revert, type UndoReport } from "../../../workspace/history/undo/index.js";
import { confirm } from "../../confirm.js";
import { isTerminal, note } from "../../terminal.js";
import { examples } from "../../usage.js";
import { hint, nextCommand, showCaveats } from "./parts/advice.js";
import { type FilterFlags, sortId, withFilterFlags, withQuery } from "./parts/filters.js";
import { showReport } from "./parts/undo-report.js";

interface UndoFlags extends FilterFlags {
  force?: boolean;
  merge: boolean;
  dryRun?: boolean;
  yes?: boolean;
}

export function addTo(program: Command): void {
  withFilterFlags(program.command("undo"))
    .description("take changes back, and keep what others did since; by default the last one")
    .argument("[id]", "a change's or a turn's id, from `pinfold history`")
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
    .action((id: string | undefined, flags: UndoFlags) => undo(...sortId(id, flags)));
}

function undo(changeId: string | undefined, flags: UndoFlags): Promise<void> {
  const { force, merge, dryRun, yes } = flags;
  return withQuery(flags, async (workspace, query) => {
    const { operator, roots } = workspace;
    const selection = await selectForUndo(operator, changeId === undefined ? query : { ...query, changeId });
    const [first, second] = selection.targets;
    if (!first) {
      note(`There is nothing to undo under ${roots.join(", ")}.`);
      return showCaveats(workspace, selection.warnings ?? [], selection.gap);
    }
    const again = ["undo", ...sameChanges(second ? undefined : first.change.id, query, flags), "--force"];
    const show = (report: UndoReport, isDone: boolean): Promise<void> =>
      showReport(workspace, report, { isDone, part: first.part, flags, forcing: force ? undefined : again });
    if (dryRun || (second && !yes)) {
      const preview = await revert(operator, selection, { force, merge, dryRun: true });
      await show(preview, false);
      if (dryRun) return;
      const question = `Undo ${count(preview.undone.length, "change")}?`;
      if (preview.undone.length === 0 || !(await confirm(question, "undo them"))) {
        process.exitCode = 1;
        return note("Nothing was undone.");
      }
    }
    const report = await revert(operator, selection, { force, merge });
    await show(report, true);
    if (report.conflicts.length > 0) process.exitCode = 1;
    if (report.undone.length === 0 || !isTerminal) return;
    const redo = nextCommand(flags, "undo", "--conversation", operator.conversation);
    hint(`\nTo bring ${report.undone.length === 1 ? "it" : "them"} back: ${redo}`);
  });
}

/** The arguments that pick the same changes later, when "the last" or "an hour ago" may mean others. */
function sameChanges(
  id: string | undefined,
  { agent, conversation, turn, since }: HistoryQuery,
  { path, task }: UndoFlags,
): string[] {
  const filters = id
    ? {}
    : { agent, conversation, turn, since: since === undefined ? since : new Date(since).toISOString() };
  const given = Object.entries({ ...filters, path, task }).flatMap(([name, value]) =>
    value ? [`--${name}`, value] : [],
  );
  return id ? [id, ...given] : given;
}
