import { count } from "../text/quantities.js";
import { type Converted, convert } from "../workspace/transfer/convert.js";
import type { CommonFlags } from "./flags.js";
import { runJob } from "./jobs.js";

export function encrypt(flags: CommonFlags): Promise<void> {
  return runJob(flags, {
    tool: "encrypt",
    op: "write",
    run: (call, tally) => convert(call, "encrypted", tally),
    summarize: (report) => summary("Encrypted", report),
  });
}

export function decrypt(flags: CommonFlags): Promise<void> {
  return runJob(flags, {
    tool: "decrypt",
    op: "write",
    run: (call, tally) => convert(call, "plain", tally),
    summarize: (report) =>
      summary("Decrypted", report) +
      (report.problems.length > 0 ? "" : '\nNow remove "encryption" from the configuration.'),
  });
}

function summary(verb: string, { converted, unchanged, keptPlain, changes }: Converted): string {
  return [
    `${verb} ${count(converted, "file")} and the history of ${count(changes, "change")}.`,
    ...(unchanged > 0 ? [`${count(unchanged, "file")} needed nothing.`] : []),
    ...(keptPlain > 0
      ? [`Kept plain, because agents may not write them (.git, .env…): ${count(keptPlain, "file")}.`]
      : []),
  ].join("\n");
}
