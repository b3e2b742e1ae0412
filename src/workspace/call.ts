import { cancelled, PinfoldError, toPinfoldError } from "../errors.js";
import type { Op } from "../store/records/audit.js";
import type { LockWait, Sql } from "../store/store.js";
import { oneLine } from "../text/characters.js";
import { formatDuration } from "../text/quantities.js";
import { delayFor } from "../threads/timers.js";
import { setOwner } from "../threads/turns.js";
import type { Policy } from "./access/policy.js";
import { type Outcome, writeAuditEntry } from "./audit.js";
import type { Memory } from "./conversation/memory.js";
import type { Alert, WorkspaceCore } from "./core.js";

/** One agent in one conversation. */
export interface Caller {
  workspace: WorkspaceCore;
  agent: string;
  conversation: string;
  policy: Policy;
  /** For how long a repeated Read of unchanged content gets a stub. */
  stubMs: number;
  memory: Memory;
  /** The prompt's work that its changes are part of, with that prompt's first line. */
  turn?: { id: string; prompt?: string | undefined } | undefined;
}

export interface Progress {
  done: number;
  total?: number | undefined;
  message?: string | undefined;
}

export interface CallOptions {
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
}

export interface Purpose extends CallOptions {
  tool: string;
  op: Op;
  /** Relative paths are refused. Otherwise they start at the first root. */
  absolutePaths?: boolean | undefined;
  /** The longest reply, if a model gets it. */
  replyChars?: number | undefined;
  /** How many of those characters a text counts for. By default, its length. */
  sizeOf?: ((text: string) => number) | undefined;
  /** It is a tool's call, as models make them, and so is warned of slips. */
  isTool?: boolean | undefined;
  /** In place of `limits.callTimeout`. */
  timeoutMs?: number | undefined;
}

/** Quick work reports no progress, and slow work reports at most this often. */
const PROGRESS_MS = 250;

/** One call under way. Whatever touches a file or the network takes it, and so is confined, timed and audited. */
export class Call {
  readonly caller: Caller;
  readonly workspace: WorkspaceCore;
  readonly purpose: Purpose;
  readonly signal: AbortSignal;
  replyChars: number;
  readonly sizeOf: (text: string) => number;
  /** Told the least that a whole value takes as JSON, as it grows. It throws if the caller cannot take so much. */
  checkValue: ((chars: number) => void) | undefined;
  readonly record: Outcome = {};
  /** Each path that it was given, in each spelling by which a reply may name it. */
  readonly named: string[] = [];
  /** The real paths of other files whose lines the reply shows. The log finds the call by these too. */
  readonly shown = new Set<string>();
  /** What the model is told besides the result: a syntax error, a cut, someone else's change. */
  readonly notices: string[] = [];
  /** Records that are written together with the audit entry, if the call succeeds. */
  readonly onSuccess: ((sql: Sql) => Promise<void>)[] = [];
  /** From its first write on, a change decides the call's outcome. Once it is done, it has written the entry. */
  stage: "working" | "committing" | "recorded" = "working";
  readonly #started = performance.now();
  #reported = { ms: 0, done: -1 };

  constructor(caller: Caller, purpose: Purpose, signal: AbortSignal) {
    this.caller = caller;
    this.workspace = caller.workspace;
    this.purpose = purpose;
    this.signal = signal;
    setOwner(signal, caller.agent);
    this.replyChars = purpose.replyChars ?? Number.POSITIVE_INFINITY;
    this.sizeOf = purpose.sizeOf ?? ((text) => text.length);
  }

  get elapsedMs(): number {
    return performance.now() - this.#started;
  }

  get lockWait(): LockWait {
    return { timeoutMs: this.workspace.settings.limits.lockTimeout, signal: this.signal };
  }

  progress(done: number, total?: number, message?: string): void {
    const { onProgress } = this.purpose;
    if (!onProgress || done <= this.#reported.done || this.elapsedMs - this.#reported.ms < PROGRESS_MS) return;
    this.#reported = { ms: this.elapsedMs, done };
    onProgress({ done, total, message });
  }

  /** `text`, with this call's own paths each on one line. A tool that lists other names passes them through `oneLine`. */
  withPlainPaths(text: string): string {
    const paths = [...this.named, this.record.path ?? "", this.record.to ?? ""];
    const broken = paths.filter((path) => oneLine(path) !== path);
    return broken
      .sort((a, b) => b.length - a.length)
      .reduce((text, path) => text.replaceAll(path, () => oneLine(path)), text);
  }

  /** Tells the workspace's listeners, and gives the error that refuses the call. */
  alert(kind: Alert["kind"], path: string, message: string): PinfoldError {
    const alert = { kind, time: new Date().toISOString(), agent: this.caller.agent, path, message };
    // A listener that throws must not change the call's outcome.
    queueMicrotask(() => this.workspace.events.emit("alert", alert));
    return new PinfoldError("limited", message);
  }

  /** Runs one of the many things that a user's own tool may do, with an audit entry of its own. */
  child<T>(op: Op, work: (call: Call) => Promise<T>, signal = this.signal): Promise<T> {
    const purpose = { tool: this.purpose.tool, op, signal, sizeOf: this.sizeOf };
    // A change that is being written outlives a cancelled parent, and closing the workspace must wait for it.
    return this.workspace.track(run(this.caller, purpose, work));
  }
}

/** Runs `work` as one call: within the deadline, with one audit entry, and failing only with a `PinfoldError`. */
export async function perform<T>(caller: Caller, purpose: Purpose, work: (call: Call) => Promise<T>): Promise<T> {
  caller.workspace.checkOpen();
  return caller.workspace.track(run(caller, purpose, work));
}

async function run<T>(caller: Caller, purpose: Purpose, work: (call: Call) => Promise<T>): Promise<T> {
  const { settings, store, secrets, retention } = caller.workspace;
  const controller = new AbortController();
  const call = new Call(caller, purpose, controller.signal);
  try {
    const result = await untilStopped(call, controller, purpose.timeoutMs ?? settings.limits.callTimeout, work);
    if (call.stage === "recorded") return result;
    const needsTransaction = call.onSuccess.length > 0 && caller.memory.isStored;
    await (needsTransaction
      ? store.sql.transaction((sql) => recordSuccess(call, sql))
      : recordSuccess(call, store.sql));
    return result;
  } catch (thrown) {
    const error = toPinfoldError(thrown);
    // If the records cannot be written either, the call's own failure is the one to report.
    if (call.stage !== "recorded") await writeAuditEntry(call, store.sql, error).catch(() => {});
    // A near miss quotes the file, and an agent would write a mask back.
    const message = call.withPlainPaths(error.code === "no_match" ? error.message : secrets.mask(error.message));
    if (message === error.message) throw error;
    throw new PinfoldError(error.code, message, { verbatim: error.verbatim, transient: error.transient });
  } finally {
    retention.sweepIfDue();
  }
}

export async function recordSuccess(call: Call, sql: Sql): Promise<void> {
  for (const record of call.onSuccess) await record(sql);
  await writeAuditEntry(call, sql);
}

/** Ends at the deadline or on cancellation even if `work` goes on, unless a change is being written. */
function untilStopped<T>(
  call: Call,
  controller: AbortController,
  timeoutMs: number,
  work: (call: Call) => Promise<T>,
): Promise<T> {
  const { signal } = call.purpose;
  return new Promise((resolve, reject) => {
    const leave = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", cancel);
    };
    const stop = (error: PinfoldError): void => {
      leave();
      controller.abort(error);
      if (call.stage === "working") reject(error);
    };
    const cancel = (): void => stop(signal?.reason instanceof PinfoldError ? signal.reason : cancelled());
    const timer = setTimeout(() => stop(timedOut(timeoutMs)), delayFor(timeoutMs));
    if (signal?.aborted) return cancel();
    signal?.addEventListener("abort", cancel);
    (async () => work(call))().finally(leave).then(resolve, reject);
  });
}

function timedOut(timeoutMs: number): PinfoldError {
  const message = `The call passed its deadline of ${formatDuration(timeoutMs)}. Ask for less, or raise limits.callTimeout.`;
  return new PinfoldError("timeout", message);
}
