// What the commands that show or revert records have in common.
import { toTime } from "../api/filters.js";
import type { WorkspaceHandle } from "../api/workspace.js";
import { resolvePath } from "../config/settings.js";
import { messageOf } from "../errors.js";
import { isWithin } from "../store/paths.js";
import { pathFrom } from "../workspace/access/roots.js";
import { taskFolder } from "../workspace/tasks/folders.js";
import { type CommonFlags, inWorkspace } from "./flags.js";
import { atProject } from "./project.js";
import { harmless, isTerminal, paint } from "./terminal.js";
import { UsageError } from "./usage.js";

export function sinceFlag(since: string | undefined): number | undefined {
  try {
    return toTime(since);
  } catch (error) {
    throw new UsageError(`--since: ${messageOf(error)}`);
  }
}

/** Runs `work` with the path that the records are filtered by. `--task` is such a filter, and makes no folder. */
export async function inRecords<T>(
  flags: CommonFlags & { path?: string | undefined },
  work: (workspace: WorkspaceHandle, path: string | undefined) => Promise<T>,
): Promise<T> {
  const { task, path } = flags;
  return inWorkspace({ ...(await atProject(flags)), task: undefined }, async (workspace) => {
    const inTask = task === undefined ? undefined : resolvePath(path ?? ".", taskFolder(workspace.core, task));
    return work(workspace, inTask ?? (await pathFlag(workspace, path)));
  });
}

/** A relative path starts at the current folder if that leads into a root, and else at the first root. */
export async function pathFlag({ core, roots }: WorkspaceHandle, path?: string): Promise<string | undefined> {
  if (path === undefined) return undefined;
  const local = resolvePath(path);
  const real = await core.store.files.realPath(local);
  const isLocal = roots.some((root) => isWithin(real, root) || isWithin(local, root));
  return isLocal && !path.includes("://") ? local : path;
}

/** Local and to the second for a person, and as recorded for a program. */
export function showTime(time: string): string {
  return isTerminal ? paint("dim", new Date(time).toLocaleString("sv")) : time;
}

export function showPaths({ roots }: WorkspaceHandle, path: string | null, to?: string): string {
  const [only] = isTerminal && roots.length === 1 ? roots : [];
  const show = (path: string): string => harmless(only && isWithin(path, only) ? pathFrom(only, path) || "." : path);
  return path === null ? "-" : show(path) + (to === undefined ? "" : ` → ${show(to)}`);
}

/** One line: aligned for a person, and with tabs between the cells for a program. */
export function row(...cells: (string | undefined)[]): string {
  return cells.filter((cell) => cell !== undefined).join(isTerminal ? "  " : "\t");
}

export function cell(text: string, width: number): string {
  return isTerminal ? harmless(text).padEnd(width) : harmless(text);
}
