import { resolvePath } from "../config/settings.js";
import { diskFiles } from "../store/disk/files.js";
import { count, formatSize } from "../text/quantities.js";
import type { Transferred } from "../workspace/transfer/ends.js";
import { exportFolder } from "../workspace/transfer/export.js";
import { importFolder } from "../workspace/transfer/import.js";
import type { CommonFlags } from "./flags.js";
import { runJob } from "./jobs.js";

export interface ImportFlags extends CommonFlags {
  overwrite?: boolean;
}

export function importCommand(folder: string, stored: string, flags: ImportFlags): Promise<void> {
  const ends = { disk: diskFiles, local: resolvePath(folder), stored };
  return runJob(flags, {
    tool: "import",
    op: "write",
    run: (call, tally) => importFolder(call, { ...ends, tally }, flags.overwrite === true),
    summarize: (report) => `Imported ${amount(report)}.`,
  });
}

export function exportCommand(folder: string, stored: string, flags: CommonFlags): Promise<void> {
  const ends = { disk: diskFiles, local: resolvePath(folder), stored };
  return runJob(flags, {
    tool: "export",
    op: "read",
    run: (call, tally) => exportFolder(call, { ...ends, tally }),
    summarize: (report) => `Exported ${amount(report)}.`,
  });
}

function amount({ files, bytes }: Transferred): string {
  return `${count(files, "file")} (${formatSize(bytes)})`;
}
