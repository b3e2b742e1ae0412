import type { Command } from "commander";
import { effectAsked, type HistoryQuery } from "../../../api/history.js";
import type { WorkspaceHandle } from "../../../api/workspace.js";
import { PinfoldError } from "../../../errors.js";
import { count } from "../../../text/quantities.js";
import { requireChange } from "../../../workspace/history/changes.js";
import type { FileEffect } from "../../../workspace/history/diff/net.js";
import { diffOfFile } from "../../../workspace/history/diff/patch.js";
import { diffOf } from "../../../workspace/history/diff/steps.js";
import { selectChanges } from "../../../workspace/history/undo/select.js";
import { cell, row, showPaths } from "../../records.js";
import { fail, forOutput, harmless, isTerminal, note, paint, print } from "../../terminal.js";
import { examples } from "../../usage.js";
import { showCaveats } from "./parts/advice.js";
import { type FilterFlags, sortId, withFilterFlags, withQuery } from "./parts/filters.js";
import { ACTION_COLOURS, showCounts } from "./parts/rows.js";

interface DiffFlags extends FilterFlags {
  stat?: boolean;
}

export function addTo(program: Command): void {
  withFilterFlags(program.command("diff"))
    .description("show what one change did, or the net effect of many; by default the last turn")
    .argument("[id]", "a change's or a turn's id, from `pinfold history`")
    .option("--path <path>", "only this file, or what is in this folder")
    .option("--stat", "only list the files, with the lines added and removed")
    .addHelpText(
      "after",
      examples("pinfold diff", "pinfold diff c5e0a41f97b2", "pinfold diff --agent coder --since 1h > work.patch"),
    )
    .action((id: string | undefined, flags: DiffFlags) => diff(...sortId(id, flags)));
}

function diff(given: string | undefined, flags: DiffFlags): Promise<void> {
  return withQuery(flags, async (workspace, asked) => {
    const { operator } = workspace;
    const isFiltered = Object.values(asked).some((value) => value !== undefined);
    if (given !== undefined && !isFiltered && !flags.stat) {
      const shorten = (path: string): string => (isTerminal ? showPaths(workspace, path) : path);
      return print(coloured(await diffOf(operator, await requireChange(operator, given), { shorten })), "");
    }
    const { id, ...query } = given === undefined && !isFiltered ? await latest(workspace) : { ...asked, id: given };
    const { files, notes, gap } = await effectAsked(operator, query, id);
    if (files.length === 0 && isTerminal) note("No file differs.");
    else await (flags.stat ? showStat : showPatch)(workspace, files);
    showCaveats(workspace, notes, gap);
  });
}

/** The last change that still stands, with the rest of its turn. */
async function latest({ operator, roots }: WorkspaceHandle): Promise<HistoryQuery & { id?: string }> {
  const [last] = (await selectChanges(operator, {})).targets;
  if (!last) throw new PinfoldError("not_found", `No change still stands under ${roots.join(", ")}.`);
  const { id, turn } = last.change;
  return turn === undefined ? { id } : { turn };
}

async function showPatch(workspace: WorkspaceHandle, files: FileEffect[]): Promise<void> {
  for (const file of files) {
    const diff = await diffOfFile(workspace.core, file, isTerminal ? "reading" : "bytes");
    if (!isTerminal) {
      await print(await diff.patch(), "");
      if (diff.isLeftOut) fail(`The patch lacks ${harmless(file.path)} (${diff.remarks.join("; ")}).`);
      continue;
    }
    const name = paint("bold", showPaths(workspace, diff.from ?? diff.path, diff.from && diff.path));
    const title = row(paint(ACTION_COLOURS[diff.action], diff.action), name, paint("dim", diff.remarks.join("; ")));
    await print(`${file === files[0] ? "" : "\n"}${title.trimEnd()}\n${coloured(String(await diff.hunks()))}`, "");
  }
}

async function showStat(workspace: WorkspaceHandle, files: FileEffect[]): Promise<void> {
  const total = { added: 0, removed: 0 };
  for (const file of files) {
    const { action, path, from, added, removed, remarks } = await diffOfFile(workspace.core, file, "reading");
    total.added += added;
    total.removed += removed;
    const remark = remarks.length > 0 ? paint("dim", `(${remarks.join("; ")})`) : undefined;
    const name = showPaths(workspace, from ?? path, from && path);
    await print(row(paint(ACTION_COLOURS[action], cell(action, 6)), showCounts(added, removed, 6), name, remark));
  }
  const changed = count(new Set(files.map((file) => file.path)).size, "file");
  await print(`${changed} changed, ${count(total.added, "line")} added, ${total.removed} removed`);
}

/** A hunk's own counts say where it ends, since a removed line can look like a header. */
function coloured(diff: string): string {
  if (!isTerminal) return diff;
  let left = 0;
  return forOutput(diff).replace(/[^\n]+/g, (line) => {
    if (line.startsWith("\\")) return paint("dim", line);
    if (left > 0) {
      left -= line.startsWith(" ") ? 2 : 1;
      return line.startsWith(" ") ? line : paint(line.startsWith("+") ? "green" : "red", line);
    }
    const [, removed, added] = /^@@ -\d+,(\d+) \+\d+,(\d+) @@$/.exec(line) ?? [];
    left = Number(removed ?? 0) + Number(added ?? 0);
    return paint(left > 0 ? "cyan" : "bold", line);
  });
}
