// What a root's baseline holds, and what it leaves out, in words.
import { join } from "node:path";
import { coverageOf, type Omission } from "../../../store/records/recording/baseline.js";
import { count, formatSize } from "../../../text/quantities.js";
import { pathFrom } from "../../../workspace/access/roots.js";
import type { Recorder } from "../../../workspace/record/recorder.js";
import { harmless } from "../../terminal.js";

const MOST_NAMED = 8;

export async function describeCoverage({ store, settings }: Recorder, root: string): Promise<string[]> {
  const reasons: Partial<Record<Omission, string>> = {
    git: "Git's own",
    ignored: "ignored folders; see record.include",
    excluded: "record.exclude",
    large: `over ${formatSize(settings.record.maxFileSize)}; see record.maxFileSize`,
    own: "Pinfold's own",
    unreadable: "cannot be read",
    special: "pipes, sockets, and names that are not UTF-8",
  };
  const { files, bytes, omitted } = await coverageOf(store.sql, root);
  const lines = [`Recorded in ${harmless(root)}: ${count(files, "file")} (${formatSize(bytes)}).`];
  for (const [omission, reason] of Object.entries(reasons)) {
    const names = omitted
      .filter((entry) => entry.omission === omission)
      .map(({ folder, name, isFolder }) => harmless(pathFrom(root, join(folder, name))) + (isFolder ? "/" : ""));
    const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "";
    if (names.length > 0) lines.push(`  Not recorded: ${names.slice(0, MOST_NAMED).join(", ")}${more} (${reason})`);
  }
  return lines;
}
