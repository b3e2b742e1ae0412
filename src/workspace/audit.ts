import type { ErrorCode, PinfoldError } from "../errors.js";
import { type AuditEntry, addAuditEntry, type Status } from "../store/records/audit.js";
import type { Sql } from "../store/store.js";
import type { WorkspaceCore } from "./core.js";

/** What a call's entry is made from. */
interface Audited {
  workspace: Pick<WorkspaceCore, "roots" | "secrets"> & { retention: Pick<WorkspaceCore["retention"], "wrote"> };
  caller: Pick<AuditEntry, "agent" | "conversation">;
  purpose: Pick<AuditEntry, "tool" | "op">;
  record: Outcome;
  shown: ReadonlySet<string>;
  elapsedMs: number;
}

/** What an entry says beyond who did what. `path` is a real path or a URL. */
export type Outcome = Partial<Pick<AuditEntry, "path" | "to" | "bytes" | "changeId">>;

const STATUS_OF: Partial<Record<ErrorCode, Status>> = {
  denied: "denied",
  not_found: "not_found",
  conflict: "conflict",
  exists: "conflict",
  not_read: "conflict",
  limited: "limited",
};

/** A path or a name can be as long as a model makes it. */
const MOST_CHARS = 2000;

export async function writeAuditEntry(call: Audited, sql: Sql, error?: PinfoldError): Promise<void> {
  const { roots, secrets, retention } = call.workspace;
  const clean = (text: string): string => secrets.mask(text).slice(0, MOST_CHARS).replaceAll("\0", "\ufffd");
  const { path, to, ...outcome } = call.record;
  const entry: AuditEntry = {
    time: new Date().toISOString(),
    agent: call.caller.agent,
    conversation: call.caller.conversation,
    tool: clean(call.purpose.tool),
    op: call.purpose.op,
    path: path ? clean(path) : null,
    status: error ? (STATUS_OF[error.code] ?? "error") : "ok",
    ms: call.elapsedMs,
    ...(to && { to: clean(to) }),
    ...(error ? { message: clean(summarize(error.code, secrets.mask(error.message))) } : outcome),
  };
  const shown = error ? [] : [...call.shown].filter((other) => other !== path).map(clean);
  retention.wrote("audit", await addAuditEntry(sql, entry, roots, shown));
}

/** Only the first sentence is kept, because the rest may quote a file. What a user's own code throws always may. */
function summarize(code: ErrorCode, message: string): string {
  return code === "failed" ? "The tool's own code failed." : (message.split(/(?<=\.) |\n/, 1)[0] ?? "");
}
