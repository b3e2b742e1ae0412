// The flags by which history, diff and undo pick changes.
import { existsSync } from "node:fs";
import { type Command, Option } from "commander";
import { type HistoryQuery, isChangeId, toFilter } from "../../../../api/history.js";
import type { WorkspaceHandle } from "../../../../api/workspace.js";
import { completeTurnId, lastTurn } from "../../../../workspace/history/turns.js";
import { type CommonFlags, SINCE, TO_FILTER, withCommonFlags } from "../../../flags.js";
import { inRecords, sinceFlag } from "../../../records.js";
import { UsageError } from "../../../usage.js";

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

/** `history` lists turns and changes alike, so the argument takes the id of either. */
export function sortId<Flags extends FilterFlags>(id: string | undefined, flags: Flags): [string | undefined, Flags] {
  if (!id || isChangeId(id)) return [id, flags];
  if (existsSync(id)) throw new UsageError(`"${id}" is a path, and no id. Put --path before it.`);
  return flags.turn === undefined && !flags.lastTurn ? [undefined, { ...flags, turn: id }] : [id, flags];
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
