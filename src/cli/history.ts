import type { CommonFlags } from "./flags.js";
import { inRecords, showChange, sinceFlag } from "./records.js";
import { isTerminal, note, print } from "./terminal.js";

export interface HistoryFlags extends CommonFlags {
  since?: string;
  conversation?: string;
  json?: boolean;
}

export function history(given: string | undefined, flags: HistoryFlags): Promise<void> {
  const { agent, conversation, json } = flags;
  const since = sinceFlag(flags.since);
  return inRecords({ ...flags, path: given }, async (workspace, path) => {
    let isEmpty = true;
    for await (const change of workspace.history({ agent, conversation, path, since })) {
      isEmpty = false;
      await print(json ? JSON.stringify(change) : showChange(workspace, change));
    }
    if (isEmpty && isTerminal) note(`No changes are on record for this under ${workspace.roots.join(", ")}.`);
  });
}
