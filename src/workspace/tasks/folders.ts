// Task folders: scratch workspaces inside the first root.

import { dirname, join } from "node:path";
import { denied, hasCode, PinfoldError } from "../../errors.js";
import { isWithin } from "../../store/paths.js";
import { findChanges, forgetChanges } from "../../store/records/changes.js";
import { forgetGapsIn } from "../../store/records/gaps.js";
import { dropBaseline } from "../../store/records/recording/baseline.js";
import { releaseIndexOf } from "../../store/records/segments.js";
import { batchesOf } from "../../store/records/where.js";
import type { Session } from "../../store/store.js";
import { sortBy } from "../../text/order.js";
import { openRoots } from "../access/roots.js";
import { type Caller, perform } from "../call.js";
import { WorkspaceCore } from "../core.js";
import { type Found, walk } from "../files/walk.js";
import { isLeased, takeLease } from "./lease.js";

export interface TaskSummary {
  id: string;
  path: string;
  /** When the folder was made, in ISO 8601. */
  created: string;
  /** A live process has it open. */
  inUse: boolean;
}

const TASKS_FOLDER = ".tasks";
const TASK_ID = /^[\p{L}\p{N}][\p{L}\p{N}\p{M}._-]{0,99}$/u;

export function taskFolder({ roots: [root] }: WorkspaceCore, id: string): string {
  if (root === undefined) throw new PinfoldError("invalid", "A task's folder lies in the first root. Name a root.");
  if (typeof id === "string" && TASK_ID.test(id)) return join(root, TASKS_FOLDER, id);
  const message = `"${id}" cannot be a task's id. Use up to 100 letters, digits, ".", "_" and "-", and start with a letter or digit.`;
  throw new PinfoldError("invalid", message);
}

/** Makes the task's folder if need be. `release` ends this process's claim on it. */
export async function openTask(
  parent: WorkspaceCore,
  id: string,
): Promise<{ core: WorkspaceCore; release(): Promise<void> }> {
  const { settings, store, guarded } = parent;
  const folder = taskFolder(parent, id);
  // Whoever may write in the root could have put a link there.
  if ((await store.files.realPath(folder)) !== folder) {
    throw denied(`${folder} leads through a link. Remove the link.`);
  }
  const release = await takeLease(store.sql, folder);
  try {
    // The lock waits for a cleanup that began before the lease was taken.
    const roots = await store.locked([folder], { timeoutMs: settings.limits.lockTimeout }, ({ files }) =>
      openRoots(files, [folder], settings.readOnly ? "refuse" : "create"),
    );
    const core = new WorkspaceCore(settings, store, roots, guarded, parent);
    return { core, release };
  } catch (error) {
    await release();
    throw error;
  }
}

export async function listTasks(workspace: WorkspaceCore): Promise<TaskSummary[]> {
  const { files, sql } = workspace.store;
  const holder = dirname(taskFolder(workspace, "any"));
  const entries = (await files.stat(holder))?.kind === "folder" ? await files.list(holder) : [];
  const tasks: TaskSummary[] = [];
  for (const { name: id, kind } of sortBy(entries, (entry) => entry.name)) {
    const path = join(holder, id);
    const stat = kind === "folder" && TASK_ID.test(id) ? await files.stat(path) : undefined;
    if (!stat) continue;
    tasks.push({
      id,
      path,
      created: new Date(stat.created || stat.modified).toISOString(),
      inUse: await isLeased(sql, path),
    });
  }
  return tasks;
}

/** Deletes the task's folder and its history for good, unless a live process has it open. The audit log stays. */
export function removeTask(operator: Caller, id: string): Promise<void> {
  const { workspace, policy } = operator;
  const folder = taskFolder(workspace, id);
  return perform(operator, { tool: "task.cleanup", op: "delete" }, async (call) => {
    call.record.path = folder;
    policy.check(folder, "write");
    // The folder that holds all tasks goes with the last one, so it is what is locked.
    await workspace.store.locked([dirname(folder)], call.lockWait, async (session) => {
      if (await isLeased(session.sql, folder)) {
        throw new PinfoldError(
          "conflict",
          `The task "${id}" is in use. Close it there, or wait for that process to end.`,
        );
      }
      await removeTree(session, folder, call.signal);
      const ids: string[] = [];
      for await (const { id, path, to = path } of findChanges(session.sql, { roots: [folder] })) {
        // What went in or out changed, or took away, a file outside.
        if (isWithin(path, folder) && isWithin(to, folder)) ids.push(id);
      }
      for (const batch of batchesOf(ids)) await forgetChanges(session.sql, batch);
      await forgetGapsIn(session.sql, folder);
      await dropBaseline(session.sql, folder);
      await releaseIndexOf(session.sql, folder);
    });
  });
}

async function removeTree({ files }: Session, folder: string, signal: AbortSignal): Promise<void> {
  if ((await files.stat(folder))?.kind !== "folder") return;
  const found: Found[][] = [];
  for await (const entries of walk(files, folder, { signal })) found.push(entries);
  for (const { path } of found.reverse().flat()) await files.remove(path);
  await files.remove(folder);
  await files.remove(dirname(folder)).catch((error) => {
    if (!hasCode(error, "conflict")) throw error;
  });
}
