import type { Command } from "commander";
import type { HistoryQuery } from "../../../api/history.js";
import type { WorkspaceHandle } from "../../../api/workspace.js";
import type { Change } from "../../../store/records/changes.js";
import { count } from "../../../text/quantities.js";
import { netEffect } from "../../../workspace/history/diff/net.js";
import { diffOfFile } from "../../../workspace/history/diff/patch.js";
import { SHORT_ID_CHARS, type Turn, turnsOf } from "../../../workspace/history/turns.js";
import { cell, row, showTime } from "../../records.js";
import { isTerminal, note, paint, print } from "../../terminal.js";
import { examples } from "../../usage.js";
import { type FilterFlags, withFilterFlags, withQuery } from "./parts/filters.js";
import { shortened, showChange, showCounts } from "./parts/rows.js";

interface HistoryFlags extends FilterFlags {
  turns?: boolean;
  json?: boolean;
}

export function addTo(program: Command): void {
  withFilterFlags(program.command("history"))
    .description("list the changes, newest first")
    .argument("[path]", "only this file, or what is in this folder")
    .option("--turns", "a row for each turn: one prompt's work, one run or one recording")
    .option("--json", "one JSON object a line")
    .addHelpText("after", examples("pinfold history --turns", "pinfold history src/main.ts --agent coder"))
    .action(history);
}

function history(path: string | undefined, flags: HistoryFlags): Promise<void> {
  return withQuery({ ...flags, path }, async (workspace, query) => {
    let isEmpty = true;
    for await (const line of (flags.turns ? turnRows : changeRows)(workspace, query, flags)) {
      isEmpty = false;
      await print(line);
    }
    if (!isEmpty || !isTerminal) return;
    note(`No ${flags.turns ? "turns" : "changes"} are on record for this under ${workspace.roots.join(", ")}.`);
  });
}

async function* changeRows(
  workspace: WorkspaceHandle,
  query: HistoryQuery,
  { json }: HistoryFlags,
): AsyncGenerator<string> {
  for await (const change of workspace.history(query))
    yield json ? JSON.stringify(change) : showChange(workspace, change);
}

async function* turnRows(
  workspace: WorkspaceHandle,
  query: HistoryQuery,
  { json }: HistoryFlags,
): AsyncGenerator<string> {
  const matching: Change[] = [];
  for await (const change of workspace.history(query)) matching.push(change);
  const turns = turnsOf(matching);
  const shorten = (id: string): string => (id.length > 2 * SHORT_ID_CHARS ? id.slice(0, SHORT_ID_CHARS) : id);
  const areDistinct = new Set(turns.map(({ id }) => shorten(id))).size === turns.length;
  const showId = isTerminal && areDistinct ? shorten : String;
  const widest = (texts: string[]): number => texts.reduce((most, text) => Math.max(most, text.length), 0);
  const widths = { id: widest(turns.map(({ id }) => showId(id))), agent: widest(turns.map(({ agent }) => agent)) };
  for (const { changes, ...turn } of turns) {
    const size = await sizeOf(workspace, changes);
    yield json
      ? JSON.stringify({ ...turn, ...size })
      : row(
          paint("yellow", cell(showId(turn.id), widths.id)),
          showTime(turn.time),
          paint("cyan", cell(turn.agent, widths.agent)),
          cell(count(size.files, "file"), 9),
          showCounts(size.added, size.removed, 5),
          shortened(turn.prompt ?? ""),
          turn.isUndone ? paint("dim", "(undone)") : undefined,
        );
  }
}

async function sizeOf(
  { core, operator }: WorkspaceHandle,
  changes: Turn["changes"],
): Promise<Record<"files" | "added" | "removed", number>> {
  const { files } = await netEffect(operator, changes);
  const size = { files: new Set(files.map((file) => file.path)).size, added: 0, removed: 0 };
  for (const file of files) {
    const { added, removed } = await diffOfFile(core, file, "reading");
    size.added += added;
    size.removed += removed;
  }
  return size;
}
