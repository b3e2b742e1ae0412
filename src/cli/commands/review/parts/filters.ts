// The flags by which history, diff and undo pick changes.
import { type Command, Option } from "commander";
import { type HistoryQuery, toFilter } from "../../../../api/history.js";
import type { WorkspaceHandle } from "../../../../api/workspace.js";
import { completeTurnId, lastTurn } from "../../../../workspace/history/turns.js";
import { type CommonFlags, SINCE, TO_FILTER, withCommonFlags } from "../../../flags.js";
import { inRecords, sinceFlag } from "../../../records.js";

export interface FilterFlags extends CommonFlags {
  since?: string;
  conversation?: string;
  turn?: string;
  lastTurn?: boolean;
  path?: string | undefined;
}

export function withFilterFlags(command: Command): Command {
  return withCommonFlags(command, TO_FILTER)
    .option("--since <time>", SINCE)
    .option("--conversation <id>", "only this conversation's, such as one `pinfold run`")
    .option("--turn <id>", "only this turn's, from `pinfold history --turns`")
    .addOption(new Option("--last-turn", "only those of the last turn that is not undone").conflicts("turn"));
}

/** Runs `work` with the query that the flags describe. */
export function withQuery<T>(
  flags: FilterFlags,
  work: (workspace: WorkspaceHandle, query: HistoryQuery) => Promise<T>,
): Promise<T> {
  const { agent, conversation } = flags;
  const since = sinceFlag(flags.since);
  return inRecords(flags, async (workspace, path) => {
    const { operator } = workspace;
    const query = { agent, conversation, path, since };
    const turn = flags.lastTurn
      ? await lastTurn(operator, await toFilter(operator, query))
      : flags.turn && (await completeTurnId(operator, flags.turn));
    return work(workspace, turn === undefined ? query : { ...query, turn });
  });
}
