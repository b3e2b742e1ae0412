import { hash, randomUUID } from "node:crypto";
import { PinfoldError } from "../errors.js";
import { type AuditEntry, OPS, STATUSES } from "../store/records/audit.js";
import type { Change } from "../store/records/changes.js";
import type { Tool } from "../tools/tool.js";
import type { Toolbox } from "../tools/toolbox.js";
import { checkLabel, Policy } from "../workspace/access/policy.js";
import type { Caller } from "../workspace/call.js";
import { fleetingMemory, storedMemory } from "../workspace/conversation/memory.js";
import type { Alert, WorkspaceCore } from "../workspace/core.js";
import { activity } from "../workspace/history/activity.js";
import { lastChange, visibleChanges } from "../workspace/history/changes.js";
import type { RestoreReport } from "../workspace/history/restore.js";
import { revert, type UndoReport } from "../workspace/history/undo/index.js";
import type { RecordOptions } from "../workspace/record/index.js";
import { listTasks, openTask, removeTask, type TaskSummary, taskFolder } from "../workspace/tasks/folders.js";
import { type Agent, AgentHandle } from "./agent.js";
import { checkKeys, oneOf, toRecordedPath, toTime } from "./filters.js";
import {
  type ActivityQuery,
  diffAsked,
  HISTORY_KEYS,
  type HistoryQuery,
  type RestoreQuery,
  restoreAsked,
  selectForUndo,
  toFilter,
  type UndoQuery,
} from "./history.js";

/** Some roots, the agents that work in them, and the records of what they did. */
export interface Workspace<Own extends Tool = never> {
  /** Real paths. Relative paths start at the first. */
  readonly roots: readonly string[];
  /** Starts a conversation, or goes on with one. */
  agent(name?: string, options?: { conversation?: string | undefined }): Agent<Own>;
  /** A workspace in the folder `.tasks/ID` of the first root. A task that is already there is opened again. */
  task(id: string): Promise<Task<Own>>;
  tasks(): Promise<TaskSummary[]>;
  /** Removes every task that no live process has open, such as those that a crash left, and gives their ids. */
  cleanTasks(): Promise<string[]>;
  /** The audit log, oldest first. */
  activity(query?: ActivityQuery): AsyncIterable<AuditEntry>;
  /** The changes, newest first. */
  history(query?: HistoryQuery): AsyncIterable<Change>;
  lastChange(path: string): Promise<Change | undefined>;
  /** What one change did, as a unified diff. Or the net effect of all that match, as a patch for `git apply`. */
  diff(changeIdOrQuery: string | HistoryQuery): Promise<string>;
  /** Reverts the changes that match, newest first, and leaves alone any that conflict. Without a filter, the last one. */
  undo(query?: UndoQuery): Promise<UndoReport>;
  /** Puts a file or a folder back as it was, whoever has changed it since. It is one change, and can be undone. */
  restore(query: RestoreQuery): Promise<RestoreReport>;
  /** Runs `work`, and makes one change of whatever it does to the roots by other means, even if it then fails. */
  record<T>(options: RecordOptions, work: () => T | Promise<T>): Promise<T>;
  on(event: "alert", listener: (alert: Alert) => void): this;
  off(event: "alert", listener: (alert: Alert) => void): this;
  /** Lets the calls under way finish. */
  close(): Promise<void>;
}

export interface Task<Own extends Tool = never> extends Workspace<Own> {
  readonly id: string;
  /** Its folder, which is its only root. */
  readonly path: string;
  /** Closes it, and deletes its folder and history for good. `close` alone keeps them. */
  cleanup(): Promise<void>;
}

export interface ConversationOptions {
  conversation?: string | undefined;
  /** For how long a repeated Read gets a stub. By default, for the whole conversation. */
  stubMs?: number | undefined;
  /** It ends with this handle, so what it reads need not be stored. */
  fleeting?: boolean | undefined;
}

export const DEFAULT_AGENT = "default";

export class WorkspaceHandle implements Workspace {
  readonly roots: readonly string[];
  readonly core: WorkspaceCore;
  /** The person behind `pinfold undo`, the console and this object's own methods. */
  readonly operator: Caller;
  readonly #toolbox: Toolbox;
  readonly #release: () => Promise<void>;
  readonly #policies = new WeakMap<object, Policy>();
  readonly #tasks = new Set<WorkspaceHandle>();
  #closing: Promise<void> | undefined;

  /** `release` frees what the workspace alone holds, once its calls have ended. */
  constructor(core: WorkspaceCore, toolbox: Toolbox, release: () => Promise<void>) {
    const policy = Policy.ofOperator(core);
    const reader = { agent: policy.agent, conversation: randomUUID() };
    this.roots = core.roots;
    this.core = core;
    this.operator = { ...reader, workspace: core, policy, stubMs: 0, memory: storedMemory(reader) };
    this.#toolbox = toolbox;
    this.#release = release;
  }

  /** What the ways in need beyond the public interface. */
  static of(workspace: Pick<Workspace, "roots">): WorkspaceHandle {
    if (workspace instanceof WorkspaceHandle) return workspace;
    throw new PinfoldError("invalid", "This takes a workspace. Get one with await openWorkspace().");
  }

  agent(
    name = DEFAULT_AGENT,
    { conversation = randomUUID(), stubMs = Infinity, fleeting }: ConversationOptions = {},
  ): AgentHandle {
    checkLabel(conversation, "A conversation's id");
    const memory = fleeting ? fleetingMemory() : storedMemory({ agent: name, conversation });
    const caller = { workspace: this.core, agent: name, conversation, policy: this.#policyOf(name), stubMs, memory };
    return new AgentHandle(caller, this.#toolbox);
  }

  /** The agent in the one conversation that it has in these roots when a way in keeps none of its own. */
  standingAgent(name?: string): AgentHandle {
    const conversation = `roots-${hash("sha256", this.roots.toSorted().join("\0")).slice(0, 16)}`;
    return this.agent(name, { conversation, stubMs: 0 });
  }

  async task(id: string): Promise<WorkspaceHandle & Task> {
    const task: WorkspaceHandle = await this.#openTask(id, () => this.#tasks.delete(task));
    this.#tasks.add(task);
    const cleanup = (): Promise<void> => task.close().then(() => this.removeTask(id));
    return Object.assign(task, { id, path: taskFolder(this.core, id), cleanup });
  }

  /** Hands this workspace over to a task, if one is named. The task closes it, also if it cannot be opened. */
  async narrowTo(task: string | undefined): Promise<WorkspaceHandle> {
    if (task === undefined) return this;
    return this.#openTask(task, () => this.close()).catch(async (error) => {
      await this.close();
      throw error;
    });
  }

  async tasks(): Promise<TaskSummary[]> {
    this.core.checkOpen();
    return listTasks(this.core);
  }

  removeTask(id: string): Promise<void> {
    return removeTask(this.operator, id);
  }

  async cleanTasks(): Promise<string[]> {
    const ids = (await this.tasks()).filter((task) => !task.inUse).map((task) => task.id);
    for (const id of ids) await this.removeTask(id);
    return ids;
  }

  async *activity(query: ActivityQuery = {}): AsyncGenerator<AuditEntry> {
    this.core.checkOpen();
    checkKeys(query, ["agent", "op", "status", "path", "since", "follow"]);
    const { agent, op, status, path, since, follow } = query;
    const choices = { op: oneOf("op", op, OPS), status: oneOf("status", status, STATUSES) };
    const filter = { ...choices, agent, path: await toRecordedPath(this.core, path), since: toTime(since) };
    yield* activity(this.core, filter, follow);
  }

  async *history(query: HistoryQuery = {}): AsyncGenerator<Change> {
    checkKeys(query, HISTORY_KEYS);
    yield* visibleChanges(this.operator, await toFilter(this.operator, query));
  }

  async lastChange(path: string): Promise<Change | undefined> {
    return lastChange(this.operator, (await toFilter(this.operator, { path })).path ?? path);
  }

  diff(query: string | HistoryQuery): Promise<string> {
    return diffAsked(this.operator, query);
  }

  async undo(query: UndoQuery = {}): Promise<UndoReport> {
    return revert(this.operator, await selectForUndo(this.operator, query), query);
  }

  restore(query: RestoreQuery): Promise<RestoreReport> {
    return restoreAsked(this.operator, query);
  }

  async record<T>(options: RecordOptions, work: () => T | Promise<T>): Promise<T> {
    this.core.checkOpen();
    if (typeof options !== "object" || options === null || typeof work !== "function") {
      throw new PinfoldError(
        "invalid",
        'record takes an agent and a function, as in record({ agent: "build" }, work).',
      );
    }
    checkKeys(options, ["agent", "conversation", "label"]);
    return this.core.track(
      import("../workspace/record/index.js").then(({ record }) => record(this.core, options, work)),
    );
  }

  on(event: "alert", listener: (alert: Alert) => void): this {
    this.core.events.on(event, listener);
    return this;
  }

  off(event: "alert", listener: (alert: Alert) => void): this {
    this.core.events.off(event, listener);
    return this;
  }

  close(): Promise<void> {
    this.#closing ??= this.core
      .close()
      .then(() => this.#closeTasks())
      .finally(this.#release);
    return this.#closing;
  }

  async #openTask(id: string, onClosed: () => unknown): Promise<WorkspaceHandle> {
    this.core.checkOpen();
    const { core, release } = await this.core.track(openTask(this.core, id));
    return new WorkspaceHandle(core, this.#toolbox, () => release().finally(onClosed));
  }

  async #closeTasks(): Promise<void> {
    await Promise.allSettled([...this.#tasks].map((task) => task.close()));
  }

  /** A listed agent's globs are compiled once, since a server makes a handle for each request. */
  #policyOf(name: string): Policy {
    const permissions = this.core.settings.agents?.[name];
    const policy = (permissions && this.#policies.get(permissions)) ?? Policy.ofAgent(this.core, name);
    if (policy.permissions) this.#policies.set(policy.permissions, policy);
    return policy;
  }
}
