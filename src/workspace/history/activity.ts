import { setTimeout as sleep } from "node:timers/promises";
import { type AuditEntry, type AuditQuery, findAuditEntries, lastAuditSeq } from "../../store/records/audit.js";
import { pace } from "../../threads/pace.js";
import type { WorkspaceCore } from "../core.js";

export type AuditFilter = Pick<AuditQuery, "agent" | "op" | "status" | "path" | "since">;

const PAGE = 1000;
const POLL_MS = 200;

/** The audit entries under the roots, oldest first. With `follow`, it goes on with new ones until that signal aborts. */
export async function* activity(
  { store, roots }: WorkspaceCore,
  filter: AuditFilter,
  follow?: AbortSignal,
): AsyncGenerator<AuditEntry> {
  for (let after = 0; !follow?.aborted; await pace()) {
    const newest = await lastAuditSeq(store.sql);
    const page = await findAuditEntries(store.sql, { ...filter, roots, after, limit: PAGE });
    for (const { entry } of page) yield entry;
    after = page.at(-1)?.seq ?? after;
    if (page.length === PAGE) continue;
    if (!follow) return;
    // Entries that the filter passed over need not be looked at again.
    after = Math.max(after, newest);
    await sleep(POLL_MS, undefined, { signal: follow }).catch(() => {});
  }
}
