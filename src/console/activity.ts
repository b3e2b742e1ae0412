import { oneOf, toRecordedPath } from "../api/filters.js";
import type { WorkspaceHandle } from "../api/workspace.js";
import { type AuditQuery, findAuditEntries, lastAuditSeq, OPS, STATUSES } from "../store/records/audit.js";
import { type Tally, tallyAudit } from "../store/records/tally.js";
import type { ActivityPage } from "./views.js";

interface Filter {
  agent?: string | undefined;
  op?: string | undefined;
  status?: string | undefined;
  path?: string | undefined;
  /** Only the entries after this one. */
  after?: number | undefined;
}

const PAGE = 100;

/** The newest entries that match, or those before one. They come from the store, and so from every process. */
export async function activityPage(
  workspace: WorkspaceHandle,
  { after, before, ...filter }: Filter & { before?: number | undefined },
): Promise<ActivityPage> {
  const { sql } = workspace.core.store;
  const query = { ...(await toQuery(workspace, filter)), limit: PAGE + 1 };
  const upTo = await lastAuditSeq(sql);
  if (after === upTo) return { entries: [], more: false, upTo };
  // Looking forward from `after` passes over no old entries, however rare a match is.
  const later = after === undefined ? undefined : await findAuditEntries(sql, { ...query, after });
  const found =
    later && later.length <= PAGE
      ? later.reverse()
      : await findAuditEntries(sql, { ...query, after: before, newestFirst: true });
  const entries = found.slice(0, PAGE).map(({ seq, entry }) => ({ seq, ...entry }));
  return { entries, more: found.length > PAGE, upTo: Math.max(upTo, entries[0]?.seq ?? 0) };
}

export async function activityTally(
  workspace: WorkspaceHandle,
  { since, stepMs, after, ...filter }: Filter & { since: number; stepMs: number },
  signal: AbortSignal,
): Promise<Tally> {
  return tallyAudit(workspace.core.store.sql, { ...(await toQuery(workspace, filter)), since, stepMs, after }, signal);
}

async function toQuery({ core }: WorkspaceHandle, filter: Filter): Promise<Omit<AuditQuery, "limit">> {
  return {
    roots: core.roots,
    agent: filter.agent,
    op: oneOf("op", filter.op, OPS),
    status: oneOf("status", filter.status, STATUSES),
    path: await toRecordedPath(core, filter.path),
  };
}
