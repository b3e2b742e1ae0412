// What the operator's long commands share: no deadline, progress, and a report of what was left out.
import type { Op } from "../store/records/audit.js";
import { count, formatSize } from "../text/quantities.js";
import { type Call, perform } from "../workspace/call.js";
import type { Converted } from "../workspace/transfer/convert.js";
import type { Transferred } from "../workspace/transfer/ends.js";
import type { Tally } from "../workspace/transfer/inventory.js";
import { type CommonFlags, inWorkspace } from "./flags.js";
import { complain, fail, onInterrupt, print } from "./terminal.js";

interface Job<Report> {
  tool: string;
  op: Op;
  run(call: Call, tally: Tally): Promise<Report>;
  summarize(report: Report): string;
  /** The last word on that many problems, if they are not entries that were left out. */
  lament?(problems: number): string;
}

/** In a terminal one line is redrawn. A log gets a new line, and so far fewer. */
const REDRAW_MS = process.stderr.isTTY ? 100 : 2000;
const CLEAR_LINE = process.stderr.isTTY ? "\r\x1b[K" : "";

export async function runJob<Report extends { problems: string[] }>(
  flags: CommonFlags,
  job: Job<Report>,
): Promise<void> {
  const { tool, op } = job;
  let drawn = 0;
  const tally: Tally = (what, done, total) => {
    if (drawn > 0 && performance.now() - drawn < REDRAW_MS) return;
    drawn = performance.now();
    process.stderr.write(`${CLEAR_LINE}${tool}: ${done} of ${total} ${what}${CLEAR_LINE ? "" : "\n"}`);
  };
  const report = await inWorkspace(flags, ({ operator }) =>
    perform(operator, { tool, op, signal: onInterrupt(), timeoutMs: Infinity }, (call) =>
      // A cancelled call ends before its work does, and the store must stay open until that has stopped.
      call.workspace.track(job.run(call, tally)),
    ),
  ).finally(() => process.stderr.write(CLEAR_LINE));
  for (const problem of report.problems) complain(problem);
  await print(job.summarize(report));
  const { length } = report.problems;
  if (length > 0) fail(job.lament?.(length) ?? `Left out: ${count(length, "entry", "entries")}, named above.`);
}

export function amount({ files, bytes }: Transferred): string {
  return `${count(files, "file")} (${formatSize(bytes)})`;
}

export function conversion(verb: string, report: Converted): string {
  const { converted, rekeyed, unchanged, keptPlain, holdsKey, changes } = report;
  return [
    `${verb} ${count(converted + rekeyed, "file")} and the history of ${count(changes, "change")}.`,
    ...(unchanged > 0 ? [`${count(unchanged, "file")} needed nothing.`] : []),
    ...(keptPlain > 0
      ? [`Kept plain, because agents may not write them (.git, .env…): ${count(keptPlain, "file")}.`]
      : []),
    ...(holdsKey > 0 ? [`Kept plain, because the key is in them: ${count(holdsKey, "file")}. Move those away.`] : []),
  ].join("\n");
}
