import { type Command, Option } from "commander";
import type { WorkspaceHandle } from "../../../api/workspace.js";
import { type AuditEntry, OPS, type Op, STATUSES, type Status } from "../../../store/records/audit.js";
import { type CommonFlags, SINCE, TO_FILTER, withCommonFlags } from "../../flags.js";
import { cell, inRecords, row, showPaths, showTime, sinceFlag } from "../../records.js";
import { harmless, isTerminal, note, onInterrupt, paint, print } from "../../terminal.js";
import { examples } from "../../usage.js";

interface LogFlags extends CommonFlags {
  op?: Op;
  status?: Status;
  path?: string;
  since?: string;
  follow?: boolean;
  json?: boolean;
  csv?: boolean;
}

const COLUMNS: (keyof AuditEntry)[] = [
  "time",
  "agent",
  "conversation",
  "tool",
  "op",
  "path",
  "status",
  "ms",
  "to",
  "bytes",
  "changeId",
  "message",
];

const COLOURS = {
  ok: "green",
  denied: "red",
  limited: "red",
  not_found: "yellow",
  conflict: "yellow",
  error: "yellow",
} as const;

export function addTo(program: Command): void {
  withCommonFlags(program.command("log"), TO_FILTER)
    .description("show the audit log, oldest first")
    .addOption(new Option("--op <op>", "only this operation").choices(OPS))
    .addOption(new Option("--status <status>", "only this outcome").choices(STATUSES))
    .option("--path <path>", "only this file, or what is in this folder")
    .option("--since <time>", SINCE)
    .option("--follow", "go on with new entries")
    .addOption(new Option("--json", "one JSON object a line").conflicts("csv"))
    .option("--csv", "for a spreadsheet")
    .addHelpText("after", examples("pinfold log --agent coder --since 1h", "pinfold log --status denied --follow"))
    .action(log);
}

function log(flags: LogFlags): Promise<void> {
  const { agent, op, status, json, csv } = flags;
  const since = sinceFlag(flags.since);
  return inRecords(flags, async (workspace, path) => {
    const follow = flags.follow ? onInterrupt() : undefined;
    const show = (entry: AuditEntry): string => (csv ? toCsv(entry) : showEntry(workspace, entry));
    let isEmpty = true;
    if (csv) await print(COLUMNS.join());
    for await (const entry of workspace.activity({ agent, op, status, path, since, follow })) {
      isEmpty = false;
      await print(json ? JSON.stringify(entry) : show(entry));
    }
    if (isEmpty && isTerminal && !follow) note(`No calls are on record for this under ${workspace.roots.join(", ")}.`);
  });
}

function showEntry(workspace: WorkspaceHandle, entry: AuditEntry): string {
  const { time, agent, tool, status, path, to, changeId, message } = entry;
  const remark = changeId ?? message;
  return row(
    showTime(time),
    paint("cyan", cell(agent, 10)),
    cell(tool, 10),
    paint(COLOURS[status], cell(status, 9)),
    showPaths(workspace, path, to),
    remark && paint("dim", harmless(remark)),
  );
}

function toCsv(entry: AuditEntry): string {
  return COLUMNS.map((column) => csvField(String(entry[column] ?? ""))).join();
}

/** An apostrophe keeps a spreadsheet from running a field as a formula, and quotes keep it from splitting one. */
function csvField(text: string): string {
  const inert = /^\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|^[\t\r\n]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
